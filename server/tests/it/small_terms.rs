//! The closed terms that the published rules cannot certify.

use lambda_descent::{Strategy, Verdict, check};

use crate::support::repository;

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
