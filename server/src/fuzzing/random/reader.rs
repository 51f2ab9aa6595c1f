//! Reads the plain part of the language that random programs, witnesses and the prelude use: one item a line.
//! It shares nothing with the product's parser.

#[derive(Debug)]
pub enum Surface<'a> {
    Name(&'a str),
    Lambda(&'a str, Box<Surface<'a>>),
    Apply(Box<[Surface<'a>; 2]>),
    If(Box<[Surface<'a>; 3]>),
    /// The value, then the body.
    Let(&'a str, Box<[Surface<'a>; 2]>),
}

pub enum Meaning<'a> {
    Expression(Surface<'a>),
    Grammar(Vec<Surface<'a>>),
    Opaque,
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

impl<'a> Module<'a> {
    pub fn read(text: &'a str) -> Module<'a> {
        let mut module = Module { items: Vec::new(), has_letters: text.contains("-- descent: letters") };
        for line in text.lines() {
            if !line.is_empty() && !line.starts_with("--") && !line.starts_with("import") {
                module.add(line.strip_prefix("check ").unwrap_or(line));
            }
        }
        module
    }

    pub fn add(&mut self, line: &'a str) {
        let mut reader = Reader { tokens: tokens(line), has_letters: self.has_letters };
        let sign = reader.tokens.iter().rev().find(|&&token| !is_name(token)).copied();
        let item = match sign {
            Some("=") => {
                let (name, value) = reader.binding();
                Item { name, meaning: Meaning::Expression(value) }
            }
            Some("::=") => {
                let (name, mut productions) = (reader.next(), Vec::new());
                while reader.takes("::=") || reader.takes("|") {
                    productions.push(reader.expression());
                }
                Item { name, meaning: Meaning::Grammar(productions) }
            }
            Some("/") => return self.items.push(Item { name: reader.next(), meaning: Meaning::Opaque }),
            _ if reader.takes("let") => Item { name: "", meaning: Meaning::Expression(self.big_let(&mut reader)) },
            _ => Item { name: "", meaning: Meaning::Expression(reader.expression()) },
        };
        assert!(reader.tokens.is_empty(), "cannot read `{line}`");
        self.items.push(item);
    }

    /// The binding is a definition, whose name no other may have. The check evaluates it first, as any `let` does.
    fn big_let(&mut self, reader: &mut Reader<'a>) -> Surface<'a> {
        let (name, value) = reader.binding();
        self.items.push(Item { name, meaning: Meaning::Expression(value) });
        assert!(reader.takes("in"));
        Surface::Apply([Surface::Lambda("", reader.expression().into()), Surface::Name(name)].into())
    }
}

/// The last comes first.
fn tokens(line: &str) -> Vec<&str> {
    let mut tokens = Vec::with_capacity(line.len() / 2);
    for word in line.split_inclusive([' ', '(', ')', 'λ', '.', '/']) {
        let name = word.trim_end_matches([' ', '(', ')', 'λ', '.', '/']);
        tokens.extend([name, word[name.len()..].trim()].into_iter().filter(|token| !token.is_empty()));
    }
    tokens.reverse();
    tokens
}

fn is_name(token: &str) -> bool {
    !matches!(token, "(" | ")" | "λ" | "." | "/" | "=" | "::=" | "|" | "let" | "in")
}

/// Each letter with the primes and digits after it.
fn letters(word: &str) -> Vec<&str> {
    let mut starts: Vec<usize> = word.match_indices(char::is_alphabetic).map(|(at, _)| at).collect();
    if starts.first() != Some(&0) {
        return vec![word];
    }
    starts.push(word.len());
    starts.windows(2).map(|pair| &word[pair[0]..pair[1]]).collect()
}

fn function<'a>(parameters: Vec<&'a str>, body: Surface<'a>) -> Surface<'a> {
    parameters.into_iter().rev().fold(body, |body, parameter| Surface::Lambda(parameter, body.into()))
}

struct Reader<'a> {
    tokens: Vec<&'a str>,
    has_letters: bool,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> &'a str {
        self.tokens.pop().expect("the line goes on")
    }

    fn takes(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn names_up_to(&mut self, end: &str) -> Vec<&'a str> {
        let mut names = Vec::new();
        while !self.takes(end) {
            names.push(self.next());
        }
        names
    }

    fn binding(&mut self) -> (&'a str, Surface<'a>) {
        let (name, parameters) = (self.next(), self.names_up_to("="));
        (name, function(parameters, self.expression()))
    }

    fn expression_up_to(&mut self, end: &str) -> Surface<'a> {
        let expression = self.expression();
        assert!(self.takes(end), "`{end}` is missing");
        expression
    }

    fn expression(&mut self) -> Surface<'a> {
        let mut parts = Vec::new();
        while let Some(token) = self.tokens.pop_if(|token| !matches!(*token, ")" | "|" | "in" | "then" | "else")) {
            match token {
                "(" => parts.push(self.expression_up_to(")")),
                "λ" => {
                    let mut parameters = self.names_up_to(".");
                    if self.has_letters {
                        parameters = parameters.into_iter().flat_map(letters).collect();
                    }
                    parts.push(function(parameters, self.expression()));
                }
                "if" => {
                    let three = [self.expression_up_to("then"), self.expression_up_to("else"), self.expression()];
                    parts.push(Surface::If(three.into()));
                }
                "let" => {
                    let (name, value) = self.binding();
                    assert!(self.takes("in"));
                    parts.push(Surface::Let(name, [value, self.expression()].into()));
                }
                run if self.has_letters && run.chars().all(|letter| LETTERS.contains(letter)) => {
                    parts.extend(letters(run).into_iter().map(Surface::Name));
                }
                name => parts.push(Surface::Name(name)),
            }
        }
        parts.into_iter().reduce(|operator, operand| Surface::Apply([operator, operand].into())).expect("an expression")
    }
}
