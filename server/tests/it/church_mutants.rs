//! Church arithmetic is proved and not recognised: a helper with one variable changed never gets a wrong verdict.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Mutex;

use lambda_descent::{Options, Order, Verdict, check_with};
use proptest::collection::vec;
use proptest::test_runner::TestRunner;

use crate::support::naive::{Expr, Interpreter, Stop, apply, on_a_large_stack};
use crate::support::seeded;

const GIVEN: [(&str, &str); 4] =
    [("TRUE", "λt f. t"), ("FALSE", "λt f. f"), ("PAIR", "λa b s. s a b"), ("ONE", "λf x. f x")];

const HELPERS: [(&str, &[&str]); 4] = [
    ("SUCC", &["λn f x. f (n f x)", "λn f x. n f (f x)"]),
    ("ISZERO", &["λn. n (λx. FALSE) TRUE", "λn a b. n (λx. b) a"]),
    (
        "PRED",
        &[
            "λn f x. n (λg h. h (g f)) (λu. x) (λu. u)",
            "λn. n (λp. PAIR (p FALSE) (SUCC (p FALSE))) (PAIR FALSE FALSE) TRUE",
            "λn. n (λp. p (λa b s. s b (SUCC b))) (λs. s FALSE FALSE) (λa b. a)",
        ],
    ),
    ("SUB", &["λm n. n PRED m", "λm n f x. n PRED m f x"]),
];

const GUARDS: [&str; 4] = ["ISZERO n", "ISZERO (PRED n)", "ISZERO (SUB n ONE)", "ISZERO (SUB (SUCC n) ONE)"];
const STEPS: [&str; 6] =
    ["PRED n", "SUB n ONE", "PRED (PRED n)", "PRED (PRED (SUCC n))", "SUB (SUCC n) (SUCC ONE)", "SUB n n"];
const RESULTS: [&str; 2] = ["", "SUCC"];

/// Reads pure λ-terms, with each variable named by the depth of its binder.
struct Reader<'a> {
    words: std::iter::Peekable<std::str::SplitWhitespace<'a>>,
    bound: Vec<&'a str>,
    globals: &'a [&'a str],
}

impl Reader<'_> {
    fn term(&mut self) -> Rc<Expr> {
        let mut term = self.atom();
        while self.words.peek().is_some_and(|&word| word != ")") {
            term = apply(term, self.atom());
        }
        term
    }

    fn binders(&mut self) -> Rc<Expr> {
        let word = self.words.next().unwrap();
        if word == "." {
            return self.term();
        }
        self.bound.push(word);
        let body = self.binders();
        self.bound.pop();
        Expr::Lambda(self.bound.len(), body).into()
    }

    fn atom(&mut self) -> Rc<Expr> {
        match self.words.next().unwrap() {
            "λ" => self.binders(),
            "(" => {
                let inner = self.term();
                self.words.next();
                inner
            }
            name => match self.bound.iter().rposition(|&bound| bound == name) {
                Some(depth) => Expr::Variable(depth).into(),
                None => Expr::Global(self.globals.iter().position(|&global| global == name).expect(name)).into(),
            },
        }
    }
}

fn read(text: &str, globals: &[&str]) -> Rc<Expr> {
    let spaced = text.replace('(', " ( ").replace(')', " ) ").replace('λ', " λ ").replace('.', " . ");
    Reader { words: spaced.split_whitespace().peekable(), bound: Vec::new(), globals }.term()
}

/// Every term that differs from this one in one variable.
fn mutants(term: &Rc<Expr>, bound: usize) -> Vec<Rc<Expr>> {
    match &**term {
        Expr::Variable(own) => {
            (0..bound).filter(|other| other != own).map(|other| Expr::Variable(other).into()).collect()
        }
        Expr::Lambda(name, body) => {
            mutants(body, bound + 1).into_iter().map(|body| Expr::Lambda(*name, body).into()).collect()
        }
        Expr::Apply(operator, operand) => {
            let left = mutants(operator, bound).into_iter().map(|operator| apply(operator, operand.clone()));
            let right = mutants(operand, bound).into_iter().map(|operand| apply(operator.clone(), operand));
            left.chain(right).collect()
        }
        _ => Vec::new(),
    }
}

/// The last definition is the countdown. Each is named `f` and its index.
fn program(choices: &[u8], order: Order) -> Vec<Rc<Expr>> {
    let mut choices = choices.iter();
    let mut choose = |count: usize| usize::from(*choices.next().unwrap()) % count;
    let mut definitions: Vec<(&str, String)> = GIVEN.iter().map(|&(name, text)| (name, text.into())).collect();
    for (name, styles) in HELPERS {
        definitions.push((name, styles[choose(styles.len())].into()));
    }
    let (guard, step) = (GUARDS[choose(GUARDS.len())], STEPS[choose(STEPS.len())]);
    let call = format!("{} (self ({step}))", RESULTS[choose(RESULTS.len())]);
    let countdown = match order {
        Order::Normal => format!("(λf. (λx. f (x x)) (λx. f (x x))) (λself n. {guard} FALSE ({call}))"),
        _ => format!("(λf. (λx. f (λv. x x v)) (λx. f (λv. x x v))) (λself n. {guard} (λu. FALSE) (λu. {call}) TRUE)"),
    };
    definitions.push(("DOWN", countdown));
    let names: Vec<&str> = definitions.iter().map(|&(name, _)| name).collect();
    let mut terms: Vec<Rc<Expr>> = definitions.iter().map(|(_, text)| read(text, &names)).collect();
    let mut changes = Vec::new();
    for (index, helper) in terms.iter().enumerate().skip(GIVEN.len()).take(HELPERS.len()) {
        changes.extend(mutants(helper, 0).into_iter().map(|mutant| (index, mutant)));
    }
    let (index, mutant) = changes.swap_remove(choose(changes.len()));
    terms[index] = mutant;
    terms
}

fn compare(text: &str, terms: &[Rc<Expr>], order: Order) -> Verdict {
    let report = check_with(text, &Options::default().with_order(order));
    assert!(report.diagnostics.iter().all(|diagnostic| diagnostic.code != "internal"), "{text}");
    let names: Vec<String> = (0..terms.len()).map(|index| format!("f{index}")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let ends = |instance: &str, fuel: i64| {
        let term = read(instance, &names);
        let result = match order {
            Order::Normal => Interpreter::new(terms, true, fuel).normalise(&term),
            _ => Interpreter::new(terms, false, fuel).evaluate(&term).map(drop),
        };
        matches!(result, Ok(()) | Err(Stop::Stuck))
    };
    let result = report.results.last().unwrap();
    if result.verdict == Verdict::Terminates {
        for number in 0..5 {
            let instance =
                format!("{} (λs z. {}z{})", names[terms.len() - 1], "s (".repeat(number), ")".repeat(number));
            assert!(ends(&instance, 20_000_000), "{instance} runs on {order:?} in\n{text}");
        }
    }
    if let Some(witness) = &result.witness {
        assert!(!ends(witness, 200_000), "{witness} ends {order:?} in\n{text}");
    }
    result.verdict
}

#[test]
fn no_verdict_about_a_changed_helper_contradicts_the_naive_interpreter() {
    let (distinct, drawn) = (Mutex::new(HashMap::new()), Mutex::new(Vec::new()));
    on_a_large_stack(|| {
        let outcome = TestRunner::new(seeded(200)).run(&vec(0..=255u8, 9), |choices| {
            let order = if choices[0] % 2 == 0 { Order::ByValue } else { Order::Normal };
            let terms = program(&choices[1..], order);
            let mut text: String =
                terms.iter().enumerate().map(|(index, term)| format!("f{index} = {term}\n")).collect();
            text += &format!("check f{} Church\n", terms.len() - 1);
            let known = distinct.lock().unwrap().get(&text).copied();
            let verdict = known.unwrap_or_else(|| compare(&text, &terms, order));
            distinct.lock().unwrap().insert(text, verdict);
            drawn.lock().unwrap().push(verdict);
            Ok(())
        });
        outcome.map_err(|failure| failure.to_string()).unwrap();
    });
    let drawn = drawn.into_inner().unwrap();
    let count = |verdict: Verdict| drawn.iter().filter(|&&other| other == verdict).count();
    let (proved, refuted) = (count(Verdict::Terminates), count(Verdict::Diverges));
    println!(
        "{} programs, {} distinct: {proved} proved, {refuted} refuted",
        drawn.len(),
        distinct.lock().unwrap().len()
    );
    assert!(proved.min(refuted) * 20 > drawn.len() && (proved + refuted) * 100 >= drawn.len() * 55);
}
