//! Marking a class, against checking its files.

use std::path::Path;

use crate::process::{Job, times};
use crate::{binaries, table};

const SUBMISSIONS: usize = 300;

/// The ways in which students write each answer. Some are wrong, and some of those loop.
struct Exercise {
    name: &'static str,
    helpers: &'static str,
    answers: [&'static [&'static str]; 3],
    pragmas: &'static str,
    inputs: &'static str,
}

const EXERCISES: [Exercise; 3] = [
    Exercise {
        name: "Church numerals",
        helpers: "ZERO f x = x\nSUCC n f x = f (n f x)\nONE = SUCC ZERO\nPAIR a b f = f a b\n\
                  FST p = p (λa b. a)\nSND p = p (λa b. b)\n",
        answers: [
            &["PLUS m n f x = m f (n f x)", "PLUS m n = m SUCC n", "PLUS m n = n SUCC m", "PLUS m = m SUCC"],
            &[
                "MULT m n f = m (n f)",
                "MULT m n = m (PLUS n) ZERO",
                "MULT m n f x = n (m f) x",
                "MULT m n f = n (m f)",
                "MULT m n = m (PLUS n) n",
            ],
            &[
                "FACT n = SND (n (λp. PAIR (SUCC (FST p)) (MULT (FST p) (SND p))) (PAIR ONE ONE))",
                "FACT n = n (λr k. MULT k (r (SUCC k))) (λk. ONE) ONE",
                "FACT n = FST (n (λp. p (λa k. PAIR (MULT a k) (SUCC k))) (PAIR ONE ONE))",
                "FACT n = n (λr k. MULT (r (SUCC k)) k) (λk. ONE) ONE",
                "FACT n = n (λr k. MULT k (r k)) (λk. ONE) ONE",
                "FACT n = (λx. x x) (λx. MULT n (x x))",
            ],
        ],
        pragmas: "-- descent: forbid builtins prelude recursion\n",
        inputs: "Church",
    },
    Exercise {
        name: "recursion on Church numerals",
        helpers: "ONE f x = f x\nISZERO n = n (λx a b. b) (λa b. a)\n\
                  PRED n f x = n (λg h. h (g f)) (λu. x) (λu. u)\n",
        answers: [
            &["PLUS m n f x = m f (n f x)"],
            &["MULT m n f = m (n f)"],
            &[
                "FACT n = ISZERO n (λu. ONE) (λu. MULT n (FACT (PRED n))) ONE",
                "FACT = Z (λr n. ISZERO n (λu. ONE) (λu. MULT n (r (PRED n))) ONE)",
            ],
        ],
        pragmas: "-- descent: forbid builtins\n",
        inputs: "Church",
    },
    Exercise {
        name: "recursion on numbers",
        helpers: "",
        answers: [
            &[
                "PLUS m n = if m == 0 then n else succ (PLUS (pred m) n)",
                "PLUS m n = if iszero n then m else PLUS (m + 1) (n - 1)",
            ],
            &[
                "MULT m n = if m == 0 then 0 else PLUS n (MULT (m - 1) n)",
                "MULT m n = if n == 0 then 0 else m + MULT m (n - 1)",
                "MULT m n = if m < 1 then 0 else MULT (pred m) n + n",
                "MULT m n = if iszero m then 0 else n + MULT (pred m) n",
                "MULT m n = if m == 0 then n else n + MULT (m - 1) n",
            ],
            &[
                "FACT n = if n == 0 then 1 else MULT n (FACT (n - 1))",
                "FACT n = if n <= 1 then 1 else n * FACT (n - 1)",
                "FACT n = let go k a = if k == 0 then a else go (k - 1) (a * k) in go n 1",
                "FACT n = if iszero n then 1 else FACT (pred n) * n",
                "FACT n = if n == 0 then 0 else n * FACT (n - 1)",
                "FACT n = if n == 0 then 1 else n * FACT (n + 1)",
            ],
        ],
        pragmas: "-- descent: forbid prelude\n",
        inputs: "Nat",
    },
];

impl Exercise {
    /// Twenty of them.
    fn tests(&self) -> String {
        let mut text = format!("-- descent: asks PLUS MULT FACT\n{}", self.pragmas);
        for (m, n) in [(0, 0), (0, 3), (4, 0), (1, 1), (2, 3), (5, 4)] {
            text += &format!("expect PLUS {m} {n} is {}\nexpect MULT {m} {n} is {}\n", m + n, m * n);
        }
        for (n, factorial) in [1, 1, 2, 6, 24].iter().enumerate() {
            text += &format!("expect FACT {n} is {factorial}\n");
        }
        let set = self.inputs;
        text + &format!(
            "expect PLUS {set} {set} terminates\nexpect MULT {set} {set} terminates\nexpect FACT {set} terminates\n"
        )
    }

    fn job(&self, binary: &Path, arguments: &[&str]) -> Job {
        let names: Vec<String> = (0..SUBMISSIONS).map(|student| format!("{student}.lam")).collect();
        let words: Vec<&str> = arguments.iter().copied().chain(names.iter().map(String::as_str)).collect();
        let mut job = Job::new(binary, &words).with_file("tests.lam", &self.tests());
        for (student, name) in names.iter().enumerate() {
            let answers = self.answers.map(|ways| ways[student % ways.len()]);
            // Short answers are alike in a real class too, but no two students have the same factorial.
            let text = format!("{}{}\n", self.helpers, answers.join("\n")).replace("FACT", &format!("fact{student}"));
            job = job.with_file(name, &format!("{text}FACT = fact{student}\n"));
        }
        job
    }
}

pub fn against_checking() {
    table::header("Marking", &["Exercise", "Full marks", "`check`, CPU", "`mark`, CPU", "Ratio", "Goal"]);
    for exercise in EXERCISES {
        let check = exercise.job(&binaries::current(), &["check"]);
        let mark = exercise.job(&binaries::current(), &["mark", "--format", "csv", "tests.lam"]);
        let csv = mark.observe().output;
        assert_eq!(csv.lines().count(), 1 + SUBMISSIONS, "{csv}");
        let full = csv.lines().filter(|row| row.contains(",20,20,")).count();
        let [checking, marking] = times([&check, &mark]).map(|time| time.cpu);
        table::row(&[
            exercise.name,
            &format!("{full} of {SUBMISSIONS}"),
            &table::time(checking),
            &table::time(marking),
            &table::number(marking / checking),
            &table::at_most(2.0, marking / checking),
        ]);
    }
}
