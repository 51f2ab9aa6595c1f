//! Reads the language in its usual spellings, which random programs, witnesses, the prelude and most fixtures use.

use super::expr::SIGNS;
use super::tokens::{is_name, items, letters};

#[derive(Debug)]
pub enum Surface<'a> {
    Name(&'a str),
    /// The built-in one, whatever its name means here.
    Boolean(bool),
    Lambda(&'a str, Box<Surface<'a>>),
    Apply(Box<[Surface<'a>; 2]>),
    If(Box<[Surface<'a>; 3]>),
    /// The value, then the body.
    Let(&'a str, Box<[Surface<'a>; 2]>),
    Infix(&'static str, Box<[Surface<'a>; 2]>),
}

pub enum Meaning<'a> {
    Expression(Surface<'a>),
    Grammar(Vec<Surface<'a>>),
    Opaque,
    /// Nothing that uses it can be run.
    Unreadable,
}

pub struct Item<'a> {
    /// Empty for a check.
    pub name: &'a str,
    pub meaning: Meaning<'a>,
}

pub struct Module<'a> {
    pub items: Vec<Item<'a>>,
    has_letters: bool,
}

/// With one-letter variables, random programs write runs of these alone.
const LETTERS: &str = "fghnxy'";

/// The operators that group to the right. They bind less tightly than [`SIGNS`], and the first least.
const CONNECTIVES: [&str; 3] = ["$", "||", "&&"];

impl<'a> Module<'a> {
    pub fn read(text: &'a str) -> Module<'a> {
        let mut module = Module { items: Vec::new(), has_letters: text.contains("-- descent: letters") };
        module.add(text);
        module
    }

    /// Reads more items, as if they stood at the end of the file.
    pub fn add(&mut self, text: &'a str) {
        for mut tokens in items(text) {
            if tokens[0] == "import" {
                continue;
            }
            tokens.reverse();
            let mut reader = Reader { tokens, has_letters: self.has_letters };
            let (name, meaning) = self.item(&mut reader);
            let meaning = meaning.filter(|_| reader.tokens.is_empty()).unwrap_or(Meaning::Unreadable);
            self.items.push(Item { name, meaning });
        }
    }

    fn item(&mut self, reader: &mut Reader<'a>) -> (&'a str, Option<Meaning<'a>>) {
        if reader.takes("let") && reader.tokens.contains(&"in") {
            return ("", self.big_let(reader).map(Meaning::Expression));
        }
        let name = reader.peek();
        let sign = reader.tokens.iter().rev().find(|&&token| !is_name(token)).copied();
        match (sign, &reader.tokens[..]) {
            (Some("="), _) => (name, reader.binding().map(|(_, value)| Meaning::Expression(value))),
            (Some("::="), _) => (name, reader.productions().map(Meaning::Grammar)),
            (_, ["/", _] | [";", "/", _]) => {
                reader.tokens.clear();
                (name, Some(Meaning::Opaque))
            }
            _ => {
                reader.takes("check");
                ("", reader.expression().map(Meaning::Expression))
            }
        }
    }

    /// The binding is a definition, whose name no other may have. The check evaluates it first, as any `let` does.
    fn big_let(&mut self, reader: &mut Reader<'a>) -> Option<Surface<'a>> {
        let (name, value) = reader.binding()?;
        self.items.push(Item { name, meaning: Meaning::Expression(value) });
        reader.needs("in")?;
        Some(call(function(vec![""], reader.expression()?), Surface::Name(name)))
    }
}

fn function<'a>(parameters: Vec<&'a str>, body: Surface<'a>) -> Surface<'a> {
    parameters.into_iter().rev().fold(body, |body, parameter| Surface::Lambda(parameter, body.into()))
}

fn call<'a>(operator: Surface<'a>, operand: Surface<'a>) -> Surface<'a> {
    Surface::Apply([operator, operand].into())
}

/// Joins the parts from the right, with whatever `constructor` means here.
fn nested<'a>(constructor: &'a str, parts: Vec<Surface<'a>>) -> Option<Surface<'a>> {
    parts.into_iter().rev().reduce(|rest, part| call(call(Surface::Name(constructor), part), rest))
}

/// The operator that a token is, and how tightly it binds.
fn operator(token: &str) -> Option<(&'static str, usize)> {
    for (level, signs) in CONNECTIVES.chunks(1).chain(SIGNS).enumerate() {
        if let Some(sign) = signs.iter().find(|&&sign| sign == token) {
            return Some((sign, level));
        }
    }
    None
}

fn operation<'a>(sign: &'static str, left: Surface<'a>, right: Surface<'a>) -> Surface<'a> {
    match sign {
        "$" => call(left, right),
        "||" => Surface::If([left, Surface::Boolean(true), right].into()),
        "&&" => Surface::If([left, right, Surface::Boolean(false)].into()),
        _ => Surface::Infix(sign, [left, right].into()),
    }
}

struct Reader<'a> {
    /// The last comes first.
    tokens: Vec<&'a str>,
    has_letters: bool,
}

impl<'a> Reader<'a> {
    /// Empty at the end.
    fn peek(&self) -> &'a str {
        self.tokens.last().copied().unwrap_or_default()
    }

    fn takes(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn needs(&mut self, token: &str) -> Option<()> {
        self.takes(token).then_some(())
    }

    fn name(&mut self) -> Option<&'a str> {
        self.tokens.pop_if(|next| is_name(next))
    }

    fn names_up_to(&mut self, end: &str) -> Option<Vec<&'a str>> {
        let mut names = Vec::new();
        while !self.takes(end) {
            names.push(self.name()?);
        }
        Some(names)
    }

    fn binding(&mut self) -> Option<(&'a str, Surface<'a>)> {
        let (name, parameters) = (self.name()?, self.names_up_to("=")?);
        Some((name, function(parameters, self.expression()?)))
    }

    fn productions(&mut self) -> Option<Vec<Surface<'a>>> {
        self.name()?;
        self.needs("::=")?;
        self.takes("|");
        self.separated_by("|")
    }

    fn separated_by(&mut self, separator: &str) -> Option<Vec<Surface<'a>>> {
        let mut parts = vec![self.expression()?];
        while self.takes(separator) {
            parts.push(self.expression()?);
        }
        Some(parts)
    }

    fn expression(&mut self) -> Option<Surface<'a>> {
        self.operations_from(0)
    }

    /// Stops at an operator whose level is below `least`.
    fn operations_from(&mut self, least: usize) -> Option<Surface<'a>> {
        let mut left = self.application()?;
        while let Some((sign, level)) = operator(self.peek())
            && level >= least
        {
            self.tokens.pop();
            let right = self.operations_from(if CONNECTIVES.contains(&sign) { level } else { level + 1 })?;
            left = operation(sign, left, right);
        }
        Some(left)
    }

    fn application(&mut self) -> Option<Surface<'a>> {
        let mut parts = Vec::new();
        // With nothing on its left, an operator is a function.
        if let Some((sign, _)) = operator(self.peek()) {
            self.tokens.pop();
            parts.push(function(vec!["a", "b"], operation(sign, Surface::Name("a"), Surface::Name("b"))));
        }
        loop {
            match self.peek() {
                "(" | "[" | "λ" | "if" | "let" => parts.push(self.compound()?),
                token if !is_name(token) || matches!(token, "then" | "else") => return parts.into_iter().reduce(call),
                run if self.has_letters && run.chars().all(|letter| LETTERS.contains(letter)) => {
                    parts.extend(letters(self.name()?).into_iter().map(Surface::Name));
                }
                _ => parts.push(Surface::Name(self.name()?)),
            }
        }
    }

    fn compound(&mut self) -> Option<Surface<'a>> {
        match self.tokens.pop()? {
            "(" => {
                let parts = self.separated_by(",")?;
                self.needs(")")?;
                nested("pair", parts)
            }
            "[" => {
                let mut parts = if self.peek() == "]" { Vec::new() } else { self.separated_by(",")? };
                self.needs("]")?;
                parts.push(Surface::Name("nil"));
                nested("cons", parts)
            }
            "λ" => {
                let mut parameters = self.names_up_to(".")?;
                if self.has_letters {
                    parameters = parameters.into_iter().flat_map(letters).collect();
                }
                Some(function(parameters, self.expression()?))
            }
            "if" => {
                let condition = self.expression()?;
                self.needs("then")?;
                let yes = self.expression()?;
                self.needs("else")?;
                Some(Surface::If([condition, yes, self.expression()?].into()))
            }
            _ => {
                let (name, value) = self.binding()?;
                self.needs("in")?;
                Some(Surface::Let(name, [value, self.expression()?].into()))
            }
        }
    }
}
