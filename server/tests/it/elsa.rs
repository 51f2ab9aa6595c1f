//! Elsa's steps, and the comparison of values, against a naive reducer and against Elsa's own files.

use std::collections::HashSet;
use std::path::Path;

use lambda_descent::{Options, Order, Report, Severity, check_with};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestRunner;

use crate::support::{files_under, repository, seeded};

/// A variable counts the binders up to its own. Past the outermost it is free.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Term {
    Variable(usize),
    Lambda(Box<Term>),
    Apply(Box<Term>, Box<Term>),
}
use Term::*;

fn apply(function: Term, argument: Term) -> Term {
    Apply(function.into(), argument.into())
}

impl Term {
    fn text(&self, depth: usize) -> String {
        match self {
            Variable(index) if *index < depth => format!("x{}", depth - 1 - index),
            Variable(index) => format!("c{}", index - depth),
            Lambda(body) => format!("(λx{depth}. {})", body.text(depth + 1)),
            Apply(function, argument) => format!("({} {})", function.text(depth), argument.text(depth)),
        }
    }

    /// `change` is given each variable that is free, counted from outside, and the binders passed.
    fn mapped(&self, depth: usize, change: &dyn Fn(usize, usize) -> Term) -> Term {
        match self {
            Variable(index) if *index < depth => self.clone(),
            Variable(index) => change(index - depth, depth),
            Lambda(body) => Lambda(body.mapped(depth + 1, change).into()),
            Apply(function, argument) => apply(function.mapped(depth, change), argument.mapped(depth, change)),
        }
    }

    fn raised(&self, by: usize) -> Term {
        self.mapped(0, &|index, depth| Variable(index + depth + by))
    }

    fn with(&self, argument: &Term) -> Term {
        self.mapped(0, &|index, depth| if index == 0 { argument.raised(depth) } else { Variable(index - 1 + depth) })
    }

    /// The leftmost outermost first.
    fn reducts(&self, is_eta: bool) -> Vec<Term> {
        let mut all = Vec::new();
        match self {
            Variable(_) => {}
            Lambda(body) => {
                if let Apply(function, _) = &**body {
                    let outside = function.with(&Variable(0));
                    all.extend((is_eta && apply(outside.raised(1), Variable(0)) == **body).then_some(outside));
                }
                all.extend(body.reducts(is_eta).into_iter().map(|body| Lambda(body.into())));
            }
            Apply(function, argument) => {
                if let (Lambda(body), false) = (&**function, is_eta) {
                    all.push(body.with(argument));
                }
                all.extend(function.reducts(is_eta).into_iter().map(|function| apply(function, *argument.clone())));
                all.extend(argument.reducts(is_eta).into_iter().map(|argument| apply(*function.clone(), argument)));
            }
        }
        all
    }

    /// What β-steps lead to, and whether that is all.
    fn reached(&self) -> (Vec<Term>, bool) {
        let (mut all, mut seen, mut next) = (vec![self.clone()], HashSet::from([self.clone()]), 0);
        while next < all.len() && all.len() < 60 && all[next].text(0).len() < 400 {
            let new: Vec<Term> =
                all[next].reducts(false).into_iter().filter(|term| seen.insert(term.clone())).collect();
            all.extend(new);
            next += 1;
        }
        let is_all = next == all.len();
        (all, is_all)
    }

    fn normal_form(&self) -> Option<Term> {
        self.reached().0.into_iter().find(|term| term.reducts(false).is_empty())
    }

    fn without_eta(self) -> Term {
        self.reducts(true).pop().map_or(self, Term::without_eta)
    }
}

fn term() -> impl Strategy<Value = Term> {
    (0..3usize).prop_map(Variable).prop_recursive(5, 16, 2, |inner| {
        (0..4, inner.clone(), inner).prop_map(|(kind, first, second)| match kind {
            0 => Lambda(first.into()),
            1 => apply(first, second),
            _ => apply(Lambda(first.into()), second),
        })
    })
}

fn checked(text: &str, budget: f64) -> Report {
    check_with(text, &Options::default().with_order(Order::Normal).with_budget(budget))
}

fn step_lines(report: &Report, severity: Severity) -> Vec<u32> {
    let steps = report.diagnostics.iter().filter(|found| found.code == "step" && found.severity == severity);
    steps.map(|found| found.line).collect()
}

#[test]
fn each_ruling_is_that_of_a_naive_reducer() {
    let pairs = (term(), term(), any::<[Index; 2]>(), 0..4).prop_map(|(start, other, picks, kind)| {
        // Two terms with a common origin are often related, and often just not.
        let (reached, _) = start.reached();
        let [first, second] = picks.map(|pick| pick.get(&reached).clone());
        match kind {
            0 => (start, other),
            1 => (Lambda(apply(start.raised(1), Variable(0)).into()), first),
            _ => (first, second),
        }
    });
    let test = |(from, to): (Term, Term)| {
        let ((reached, is_all), normal_form) = (from.reached(), from.normal_form());
        let signs = [
            ("=a>", Some(from == to)),
            ("=b>", Some(from.reducts(false).contains(&to))),
            ("=e>", Some(from.reducts(true).contains(&to))),
            ("=n>", Some(from.reducts(false).first() == Some(&to))),
            ("=*>", if reached.contains(&to) { Some(true) } else { is_all.then_some(false) }),
            ("=~>", normal_form.as_ref().map(|normal_form| *normal_form == to)),
        ];
        let (left, right) = (from.text(0), to.text(0));
        let steps: String = signs.iter().map(|(sign, _)| format!("conf t : {left} {sign} {right}\n")).collect();
        let report = checked(&format!("{steps}expect {left} is {right}"), 0.02);
        let (wrong, undecided) = (step_lines(&report, Severity::Error), step_lines(&report, Severity::Info));
        for ((sign, holds), line) in signs.into_iter().zip(1..) {
            if let Some(holds) = holds {
                prop_assert!(wrong.contains(&line) != holds && !undecided.contains(&line), "{left} {sign} {right}");
            }
        }
        if let (Some(found), Some(expected)) = (normal_form, to.normal_form()) {
            let standing = if found.without_eta() == expected.without_eta() { "holds" } else { "fails" };
            prop_assert_eq!(report.results[6].expectation, Some(standing), "{} is {}", left, right);
        }
        Ok(())
    };
    TestRunner::new(seeded(300)).run(&pairs, test).unwrap();
}

#[test]
fn a_step_that_outlasts_the_budget_is_not_called_false() {
    let growing = "(λx. x x x) (λx. x x x)";
    for sign in ["=*>", "=n*>", "=p*>", "=~>"] {
        let report = checked(&format!("conf t : {growing} {sign} a"), 0.01);
        assert_eq!((step_lines(&report, Severity::Error), step_lines(&report, Severity::Info)), (vec![], vec![1]));
    }
}

#[test]
fn a_false_step_says_what_would_be_right() {
    for (steps, detail) in [
        (
            "(λx. x) (λy. y y) =b> λa b. a",
            "no single β-step leads from the term before to this term; the leftmost gives `λy. y y`",
        ),
        ("I a =b> a", "the term before has no redex. A name stays folded until `=d>` writes it out."),
        ("I (λf. I f a) =~> a", "the normal form of the term before is `λf. f a`"),
        ("a <n= (λx. I x) b", "the leftmost outermost step from this term gives `I …`"),
    ] {
        let report = checked(&format!("let I = λx. x\nconf t : {steps}"), 1.0);
        assert_eq!(report.diagnostics[0].message.split_once("false: ").unwrap().1, detail);
    }
}

/// The lines of the false steps in Elsa's failing tests, and in exercises that are not filled in.
const FALSE_STEPS: [(&str, &[u32]); 8] = [
    ("invalid/capture_bad.lc", &[4]),
    ("invalid/eta_bad.lc", &[3, 4, 8, 9]),
    ("invalid/head_bad.lc", &[8, 13, 18]),
    ("invalid/id_bad.lc", &[6]),
    ("invalid/weak_bad.lc", &[9, 14, 20, 26]),
    ("timeout/diverge.lc", &[9]),
    ("tests/01_bool.lc", &[20, 25, 30]),
    ("tests/02_plus.lc", &[22, 27, 32]),
];

#[test]
#[ignore = "reads ../shared"]
fn the_shared_elsa_files_pass_and_each_changed_step_is_caught() {
    let (mut files, mut changed) = (0, 0);
    for path in files_under(&repository().join("../shared/corpus")) {
        let text = std::fs::read_to_string(&path).unwrap();
        if path.extension() != Some("lc".as_ref())
            || !text.contains("\neval ") && !text.contains("conf ") && !text.starts_with("eval ")
        {
            continue;
        }
        let report = checked(&text, 1.0);
        assert_eq!(step_lines(&report, Severity::Info), [0; 0], "{}", path.display());
        let wrong = step_lines(&report, Severity::Error);
        match FALSE_STEPS.iter().find(|(name, _)| path.ends_with(name)) {
            Some((_, lines)) => assert_eq!(wrong, *lines, "{}", path.display()),
            // An exercise whose definitions are left to the student.
            None if path.ends_with("03_minus.lc") => assert_eq!(wrong.len(), text.matches("=~>").count()),
            None => {
                assert_eq!(wrong, [0; 0], "{}", path.display());
                files += 1;
                changed += change_each_step(&path, &text);
            }
        }
    }
    assert_eq!((files, changed), (21, 148));
}

/// In turn, puts each step's term under a λ, and changes its last name. Gives the number of steps.
fn change_each_step(path: &Path, text: &str) -> usize {
    let lines: Vec<&str> = text.lines().map(|line| line.split("--").next().unwrap().trim_end()).collect();
    let mut steps = 0;
    for (index, line) in lines.iter().enumerate() {
        let is_sign = |word: &&str| word.starts_with('=') && word.ends_with('>') || *word == "<b=";
        let Some(sign) = line.split(' ').find(is_sign) else { continue };
        let name_end = line.trim_end_matches([')', ' ']).len();
        for changed in [
            line.replacen(sign, &format!("{sign} \\unused ->"), 1),
            format!("{}_other{}", &line[..name_end], &line[name_end..]),
        ] {
            let text = [&lines[..index], &[changed.as_str()], &lines[index + 1..]].concat().join("\n");
            let wrong = step_lines(&checked(&text, 0.1), Severity::Error);
            assert_eq!(wrong.first(), Some(&(index as u32 + 1)), "{}: {changed}", path.display());
        }
        steps += 1;
    }
    steps
}

#[test]
fn a_recursive_name_does_not_pass_for_a_normal_form() {
    let report = check_with("let f = \\x -> f x\neval r : f =~> f", &Options::default());
    assert!(report.diagnostics.iter().any(|diagnostic| diagnostic.message.contains("a recursive definition")));
}
