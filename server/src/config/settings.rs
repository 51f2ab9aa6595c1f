//! What one source says about how files are read and checked.

use serde::Deserialize;
use serde_json::Value;

use super::{Inputs, Options};
use crate::syntax::{File, normalised};
use crate::term::{Order, Rules};

/// The names of zero and of the successor.
pub(crate) type NumeralNames = [String; 2];

/// `None` leaves the choice to a weaker source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub order: Option<Order>,
    pub inputs: Option<Inputs>,
    pub rules: Option<Rules>,
    pub budget_permille: Option<u32>,
    pub numerals: Option<NumeralNames>,
    /// Relative to the `descent.toml` that lists them.
    pub imports: Option<Vec<String>>,
}

pub(crate) const fn strategy_name(order: Order) -> &'static str {
    match order {
        Order::ByValue => "by-value",
        Order::ByName => "by-name",
        Order::Normal => "normal-order",
    }
}

pub(crate) fn order_named(name: &str) -> Option<Order> {
    [Order::ByValue, Order::ByName, Order::Normal].into_iter().find(|&order| strategy_name(order) == name)
}

impl Settings {
    pub(super) fn of_pragmas(file: &File) -> Settings {
        let mut settings = Settings::default();
        if file.pragmas.by_name {
            settings.order = Some(Order::ByName);
        } else if file.pragmas.normal_order {
            settings.order = Some(Order::Normal);
        }
        if let Some(names) = file.numeral_pragmas().first() {
            settings.numerals = Some(names.map(|name| normalised(&file.text[name.range()]).into()));
        }
        settings
    }

    /// Fills in what these settings leave open.
    pub fn merge(self, weaker: &Settings) -> Settings {
        Settings {
            order: self.order.or(weaker.order),
            inputs: self.inputs.or(weaker.inputs),
            rules: self.rules.or(weaker.rules),
            budget_permille: self.budget_permille.or(weaker.budget_permille),
            numerals: self.numerals.or_else(|| weaker.numerals.clone()),
            imports: self.imports.or_else(|| weaker.imports.clone()),
        }
    }

    /// What no source has chosen takes its default.
    pub fn options(&self) -> Options {
        let default = Options::default();
        Options {
            order: self.order.unwrap_or(default.order),
            inputs: self.inputs.unwrap_or(default.inputs),
            rules: self.rules.unwrap_or(default.rules),
            budget_permille: self.budget_permille.unwrap_or(default.budget_permille),
            ..default
        }
    }

    /// `None` if there is no such setting. The error says what the value must be.
    pub fn set(&mut self, name: &str, value: &Value) -> Option<Result<(), &'static str>> {
        Some(match name {
            "strategy" => assign(&mut self.order, order(value), "\"by-value\", \"by-name\" or \"normal-order\""),
            "inputs" => assign(&mut self.inputs, inputs(value), "\"inferred\" or \"any\""),
            "budget" => {
                assign(&mut self.budget_permille, value.as_f64().and_then(Options::permille), "a number above 0")
            }
            "numerals" => {
                assign(&mut self.numerals, numerals(value), "a list of two names, such as [\"Zero\", \"Succ\"]")
            }
            "imports" => assign(&mut self.imports, paths(value), "a list of paths, such as [\"lib.lam\"]"),
            _ => return None,
        })
    }
}

fn assign<T>(setting: &mut Option<T>, value: Option<T>, expected: &'static str) -> Result<(), &'static str> {
    *setting = Some(value.ok_or(expected)?);
    Ok(())
}

fn order(value: &Value) -> Option<Order> {
    order_named(value.as_str()?)
}

fn inputs(value: &Value) -> Option<Inputs> {
    match value.as_str()? {
        "inferred" => Some(Inputs::Inferred),
        "any" => Some(Inputs::Any),
        _ => None,
    }
}

fn numerals(value: &Value) -> Option<NumeralNames> {
    let names = NumeralNames::try_from(Vec::<String>::deserialize(value).ok()?).ok()?;
    let is_separator = |letter: char| letter.is_whitespace() || letter == ',';
    if names.iter().any(|name| name.is_empty() || name.contains(is_separator)) {
        return None;
    }
    Some(names.map(|name| normalised(&name).into()))
}

fn paths(value: &Value) -> Option<Vec<String>> {
    Vec::<String>::deserialize(value).ok().filter(|paths| !paths.iter().any(String::is_empty))
}
