//! A report does not depend on how many threads make it.

use std::process::Command;

use crate::support::{BINARY, files_under, repository, run};

fn assert_same_with_any_threads(text: &str, flags: &[&str]) {
    let report = |threads: &str| {
        let mut command = Command::new(BINARY);
        command.args(["check", "--format", "json", "-"]).args(flags).env("RAYON_NUM_THREADS", threads);
        run(&mut command, text.as_bytes()).json()
    };
    let alone = report("1");
    assert!(alone["files"][0]["results"].as_array().is_some_and(|results| results.len() > 20));
    assert_eq!(report("7"), alone, "{flags:?}");
}

#[test]
fn functions_that_share_their_helpers() {
    let paths = files_under(&repository().join("test-fixtures/textbook"));
    for path in paths.iter().filter(|path| path.to_string_lossy().ends_with(".broken.lam")) {
        assert_same_with_any_threads(&std::fs::read_to_string(path).unwrap(), &[]);
    }
}

#[test]
fn chains_in_a_file_that_is_read_in_parts() {
    let mut text = String::from(
        "a0 x = if iszero x then 0 else a0 x\nb0 f l = map f l\nc0 = nil\nd0 = Z (λr x. r x)\ne0 f x = f x\n",
    );
    for (index, before) in (1..250).zip(0..) {
        text += &format!("a{index} x = succ (a{before} x)\nb{index} f l = b{before} (λy. f y) l\n");
        text += &format!("c{index} = append c{before} nil\nd{index} = d{before}\ne{index} f = e{before} (λy. f y)\n");
    }
    for strategy in ["--by-value", "--by-name", "--normal-order"] {
        assert_same_with_any_threads(&text, &[strategy]);
    }
}
