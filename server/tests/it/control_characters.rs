//! No name or argument can instruct the terminal that shows it.

use crate::support::{descent, folder_with};

const CONTROLS: [char; 7] = ['\u{7f}', '\u{85}', '\u{9b}', '\u{61c}', '\u{200f}', '\u{202e}', '\u{2066}'];

#[test]
fn json_and_sarif_escape_them_and_read_back_the_same() {
    let name = format!("é{}.lam", String::from_iter(CONTROLS));
    let folder =
        folder_with(&[(&name, "import \"a\u{9b}\u{202e}\"\nf = 1"), ("t.lam", "-- descent: asks f\nexpect f is 1")]);
    for arguments in [&["check", "--format", "json", &name][..], &["mark", "--format", "json", "t.lam", &name]] {
        let ran = descent(folder.path(), arguments, "");
        assert!(!ran.stdout.contains(CONTROLS) && ran.stdout.contains(r"é\u007f\u0085"), "{ran:?}");
        assert_eq!(ran.json()["files"][0]["path"], name);
    }
    let ran = descent(folder.path(), &["check", "--format", "sarif", &name], "");
    assert!(!ran.stdout.contains(CONTROLS), "{ran:?}");
    assert!(ran.json()["runs"][0]["results"].to_string().contains("a\u{9b}\u{202e}"), "{ran:?}");
    assert!(!descent(folder.path(), &["check", &name], "").stdout.contains(CONTROLS));
}

#[test]
fn usage_errors_replace_them() {
    let (folder, word) = (folder_with(&[]), format!("a{}z", String::from_iter(CONTROLS)));
    let (flag, file) = (format!("--{word}"), format!("{word}.lam"));
    for arguments in [
        &[&*word][..],
        &[&file],
        &["check", &flag],
        &["check", "--format", &word, "-"],
        &["check", "--budget", &word, "-"],
        &["repl", "a.lam", &word],
    ] {
        let ran = descent(folder.path(), arguments, "");
        assert!(ran.status == 2 && ran.stderr.contains("a\u{fffd}") && !ran.stderr.contains(CONTROLS), "{ran:?}");
    }
}
