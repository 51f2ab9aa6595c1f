//! Certificates with one field changed. The checker rejects them, or what they now say agrees with the naive interpreter.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde_json::Value as Json;

use super::claims::{run, run_to_end};
use super::naive::choices::Choices;
use super::naive::{Expr, Interpreter, Stop, on_a_large_stack};
use super::tally::Tally;
use crate::audit::tests::{certificates_of, fixture};
use crate::certify::{Effort, Hint, find_proof, instance_of};
use crate::checker::{self, Certificate, Claim, Operator, Primitive, Statement, Term, TermId, Variable};
use crate::term::Order;

const FIXTURES: [&str; 7] = [
    "tour.lam",
    "suite/mccarthy91.lam",
    "suite/lh-gcd.lam",
    "textbook/church.scott.by-value.lam",
    "textbook/church.scott.by-value.broken.lam",
    "textbook/scott.flagged.normal-order.lam",
    "textbook/scott.flagged.normal-order.broken.lam",
];
const CHANGES: u64 = 20_000;
/// One changed statement in so many also gets a proof of its own, if one can be found.
const CHANGES_PER_NEW_PROOF: usize = 8;
const INSTANCES: u64 = 6;
/// On larger ones Ackermann's function outlasts the fuel.
const NUMBERS_IN_ANY: usize = 3;
const WITNESS_FUEL: i64 = 30_000;

/// Each row has words that may stand for one another.
const WORDS: [&[&str]; 7] = [
    &["terminates", "diverges"],
    &["by-value", "by-name", "normal-order"],
    &["nat", "bool", "any", "value", "typed", "church"],
    &["succ", "pred", "iszero"],
    &[
        "add",
        "subtract",
        "multiply",
        "divide",
        "remainder",
        "equal",
        "unequal",
        "less",
        "at-most",
        "greater",
        "at-least",
    ],
    &["question", "iterate", "normalise"],
    &["opaque", "identity", "free", "successor", "variable", "unfold", "successors"],
];

fn places_in(json: &Json, place: String, places: &mut Vec<String>) {
    match json {
        Json::Array(items) => {
            items.iter().enumerate().for_each(|(at, it)| places_in(it, format!("{place}/{at}"), places))
        }
        Json::Object(fields) => fields.iter().for_each(|(key, it)| places_in(it, format!("{place}/{key}"), places)),
        _ => {}
    }
    if !json.is_object() && !place.ends_with("/name") || json.is_number() {
        places.push(place);
    }
}

/// A number in the program stays small, since the naive interpreter must be able to count it down.
fn change(field: &mut Json, place: &str, choices: &mut Choices) {
    match field {
        Json::Bool(holds) => *holds = !*holds,
        Json::Number(number) => {
            let old = number.as_i64().unwrap_or(0);
            let other = choices.below(old.unsigned_abs() as usize + 3) as i64;
            let extreme = if place.starts_with("/statement") && place.ends_with("/number") { 0 } else { i64::MAX };
            *field = choices.pick(&[old + 1, old - 1, other, other, extreme]).into();
        }
        Json::String(word) => {
            let row = WORDS.into_iter().find(|row| row.contains(&word.as_str())).unwrap_or(WORDS[6]);
            *word = choices.pick(row).into();
        }
        Json::Array(items) if !items.is_empty() => {
            let (one, other) = (choices.below(items.len()), choices.below(items.len()));
            match choices.below(3) {
                0 => drop(items.remove(one)),
                1 => items.insert(one, items[other].clone()),
                _ => items.swap(one, other),
            }
        }
        _ => {}
    }
}

struct Translator<'a> {
    statement: &'a Statement,
    inputs: BTreeMap<Variable, Rc<Expr>>,
    /// The variables in scope, the outermost first.
    bound: Vec<Variable>,
}

impl Translator<'_> {
    fn under(&mut self, variable: Variable, body: TermId) -> Rc<Expr> {
        self.bound.push(variable);
        let body = self.term(body);
        self.bound.pop();
        body
    }

    fn term(&mut self, id: TermId) -> Rc<Expr> {
        let depth = self.bound.len();
        Rc::new(match self.statement.terms[id] {
            Term::Variable(variable) => match self.bound.iter().rposition(|&bound| bound == variable) {
                Some(depth) => Expr::Variable(depth),
                None => return self.inputs[&variable].clone(),
            },
            Term::Lambda(variable, body) => Expr::Lambda(depth, self.under(variable, body)),
            Term::Fix(variable, body) => Expr::Recursive(depth, self.under(variable, body)),
            Term::Let(variable, value, body) => {
                Expr::Apply(Expr::Lambda(depth, self.under(variable, body)).into(), self.term(value))
            }
            Term::Apply(operator, operand) => Expr::Apply(self.term(operator), self.term(operand)),
            Term::If(condition, yes, no) => Expr::If([condition, yes, no].map(|part| self.term(part))),
            Term::Arithmetic(operator, left, right) => {
                Expr::Infix(sign(operator), [left, right].map(|it| self.term(it)))
            }
            Term::Name(name) => Expr::Global(name),
            Term::Number(number) => Expr::Number(number),
            Term::Boolean(holds) => Expr::Boolean(holds),
            Term::Primitive(Primitive::Succ) => Expr::Primitive("succ"),
            Term::Primitive(Primitive::Pred) => Expr::Primitive("pred"),
            Term::Primitive(Primitive::IsZero) => Expr::Primitive("iszero"),
            Term::Opaque => Expr::Opaque,
        })
    }
}

fn sign(operator: Operator) -> &'static str {
    ["+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">="][operator as usize]
}

fn is_contradicted(statement: &Statement, choices: &mut Choices) -> bool {
    let order = match statement.order {
        checker::Order::ByValue => Order::ByValue,
        checker::Order::ByName => Order::ByName,
        checker::Order::Normal => Order::Normal,
    };
    (0..INSTANCES).filter_map(|seed| instance_of(statement, seed)).any(|instance| {
        let mut any = || Rc::new(Expr::Any(choices.below(NUMBERS_IN_ANY) as u64, choices.one_in(2)));
        let inputs = instance.question.inputs.iter().map(|&(variable, _)| (variable, any())).collect();
        let mut translator = Translator { statement: &instance, inputs, bound: Vec::new() };
        let globals: Vec<_> = instance.definitions.iter().map(|definition| translator.term(definition.term)).collect();
        let question = translator.term(instance.question.term);
        match statement.claim {
            Claim::Terminates => {
                let ended = run_to_end(&globals, order, |interpreter| run(&question, interpreter, order));
                matches!(ended, Some(Err(Stop::Repeats | Stop::OutOfFuel)))
            }
            Claim::Diverges => {
                let interpreter = &mut Interpreter::new(&globals, order != Order::ByValue, WITNESS_FUEL);
                matches!(run(&question, interpreter, order), Ok(()) | Err(Stop::Stuck))
            }
        }
    })
}

fn test_one_change(original: &Certificate, json: &Json, place: &str, choices: &mut Choices) -> &'static str {
    let mut json = json.clone();
    change(json.pointer_mut(place).unwrap(), place, choices);
    let Ok(mut changed) = checker::read(json.to_string().as_bytes()) else { return "unreadable" };
    let mut outcome = "confirmed with a changed statement";
    if checker::check(&changed).is_err() {
        let is_tried = changed.statement != original.statement && choices.one_in(CHANGES_PER_NEW_PROOF);
        let proof = is_tried.then(|| find_proof(&changed.statement, Hint::Other, Effort::for_budget(0))).flatten();
        let Some(proof) = proof else { return "rejected" };
        (changed.proof, outcome) = (proof, "confirmed with a new proof");
        if checker::check(&changed).is_err() {
            return "rejected";
        }
    }
    if changed.statement == original.statement {
        return "confirmed with the same statement";
    }
    let claim = checker::claim_of(&changed.statement);
    assert!(
        !is_contradicted(&changed.statement, choices),
        "{place}: {claim} {:#?}",
        checker::program_of(&changed.statement)
    );
    outcome
}

#[test]
fn a_certificate_with_one_field_changed_is_rejected_or_still_true() {
    let changes = std::env::var("PROPTEST_CASES").map_or(CHANGES, |cases| cases.parse().unwrap());
    let mut originals = Vec::new();
    for certificate in FIXTURES.into_iter().flat_map(|name| certificates_of(&fixture(name))) {
        let (json, mut places) = (serde_json::to_value(&certificate).unwrap(), [Vec::new(), Vec::new()]);
        places_in(&json["statement"], "/statement".into(), &mut places[0]);
        places_in(&json["proof"], "/proof".into(), &mut places[1]);
        originals.push((certificate, json, places));
    }
    let mut tally = Tally::default();
    on_a_large_stack(|| {
        for index in 0..changes {
            let choices = &mut Choices::numbered(1, index);
            let (original, json, places) = &originals[choices.below(originals.len())];
            let places = &places[usize::from(choices.one_in(3))];
            tally.count(test_one_change(original, json, &places[choices.below(places.len())], choices));
        }
    });
    println!("{tally:?}");
    assert!(tally.of("rejected") > changes / 2, "{tally:?}");
    for outcome in ["confirmed with a changed statement", "confirmed with a new proof"] {
        assert!(tally.of(outcome) > changes / 1000, "{tally:?}");
    }
}
