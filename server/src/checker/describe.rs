//! A statement in words, with its program. What a reader is told here is what was checked.

use std::collections::BTreeMap;

use super::statement::{Claim, InputSet, Operator, Order, Primitive, SetId, Statement, Template, Term, TermId};

/// A longer name is replaced, so that the text stays in proportion to the certificate.
const LONGEST_NAME: usize = 60;
const RESERVED: [&str; 18] = [
    "if", "then", "else", "let", "rec", "in", "true", "false", "succ", "pred", "iszero", "Nat", "Bool", "Any",
    "Church", "Fun", "Value", "Typed",
];

/// The claim, as the end of a sentence. This and the next are for a statement that is well formed.
pub(crate) fn claim_of(statement: &Statement) -> String {
    let question = Printer { statement, names: names_of(statement) }.template(&statement.question);
    let claim = match statement.claim {
        Claim::Terminates => "terminates",
        Claim::Diverges => "diverges",
    };
    let order = match statement.order {
        Order::ByValue => "under call-by-value",
        Order::ByName => "under call-by-name",
        Order::Normal => "in normal order",
    };
    let scope = if statement.question.inputs.is_empty() { "" } else { ", for every member of each set" };
    format!("`{question}` {claim} {order}{scope}")
}

/// A line for each set and each definition.
pub(crate) fn program_of(statement: &Statement) -> Vec<String> {
    let (printer, mut lines) = (Printer { statement, names: names_of(statement) }, Vec::new());
    for (index, set) in statement.sets.iter().enumerate() {
        let productions: Vec<String> = set.productions().iter().map(|it| printer.template(it)).collect();
        let name = printer.set(index);
        lines.push(match *set {
            InputSet::Nat | InputSet::Bool => continue,
            InputSet::Any => "-- Any does nothing by itself".into(),
            InputSet::Value => "-- Value is every value, or lazily every term with a normal form".into(),
            InputSet::Typed => "-- Typed is every term without recursion that gives the question a simple type".into(),
            InputSet::Church => "-- Church is every Church numeral".into(),
            InputSet::Function(domain, range) => format!("{name} = Fun {} {}", printer.set(domain), printer.set(range)),
            InputSet::Data(_) if productions.is_empty() => format!("-- {name} has no members"),
            InputSet::Data(_) => format!("{name} ::= {}", productions.join(" | ")),
            InputSet::Stream(_) => format!("{name} ::= {}  -- without end", productions.concat()),
        });
    }
    for (definition, name) in statement.definitions.iter().zip(&printer.names) {
        lines.push(format!("{name} = {}", printer.term(definition.term)));
    }
    lines
}

/// A definition keeps its name only if that can mean nothing else.
fn names_of(statement: &Statement) -> Vec<String> {
    let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
    for definition in &statement.definitions {
        *uses.entry(&definition.name).or_default() += 1;
    }
    let mut names = Vec::new();
    for (index, definition) in statement.definitions.iter().enumerate() {
        let name = definition.name.as_str();
        let is_a_word = name.len() <= LONGEST_NAME
            && name.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_'".contains(letter));
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let is_taken = RESERVED.contains(&name) || (stem != name && ["x", "Set", "def"].contains(&stem));
        names.push(if is_a_word && !is_taken && uses[name] == 1 { name.into() } else { format!("def{index}") });
    }
    names
}

struct Printer<'a> {
    statement: &'a Statement,
    names: Vec<String>,
}

enum Piece {
    Text(String),
    Whole(TermId),
    /// In brackets, unless it is one word.
    Operand(TermId),
}

impl Printer<'_> {
    fn set(&self, set: SetId) -> String {
        match &self.statement.sets[set] {
            InputSet::Function(..) | InputSet::Data(_) | InputSet::Stream(_) => format!("Set{set}"),
            built_in => format!("{built_in:?}"),
        }
    }

    /// The usual `f x0 x1` shows its sets in place. In any other, a variable may stand twice or be hidden.
    fn template(&self, template: &Template) -> String {
        let (mut head, mut inputs, mut sets) = (template.term, &template.inputs[..], Vec::new());
        while let (Term::Apply(operator, operand), [earlier @ .., (last, set)]) = (self.statement.terms[head], inputs)
            && self.statement.terms[operand] == Term::Variable(*last)
        {
            sets.push(self.set(*set));
            (head, inputs) = (operator, earlier);
        }
        if let Term::Name(name) = self.statement.terms[head] {
            sets.push(self.names[name].clone());
            sets.reverse();
            return sets.join(" ");
        }
        let mut text = self.term(template.term);
        for &(variable, set) in template.inputs.iter().rev() {
            text += &format!(", with x{variable} in {}", self.set(set));
        }
        text
    }

    fn term(&self, term: TermId) -> String {
        let (mut text, mut pending) = (String::new(), vec![Piece::Whole(term)]);
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(part) => text += &part,
                Piece::Operand(term) if !self.statement.terms[term].parts().is_empty() => {
                    pending.extend([Piece::Text(")".into()), Piece::Whole(term), Piece::Text("(".into())]);
                }
                Piece::Operand(term) | Piece::Whole(term) => pending.extend(self.pieces(term).into_iter().rev()),
            }
        }
        text
    }

    fn pieces(&self, term: TermId) -> Vec<Piece> {
        use Piece::{Operand, Whole};
        let text = |text: &str| Piece::Text(text.into());
        match self.statement.terms[term] {
            Term::Variable(variable) => vec![text(&format!("x{variable}"))],
            Term::Lambda(variable, body) => vec![text(&format!("λx{variable}. ")), Whole(body)],
            Term::Apply(operator, operand) => match self.statement.terms[operator] {
                Term::Apply(..) => vec![Whole(operator), text(" "), Operand(operand)],
                _ => vec![Operand(operator), text(" "), Operand(operand)],
            },
            Term::If(condition, yes, no) => {
                vec![text("if "), Whole(condition), text(" then "), Whole(yes), text(" else "), Whole(no)]
            }
            Term::Let(variable, value, body) => {
                vec![text(&format!("let x{variable} = ")), Whole(value), text(" in "), Whole(body)]
            }
            Term::Fix(variable, body) => {
                vec![text(&format!("let rec x{variable} = ")), Whole(body), text(&format!(" in x{variable}"))]
            }
            Term::Name(name) => vec![text(&self.names[name])],
            Term::Number(number) => vec![text(&number.to_string())],
            Term::Boolean(holds) => vec![text(&holds.to_string())],
            Term::Primitive(Primitive::Succ) => vec![text("succ")],
            Term::Primitive(Primitive::Pred) => vec![text("pred")],
            Term::Primitive(Primitive::IsZero) => vec![text("iszero")],
            Term::Arithmetic(operator, left, right) => vec![Operand(left), text(sign_of(operator)), Operand(right)],
            Term::Opaque => vec![text("()")],
        }
    }
}

fn sign_of(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => " + ",
        Operator::Subtract => " - ",
        Operator::Multiply => " * ",
        Operator::Divide => " / ",
        Operator::Remainder => " % ",
        Operator::Equal => " == ",
        Operator::Unequal => " != ",
        Operator::Less => " < ",
        Operator::AtMost => " <= ",
        Operator::Greater => " > ",
        Operator::AtLeast => " >= ",
    }
}
