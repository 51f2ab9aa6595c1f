//! Every submission gets a row, and its name stays text.

use std::path::Path;

use crate::support::{descent, folder_with};

const TESTS: (&str, &str) = ("tests.lam", "-- descent: asks f\nexpect f 1 is 1\n");

fn mark(folder: &Path, arguments: &[&str]) -> String {
    descent(folder, &[&["mark", "tests.lam"], arguments].concat(), "").stdout
}

#[test]
fn whatever_is_handed_in_gets_a_row() {
    let folder = folder_with(&[
        TESTS,
        ("c/.ignore", "*.lam"),
        ("c/._ada.lam", "\0"),
        ("c/ada.lam", "f = id"),
        ("c/binary.lam", "f = id\0\0\0"),
        ("c/bob/deep/a.lc", "f = id"),
        ("c/comments.lam", "-- f = id"),
        ("c/cy/answer.pdf", ""),
        ("c/empty.lam", ""),
        ("c/endless.lam", "f n = if n * n % 7 == 3 then 1 else f (n + 1)"),
        ("c/huge.lam", &format!("f = id\n{}", " ".repeat(8 << 20))),
        ("c/large.lam", &format!("f = id\n{}", "(λx. x x x) (λx. x x x)\n".repeat(4000))),
        ("c/many.lam", &format!("-- descent: numerals id id\nf = id\n{}", "100\n".repeat(20_000))),
        ("c/nested.lam", &format!("f = {}", "(".repeat(30_000))),
        ("c/other.txt", "f = id"),
    ]);
    let ran = descent(folder.path(), &["mark", "tests.lam", "c", "./c/ada.lam", "gone.lam", "tests.lam"], "");
    let rows = "\
1 of 1  c/ada.lam
0 of 1  c/binary.lam     holds NUL bytes, so it is binary data and not text
1 of 1  c/bob/deep/a.lc
0 of 1  c/comments.lam   has nothing but comments
0 of 1  c/cy             is a folder with no `.lam`, `.lc` or `.lambda` file in it
0 of 1  c/empty.lam      is empty
0 of 1  c/endless.lam    fails the test on line 2
0 of 1  c/huge.lam       is larger than 8 MiB, which is the limit for a submission
1 of 1  c/large.lam
0 of 1  c/many.lam       has more than 2000000 names and signs, which is the limit for a submission
0 of 1  c/nested.lam     fails the test on line 2
0 of 1  gone.lam         does not exist

Marked 12 submissions: 3 with full marks. Mark one alone to see why it fails.
";
    assert_eq!((ran.status, &*ran.stdout.replace('\\', "/")), (1, rows));
    assert!(ran.stderr.contains("other.txt` too, name each"), "{ran:?}");
}

#[cfg(unix)]
#[test]
fn a_link_or_a_socket_gets_a_row_and_is_not_opened() {
    use std::os::unix::fs::symlink;
    let folder = folder_with(&[TESTS, ("c/ada.lam", "f = id")]);
    for (target, link) in [("ada.lam", "c/bob.lam"), ("nowhere", "c/cy.lam"), ("..", "c/up")] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    let _socket = std::os::unix::net::UnixListener::bind(folder.path().join("c/s.lam")).unwrap();
    let rows = |paths: &[&str]| {
        mark(folder.path(), &[&["--format", "csv"], paths].concat()).split_once('\n').unwrap().1.to_owned()
    };
    assert_eq!(rows(&["c"]), "c/ada.lam,1,1,1\nc/bob.lam,0,1,0\nc/cy.lam,0,1,0\nc/s.lam,0,1,0\nc/up,0,1,0\n");
    assert_eq!(rows(&["c/ada.lam", "c/bob.lam"]), "c/ada.lam,1,1,1\nc/bob.lam,1,1,1\n");
}

#[cfg(unix)]
#[test]
fn no_name_becomes_a_formula_a_row_or_an_instruction() {
    let names = ["=1+1.lam", " @a.lam", "-2.lam", "a,\"b\".lam", "a;=1.lam", "a\n1 of 1\r\u{1b}[2J.lam"];
    let files: Vec<_> = names.iter().map(|&name| (name, "f = g\u{1b}[2J")).collect();
    let folder =
        folder_with(&[&files[..], &[("tests.lam", "-- descent: asks f\nexpect f [1,\n  2] is λx. x")]].concat());
    let csv = "\u{feff}file,passed,total,\"expect f [1, 2] is λx. x\"\n'=1+1.lam,0,1,0\n' @a.lam,0,1,0\n'-2.lam,0,1,0\n\
               \"a,\"\"b\"\".lam\",0,1,0\n\"a;=1.lam\",0,1,0\na�1 of 1��[2J.lam,0,1,0\n";
    assert_eq!(mark(folder.path(), &[&["--format", "csv", "--"], &names[..]].concat()), csv);
    for (text, lines) in [(mark(folder.path(), &["."]), names.len() + 2), (mark(folder.path(), &[names[5]]), 4)] {
        assert!(text.lines().count() == lines && !text.contains(['\u{1b}', '\r']), "{text}");
    }
}

#[test]
fn the_json_has_each_test() {
    let folder = folder_with(&[TESTS, ("a.lam", "f n = 2")]);
    let json = r#"{"version":1,"files":[{"path":"a.lam","passed":0,"total":1,"tests":[{"text":"expect f 1 is 1","line":2,"passed":false,"reason":"`f 1` should be `1`, but it is `2`"}],"notes":[]}]}"#;
    assert_eq!(mark(folder.path(), &["--format", "json", "a.lam"]).trim_end(), json);
}

#[cfg(unix)]
#[test]
fn a_terminal_shows_the_progress() {
    use std::io::Read;
    let folder = folder_with(&[TESTS, ("a.lam", "f = id"), ("b.lam", "f = id")]);
    let size = nix::pty::Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
    let pty = nix::pty::openpty(&size, None).unwrap();
    let mut command = std::process::Command::new(crate::support::BINARY);
    command.args(["mark", "tests.lam", "."]).current_dir(folder.path()).env("TERM", "xterm");
    assert!(command.stderr(pty.slave).output().unwrap().status.success());
    let mut screen = [0; 4096];
    let length = std::fs::File::from(pty.master).read(&mut screen).unwrap();
    assert!(String::from_utf8_lossy(&screen[..length]).contains("Marking"));
}
