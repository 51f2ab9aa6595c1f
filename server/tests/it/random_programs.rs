//! No verdict contradicts the naive interpreter.

use std::sync::Mutex;

use lambda_descent::{Order, Strategy, Verdict, check};
use proptest::collection::vec;
use proptest::test_runner::TestRunner;

use crate::support::naive::{compare_in_order, compare_with_interpreter, on_a_large_stack};
use crate::support::{repository, seeded};

#[test]
fn no_verdict_contradicts_the_naive_interpreter() {
    compare_random_programs(3000, compare_with_interpreter);
}

#[test]
fn no_verdict_in_normal_order_contradicts_the_naive_interpreter() {
    compare_random_programs(1500, |choices| compare_in_order(choices, Order::Normal));
}

fn compare_random_programs(cases: u32, compare: fn(&[u8]) -> Vec<Verdict>) {
    let compared = Mutex::new(Vec::new());
    on_a_large_stack(|| {
        let outcome = TestRunner::new(seeded(cases)).run(&vec(0..=255u8, 160), |choices| {
            let verdicts = compare(&choices);
            compared.lock().unwrap().extend(verdicts);
            Ok(())
        });
        outcome.map_err(|failure| failure.to_string()).unwrap();
    });
    for verdict in [Verdict::Terminates, Verdict::Diverges] {
        assert!(
            compared.lock().unwrap().iter().filter(|&&other| other == verdict).count() > 300,
            "too few programs that {verdict}"
        );
    }
}

#[test]
fn the_hard_small_terms_are_settled() {
    let table = std::fs::read_to_string(repository().join("test-fixtures/small-terms.tsv")).unwrap();
    let rows: Vec<(&str, &str)> = table.lines().filter_map(|line| line.split_once('\t')).collect();
    let report = check(&rows.iter().map(|(_, term)| format!("{term}\n")).collect::<String>(), Strategy::ByValue);
    assert_eq!(report.results.len(), 886);
    for ((status, term), result) in rows.iter().zip(report.results) {
        assert_eq!(result.verdict, if *status == "halts" { Verdict::Terminates } else { Verdict::Diverges }, "{term}");
    }
}
