//! Large recursive groups, and functions with many parameters, branches or elements.

use lambda_descent::{Options, Report, Severity, Verdict, check_with};

fn check(text: &str) -> Report {
    check_with(text, &Options::default())
}

fn verdict(text: &str) -> Verdict {
    check(text).results.last().unwrap().verdict
}

/// In `member`, `#` is the number of the function and `@` that of the next.
fn ring(member: &str, size: usize) -> String {
    let line = |index: usize| member.replace('#', &index.to_string()).replace('@', &((index + 1) % size).to_string());
    (0..size).map(|index| line(index) + "\n").collect()
}

#[test]
fn a_ring_has_one_answer_at_any_size() {
    for (member, expected) in [
        ("f# x m = if x >= m then # else f@ (x + 1) m", Verdict::Terminates),
        ("f# l = if isnil l then # else f@ (tail l)", Verdict::Terminates),
        ("f# l = l nil (λh t. cons h (f@ t))", Verdict::Terminates),
        ("f# x = if x == 0 then # else f@ x", Verdict::Diverges),
    ] {
        let mut answers = Vec::new();
        for size in [3, 13, 200] {
            let report = check(&ring(member, size));
            let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
            assert_eq!(errors.count(), usize::from(expected == Verdict::Diverges), "{member} {size}");
            for result in report.results {
                answers.push((result.verdict, result.method, result.question.split_once(' ').unwrap().1.to_owned()));
            }
        }
        answers.dedup();
        assert!(matches!(answers[..], [(verdict, ..)] if verdict == expected), "{member}: {answers:?}");
    }
}

#[test]
fn one_member_that_undoes_the_progress_costs_a_large_ring_its_proof() {
    let text = ring("f# x m = if x >= m then # else f@ (x + 1) m", 60).replace("f31 (x + 1) m", "f31 0 m");
    assert!(check(&text).results.iter().all(|result| result.verdict != Verdict::Terminates));
}

#[test]
fn a_proof_that_rests_on_the_first_members_calls_is_not_shared() {
    let text = "start m = if m == 0 then 0 else down (m - 1) 1\n\
        down m n = if m < n then start 0 else if m == 7 then start m else down (m - n) n";
    let verdicts: Vec<Verdict> = check(text).results.iter().map(|result| result.verdict).collect();
    assert_eq!(verdicts, [Verdict::Terminates, Verdict::Diverges]);
}

#[test]
fn a_member_has_no_proof_for_a_path_that_its_callers_never_take() {
    let ring = "up i n = if i >= n then 0 else step (i + 1) n 0\nstep i n z = if i == 0 then spin i n else up i n";
    for spin in ["spin i n = spin i n", "spin i n = if i == 9 then up i n else spin i n"] {
        let report = check(&format!("{ring}\n{spin}"));
        let verdicts: Vec<Verdict> = report.results.iter().map(|result| result.verdict).collect();
        assert_eq!(verdicts, [Verdict::Terminates, Verdict::Diverges, Verdict::Diverges], "{spin}");
    }
}

#[test]
fn accumulators_that_no_test_reads_cost_no_proof() {
    for count in [8, 70] {
        let each = |part: fn(usize) -> String| (0..count).map(part).collect::<Vec<_>>().join(" ");
        let (parameters, next) = (each(|index| format!("x{index}")), each(|index| format!("(x{index} + i)")));
        let function = |call: &str| format!("f i k {parameters} = if i >= k then x0 else f {call} {next}");
        assert_eq!(verdict(&function("(i + 1) k")), Verdict::Terminates, "{count}");
        for slip in ["(i + 1) (k + x3)", "(i + x3) k", "x3 k"] {
            assert_ne!(verdict(&function(slip)), Verdict::Terminates, "{slip} {count}");
        }
    }
}

#[test]
fn many_branches_cost_no_proof() {
    for count in [10, 60] {
        let branch = |step: usize| format!("  else if i % {} == 0 then f (i + {step}) n\n", step + 1);
        let text =
            format!("f i n = if i >= n then 0\n{}  else f (i + 1) n", (1..count).map(branch).collect::<String>());
        assert_eq!(verdict(&text), Verdict::Terminates, "{count}");
        assert_ne!(verdict(&text.replace("(i + 6)", "i")), Verdict::Terminates, "{count}");
    }
}

#[test]
fn a_list_is_a_value_at_any_length() {
    for length in [3, 5000] {
        let elements: Vec<String> = (0..length).map(|element| element.to_string()).collect();
        let report = check(&format!("xs = [{}]", elements.join(", ")));
        assert_eq!((report.results[0].verdict, report.results[0].method), (Verdict::Terminates, Some("simple-types")));
    }
}

#[test]
fn a_helper_gives_self_application_no_type() {
    for body in ["I x x", "K x 0 x", "let y = I x in y y", "I (I x) (I x)", "fst (x, 0) x"] {
        assert_eq!(verdict(&format!("check (λx. {body}) (λx. {body})")), Verdict::Diverges, "{body}");
    }
}

#[test]
fn a_long_expectation_without_a_proof_is_still_run_to_its_end() {
    let steps = |mut number: u64| {
        std::iter::from_fn(|| {
            (number > 1).then(|| number = if number.is_multiple_of(2) { number / 2 } else { 3 * number + 1 })
        })
        .count()
    };
    let functions = "steps n a = if n <= 1 then a else steps (if n % 2 == 0 then n / 2 else 3 * n + 1) (a + 1)\n\
        total k = if k == 0 then 0 else steps k 0 + total (k - 1)";
    for order in ["by-value", "by-name", "normal-order"] {
        for (excess, failures) in [(0, 0), (1, 1)] {
            let total = (1..=700).map(steps).sum::<usize>() + excess;
            let report = check(&format!("-- descent: {order}\n{functions}\nexpect total 700 is {total}"));
            let failed: Vec<_> =
                report.diagnostics.iter().filter(|diagnostic| diagnostic.code == "expectation").collect();
            assert_eq!(failed.len(), failures, "{order}: {failed:?}");
        }
    }
}
