//! What can be typed at the prompt.

use crate::config::order_named;
use crate::term::Order;

pub(super) const ORDERS: [Order; 3] = [Order::ByValue, Order::ByName, Order::Normal];

/// Each with its argument and what it does. A prefix stands for the first that it fits.
pub(super) const COMMANDS: [(&str, &str, &str); 9] = [
    (":steps", "EXPR", "show the reduction step by step"),
    (":calls", "EXPR", "show the calls of recursive functions, with their results"),
    (":explain", "NAME", "show why a definition has its verdict"),
    (":order", "[ORDER]", "show the order, or choose by-value, by-name or normal-order"),
    (":load", "FILE", "use the definitions of another file"),
    (":reload", "", "read the file again"),
    (":definitions", "", "list the definitions that were typed here"),
    (":help", "", "show this"),
    (":quit", "", "leave; so does Ctrl-D"),
];

pub(super) enum Command<'a> {
    /// An item of the language.
    Enter(&'a str),
    Steps(&'a str),
    Calls(&'a str),
    Explain(&'a str),
    Order(Option<Order>),
    Load(&'a str),
    Reload,
    Definitions,
    Help,
    Quit,
}

impl Command<'_> {
    pub fn read(entry: &str) -> Result<Command<'_>, String> {
        let (word, argument) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
        let argument = argument.trim();
        if word == ":?" {
            return Ok(Command::Help);
        }
        // `:import` is a part of the language, and `:+` may be a name.
        if word == ":import" || !word.strip_prefix(':').is_some_and(|rest| rest.starts_with(char::is_alphabetic)) {
            return Ok(Command::Enter(entry));
        }
        let Some(&(name, wanted, _)) = COMMANDS.iter().find(|(name, ..)| name.starts_with(word)) else {
            return Err(format!("`{word}` is not a command; `:help` lists them"));
        };
        if argument.is_empty() != wanted.is_empty() && name != ":order" {
            return Err(format!("write `{}`", format!("{name} {wanted}").trim_end()));
        }
        Ok(match name {
            ":steps" => Command::Steps(argument),
            ":calls" => Command::Calls(argument),
            ":explain" => Command::Explain(argument),
            ":order" if argument.is_empty() => Command::Order(None),
            ":order" => match order_named(argument) {
                Some(order) => Command::Order(Some(order)),
                None => return Err("the orders are `by-value`, `by-name` and `normal-order`".into()),
            },
            ":load" => Command::Load(argument),
            ":reload" => Command::Reload,
            ":definitions" => Command::Definitions,
            ":help" => Command::Help,
            _ => Command::Quit,
        })
    }
}

pub(super) fn help() -> String {
    let items = [
        ("double n = n + n", "define a name, and get its verdict"),
        ("double 21", "get the value; type \\ for λ"),
        ("check double Nat", "get the verdict for a set of inputs"),
        ("expect double 2 is 4", "test a value"),
    ];
    let items = items.map(|(example, effect)| (example.to_owned(), effect));
    let commands = COMMANDS.map(|(name, argument, effect)| (format!("{name} {argument}"), effect));
    let rows: String = items.iter().chain(&commands).map(|(typed, effect)| format!("{typed:<22}{effect}\n")).collect();
    rows + "Tab completes a name, the arrow keys bring back earlier lines, and Ctrl-C stops a run."
}
