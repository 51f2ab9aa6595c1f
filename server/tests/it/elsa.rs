//! Elsa's steps, and the comparison of values, against a naive reducer and against Elsa's own files.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use lambda_descent::{Options, Order, Report, ReportedDiagnostic, Severity, check_with};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestRunner;

use crate::support::{files_under, repository, seeded};

/// A variable counts the binders up to its own. Past the outermost it is free.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Term {
    Variable(usize),
    /// The definition with this index.
    Name(usize),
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
            Name(index) => format!("D{index}"),
            Lambda(body) => format!("(λx{depth}. {})", body.text(depth + 1)),
            Apply(function, argument) => format!("({} {})", function.text(depth), argument.text(depth)),
        }
    }

    /// `change` is given each variable that is free, counted from outside, and the binders passed.
    fn mapped(&self, depth: usize, change: &dyn Fn(usize, usize) -> Term) -> Term {
        match self {
            Variable(index) if *index < depth => self.clone(),
            Variable(index) => change(index - depth, depth),
            Name(_) => self.clone(),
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
            Variable(_) | Name(_) => {}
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

    /// `definitions` are closed, and use no names.
    fn written_out(&self, definitions: &[Term]) -> Term {
        match self {
            Variable(_) => self.clone(),
            Name(index) => definitions[*index].clone(),
            Lambda(body) => Lambda(body.written_out(definitions).into()),
            Apply(function, argument) => apply(function.written_out(definitions), argument.written_out(definitions)),
        }
    }

    /// With a name wherever one of the `definitions` stands.
    fn folded(&self, definitions: &[Term]) -> Term {
        match (definitions.iter().position(|definition| definition == self), self) {
            (Some(index), _) => Name(index),
            (_, Lambda(body)) => Lambda(body.folded(definitions).into()),
            (_, Apply(function, argument)) => apply(function.folded(definitions), argument.folded(definitions)),
            _ => self.clone(),
        }
    }

    fn outermost_step(&self) -> Option<Term> {
        self.reducts(false).into_iter().next()
    }

    fn innermost_step(&self) -> Option<Term> {
        match self {
            Variable(_) | Name(_) => None,
            Lambda(body) => Some(Lambda(body.innermost_step()?.into())),
            Apply(function, argument) => match (function.innermost_step(), argument.innermost_step()) {
                (Some(function), _) => Some(apply(function, *argument.clone())),
                (None, Some(argument)) => Some(apply(*function.clone(), argument)),
                (None, None) => self.outermost_step(),
            },
        }
    }

    /// `None` if the steps go on for too long to tell.
    fn leads_to(&self, goal: &Term, step: fn(&Term) -> Option<Term>) -> Option<bool> {
        let (mut term, mut seen) = (self.clone(), HashSet::new());
        while term != *goal {
            if seen.len() > 40 || term.text(0).len() > 400 {
                return None;
            }
            match step(&term) {
                Some(next) if seen.insert(term) => term = next,
                _ => return Some(false),
            }
        }
        Some(true)
    }

    fn is_in_form(&self, form: &str) -> bool {
        match (form, self) {
            ("", _) | (_, Variable(_) | Name(_)) | (":w", Lambda(_)) => true,
            (_, Lambda(body)) => body.is_in_form(form),
            (_, Apply(function, _)) if matches!(**function, Lambda(_)) => false,
            (_, Apply(function, argument)) => function.is_in_form(form) && (form == ":h" || argument.is_in_form(form)),
        }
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

const DEFINITIONS: usize = 3;

/// It may use the first `names` definitions.
fn term(names: usize, depth: u32) -> impl Strategy<Value = Term> {
    let leaf = (0..4 + names).prop_map(|index| index.checked_sub(4).map_or(Variable(index % 3), Name));
    leaf.prop_recursive(depth, 16, 2, |inner| {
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

/// Closed, and each may use those before it.
fn definitions() -> impl Strategy<Value = [Term; DEFINITIONS]> {
    let closed = |body: Term| Lambda(Lambda(body.mapped(0, &|index, depth| Variable(index % 2 + depth)).into()).into());
    (term(0, 2), term(1, 2), term(2, 2)).prop_map(move |(first, second, third)| {
        let identity = Lambda(Variable(0).into());
        [closed(first), closed(second), apply(identity, closed(third))]
    })
}

/// Whether `from` leads to `to` by the sign with these letters and this form. `None` if that is not found out.
fn naive_ruling(letters: &str, form: &str, [from, to]: [&Term; 2], definitions: &[Term]) -> Option<bool> {
    let (start, goal) = (from.written_out(definitions), to.written_out(definitions));
    if !goal.is_in_form(form) {
        return Some(false);
    }
    match letters {
        "a" => Some(from == to),
        "d" => Some(start == goal),
        "b" if form.is_empty() => Some(from.reducts(false).contains(to)),
        "b" => Some(from.reducts(false).iter().any(|reduct| reduct.written_out(definitions) == goal)),
        "e" => Some(start.reducts(true).contains(&goal)),
        "n" => Some(start.outermost_step() == Some(goal)),
        "p" => Some(start.innermost_step() == Some(goal)),
        "n*" => start.leads_to(&goal, Term::outermost_step),
        "p*" => start.leads_to(&goal, Term::innermost_step),
        "~" => start.normal_form().map(|normal_form| normal_form == goal),
        _ => match start.reached() {
            (reached, _) if reached.contains(&goal) => Some(true),
            (_, is_all) => is_all.then_some(false),
        },
    }
}

#[test]
fn each_ruling_is_that_of_a_naive_reducer() {
    let cases = (definitions(), term(DEFINITIONS, 4), term(DEFINITIONS, 4), any::<[Index; 2]>(), 0..9);
    // For each sign, how often it has failed and held.
    let tally = RefCell::new(BTreeMap::<String, [usize; 2]>::new());
    let test = |(written, start, other, picks, kind): ([Term; DEFINITIONS], Term, Term, [Index; 2], i32)| {
        let (mut text, mut definitions) = (String::new(), Vec::new());
        for (index, definition) in written.iter().enumerate() {
            text += &format!("let D{index} = {}\n", definition.text(0));
            definitions.push(definition.written_out(&definitions));
        }
        let whole = start.written_out(&definitions);
        // Two terms with a common origin are often related, and often just not.
        let [first, second] = picks.map(|pick| pick.get(&whole.reached().0).clone());
        let (from, to) = match kind {
            0 => (start, other),
            1 => (Lambda(apply(start.raised(1), Variable(0)).into()), first),
            2 => (start.clone(), picks[0].get(&start.reached().0).clone()),
            3 => (start.clone(), start.outermost_step().unwrap_or(start)),
            4 => (start, whole.outermost_step().unwrap_or(whole).folded(&definitions)),
            5 => (start, whole.innermost_step().unwrap_or(whole).folded(&definitions)),
            6 => (start, first.folded(&definitions)),
            _ => (first.folded(&definitions), second),
        };
        let (left, right, mut steps) = (from.text(0), to.text(0), Vec::new());
        for letters in ["a", "b", "d", "e", "n", "p", "*", "n*", "p*", "~"] {
            for form in ["", ":s", ":w", ":h"] {
                let (sign, holds) =
                    (format!("={letters}{form}>"), naive_ruling(letters, form, [&from, &to], &definitions));
                steps.push((format!("{left} {sign} {right}"), sign, holds));
                if form.is_empty() && !["a", "d", "~"].contains(&letters) {
                    steps.push((format!("{right}\n<{letters}= {left}"), format!("<{letters}="), holds));
                }
            }
        }
        steps.retain(|(.., holds)| holds.is_some());
        text.extend(steps.iter().enumerate().map(|(index, (step, ..))| format!("conf t{index} : {step}\n")));
        let report = checked(&format!("{text}expect {left} is {right}"), 0.02);
        for ((step, sign, holds), result) in steps.into_iter().zip(&report.results[DEFINITIONS..]) {
            let holds = holds == Some(true);
            prop_assert_eq!(result.reduction, Some(if holds { "holds" } else { "fails" }), "{}\n{}", step, text);
            tally.borrow_mut().entry(sign).or_default()[usize::from(holds)] += 1;
        }
        if let [Some(found), Some(expected)] = [from, to].map(|term| term.written_out(&definitions).normal_form()) {
            let standing = if found.without_eta() == expected.without_eta() { "holds" } else { "fails" };
            prop_assert_eq!(report.results.last().unwrap().expectation, Some(standing), "{} is {}", left, right);
        }
        Ok(())
    };
    TestRunner::new(seeded(300)).run(&cases, test).unwrap();
    let tally = tally.into_inner();
    assert!(tally.len() == 47 && tally.values().flatten().all(|&count| count > 0), "{tally:?}");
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
fn a_term_that_only_grows_reaches_no_normal_form_but_a_large_one_does() {
    let definitions =
        "let two = λf x. f (f x)\nlet Y = λf. (λx. f (x x)) (λx. f (x x))\nlet T = λa b. a\nlet F = λa b. b\n";
    for (step, result) in [
        ("Y (λr n. n (λa. r (two a)) two) two =*> two", "fails"),
        ("two <n*= Y (λr n. n (λa. r (two a)) two) two", "fails"),
        ("two two two two (λb. b F T) T =~> T", "holds"),
        ("two two two two (λb. b F T) T =~> F", "fails"),
    ] {
        let report = check_with(&format!("{definitions}conf t : {step}"), &Options::default());
        assert_eq!(report.results[4].reduction, Some(result), "{step}");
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
        ("a <n= (λx. I x) b", "the leftmost outermost step from this term gives `(λx. x) …`"),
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
                let is_fault = |found: &&ReportedDiagnostic| found.severity <= Severity::Warning;
                let faults = check_with(&text, &Options::default().with_budget(0.1)).diagnostics;
                let is_refused = path.to_string_lossy().contains("/dup");
                assert_eq!(faults.iter().find(is_fault).is_some(), is_refused, "{}: {faults:?}", path.display());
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
