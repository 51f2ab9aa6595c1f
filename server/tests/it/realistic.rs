//! The score on realistic programs, which are read from `../shared`. It takes minutes, so CI leaves it out.

use std::collections::HashMap;

use lambda_descent::{Strategy, Verdict, check};

use crate::support::repository;

/// So a loop must be found before a test runs into it.
pub fn without_expectations(text: &str) -> String {
    let (mut kept, mut is_a_test) = (String::new(), false);
    for line in text.lines() {
        is_a_test = line.starts_with("expect ") || (is_a_test && line.starts_with([' ', '\t']));
        if !is_a_test {
            kept += &format!("{line}\n");
        }
    }
    kept
}

fn verdicts(text: &str) -> HashMap<String, Verdict> {
    check(&without_expectations(text), Strategy::ByValue)
        .results
        .into_iter()
        .filter_map(|result| Some((result.name?, result.verdict)))
        .collect()
}

#[test]
#[ignore = "reads ../shared, and takes minutes"]
fn functions_are_told_from_their_slips() {
    let folder = repository().join("../shared/programs");
    let (table, mut of_right_files) = (std::fs::read_to_string(folder.join("index.tsv")).unwrap(), HashMap::new());
    let (mut told_apart, mut refuted, mut silent) = (0, 0, 0);
    for row in table.lines().skip(1) {
        let [file, name, old, new, _, _, needs] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let text = std::fs::read_to_string(folder.join(file)).unwrap();
        let right = of_right_files.entry(file).or_insert_with(|| verdicts(&text))[name];
        let slipped = verdicts(&text.replace(old, new))[name];
        assert!(right != Verdict::Diverges || needs == "precondition", "a false alarm on {name} in {file}");
        assert_ne!(slipped, Verdict::Terminates, "the slip of {name} in {file}");
        told_apart += usize::from(right == Verdict::Terminates && slipped != Verdict::Depends);
        refuted += usize::from(slipped == Verdict::Diverges);
        silent += usize::from(slipped == Verdict::Depends);
    }
    println!("{told_apart} told apart, {refuted} refuted, {silent} silent");
    assert!(told_apart >= 196 && refuted >= 206 && silent <= 2);
}
