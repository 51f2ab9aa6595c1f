//! Random programs, whose verdicts and witnesses must agree with a naive interpreter and with the checker, and the
//! methods with one another.

#[cfg(test)]
mod certificates;
mod claims;
mod exercises;
mod generator;
mod libraries;
mod members;
#[path = "../../../tests/it/support/naive/mod.rs"]
mod naive;
mod tally;
mod themes;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use crate::audit::{Audit, Ruling};
use crate::explain::Naming;
use crate::prove::{Finding, Outcome, Termination};
use crate::resolve::{LoadError, Loader, Source};
use crate::syntax::File;
use crate::workspace::{Answer, Cache, Snapshot};
use claims::{Claims, Witnesses};
use generator::{Program, generate};
use naive::choices::Choices;
use naive::on_a_large_stack;
use naive::reader::Module;
use tally::Tally;

impl Loader for Program {
    fn load(&self, path: &Path) -> Result<Source, LoadError> {
        Ok(Source { path: Some(path.into()), file: Arc::new(File::parse(self.library.as_str().into())) })
    }
}

/// What programs share, so that the prelude is resolved and analysed once.
struct Tester {
    cache: Cache,
    previous: Option<Snapshot>,
    tally: Tally,
}

impl Tester {
    fn new() -> Tester {
        Tester { cache: Cache::default(), previous: None, tally: Tally::default() }
    }

    /// `Err` has the contradiction and the program.
    fn test(&mut self, program: Program, choices: &mut Choices) -> Result<(), String> {
        let source = Source { path: None, file: Arc::new(File::parse(program.text.as_str().into())) };
        let mut snapshot = Snapshot::new(source, &program, program.options, &self.cache, self.previous.as_ref());
        snapshot.analyse(&self.cache, None);
        let tested = catch_unwind(AssertUnwindSafe(|| self.test_answers(&program, &snapshot, choices)));
        let tested = tested.unwrap_or_else(|_| Err("testing it panics".into()));
        let tested = tested.and_then(|()| self.certify(&mut snapshot));
        self.previous = Some(snapshot);
        let Program { text, library, options, .. } = program;
        tested.map_err(|fault| format!("{fault}\n-- {options:?}\n{text}-- lib.lam\n{library}"))
    }

    fn certify(&mut self, snapshot: &mut Snapshot) -> Result<(), String> {
        for ruling in Audit::of(snapshot).rulings(snapshot).flatten() {
            match ruling {
                Ruling::Certified(_) => self.tally.count("proofs that are certified"),
                Ruling::Uncertified => self.tally.count("proofs that are not certified"),
                Ruling::Rejected(cause) => return Err(cause.clone()),
            }
        }
        Ok(())
    }

    fn test_answers(&mut self, program: &Program, snapshot: &Snapshot, choices: &mut Choices) -> Result<(), String> {
        let mut answered = Vec::new();
        for id in snapshot.own_entities() {
            match snapshot.answer(id) {
                Some(Answer::Outcome(outcome)) => {
                    answered.push((id, outcome, Witnesses::new(Naming { snapshot, subject: id }, outcome)));
                }
                Some(Answer::Failed(cause)) => return Err(format!("the analysis failed: {cause}")),
                None if snapshot.entity(id).definition.is_none() => self.tally.count("items with an error"),
                None => {}
            }
        }
        let (file, library) = (Module::read(&program.text), Module::read(&program.library));
        let mut claims = Claims { program, snapshot, choices, tally: &mut self.tally, file, library };
        for (id, outcome, witnesses) in &answered {
            claims.tally.count(kind_of(outcome));
            if matches!(outcome.finding, Finding::Terminates(Termination::Induction)) {
                claims.tally.count("proofs by induction");
            }
            let mut tested = claims.test(*id, outcome, witnesses);
            if program.is_cross_checked {
                claims.tally.count("questions put to every method");
                tested = tested.and_then(|()| snapshot.cross_check(*id, &self.cache));
            }
            tested.map_err(|fault| format!("item {}: {fault}", id.index() + 1))?;
        }
        Ok(())
    }
}

fn kind_of(outcome: &Outcome) -> &'static str {
    match (&outcome.finding, &outcome.inferred) {
        (Finding::Terminates(_), None) => "terminates",
        (Finding::Terminates(_), Some(_)) => "terminates on inferred inputs",
        (Finding::Diverges(_), None) => "diverges",
        (Finding::Diverges(_), Some(_)) => "diverges on inferred inputs",
        (Finding::Depends(_), _) => "depends",
        (Finding::Unknown(_), _) => "unknown",
    }
}

/// Nothing that is said of the program that these bytes steer is contradicted.
pub fn random_program(bytes: &[u8]) {
    let choices = &mut Choices::from_bytes(bytes);
    if let Err(contradiction) = on_a_large_stack(|| Tester::new().test(generate(choices), choices)) {
        panic!("{contradiction}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::Options;

    const PROGRAMS_PER_CACHE: u64 = 20_000;
    const PROGRAMS_PER_REPORT: u64 = 100_000;

    /// Runs that prove nothing, the runs that they are among, and how many of those there must be for each.
    const EXCUSES: [(&str, &str, u64); 4] = [
        ("proofs that are not certified", "proofs that are certified", 9),
        ("members too long to run", "members run", 5000),
        ("stuck witnesses too long to run", "stuck witnesses pasted", 1000),
        ("diverging witnesses that overflow", "diverging witnesses pasted", 100),
    ];

    fn setting(name: &str, default: u64) -> u64 {
        std::env::var(name).map_or(default, |value| value.parse().expect("a count or a seed is a whole number"))
    }

    /// Each kind in `expected` must make up a hundredth of the programs, or the test would prove little.
    fn test_many(generate: fn(&mut Choices) -> Program, default_count: u64, expected: &[&str]) {
        let (count, seed) = (setting("RANDOM_PROGRAMS", default_count), setting("RANDOM_SEED", 1));
        let (first, per_default_budget) = (setting("RANDOM_FIRST", 1), setting("RANDOM_DEFAULT_BUDGET", u64::MAX));
        let (mut contradictions, mut tally) = (0, Tally::default());
        on_a_large_stack(|| {
            let mut tester = Tester::new();
            for index in first..first + count {
                let choices = &mut Choices::numbered(seed, index);
                let mut program = generate(choices);
                if index % per_default_budget == 0 {
                    program.options.budget_permille = Options::default().budget_permille;
                }
                if let Err(contradiction) = tester.test(program, choices) {
                    println!("program {index}, {contradiction}");
                    contradictions += 1;
                }
                if index % PROGRAMS_PER_CACHE == 0 {
                    tester.cache = Cache::default();
                }
                if index % PROGRAMS_PER_REPORT == 0 || index + 1 == first + count {
                    println!("{} programs, {contradictions} contradictions", index + 1 - first);
                }
            }
            tally = tester.tally;
        });
        tally.0.iter().for_each(|(what, count)| println!("{count:>10} {what}"));
        assert_eq!(contradictions, 0);
        for what in expected {
            assert!(tally.of(what) >= count / 100, "too few: {what}");
        }
        for (excused, all, runs_for_each) in EXCUSES {
            assert!(tally.of(excused) * runs_for_each <= tally.of(all), "too many: {excused}");
        }
    }

    /// `.ci/random-programs` runs this for longer.
    #[test]
    fn nothing_said_of_a_random_program_is_contradicted() {
        let expected = [
            "terminates",
            "terminates on inferred inputs",
            "diverging witnesses pasted",
            "diverging witnesses that repeat a call",
            "stuck witnesses pasted",
        ];
        test_many(generate, 30_000, &expected);
    }

    #[test]
    fn nothing_said_of_a_random_exercise_is_contradicted() {
        let expected = ["proofs by induction", "terminates on inferred inputs", "diverges on inferred inputs"];
        test_many(generator::generate_exercise, 1000, &expected);
    }

    #[test]
    fn nothing_that_a_lemma_says_is_contradicted() {
        test_many(generator::generate_chain, 1500, &["terminates", "depends", "diverging witnesses pasted"]);
    }

    #[test]
    fn a_member_of_an_inferred_stream_can_be_drawn() {
        const TEXT: &str =
            "-- descent: normal-order\ntake n s = if n == 0 then nil else cons (fst s) (take (n - 1) (snd s))\n";
        let take = |choices: &mut Choices| Program {
            text: TEXT.into(),
            options: Options::default(),
            order: crate::term::Order::Normal,
            parameters: None,
            ..generate(choices)
        };
        test_many(take, 100, &["terminates on inferred inputs", "members run"]);
    }

    #[test]
    fn a_fuzzer_can_steer_a_program() {
        (0..=255).step_by(15).for_each(|byte| random_program(&[byte; 40]));
    }
}
