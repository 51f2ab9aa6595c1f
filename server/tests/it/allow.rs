//! What `descent check` says of the pragma `allow`, and `--no-allow`.

use crate::support::{descent, folder_with};

const TESTS: &str = "expect sum 3 is 6\n";

#[test]
fn the_summary_names_the_files_that_fail_or_allow_a_loop() {
    let folder = folder_with(&[
        ("ada.lam", &format!("sum n = if n == 0 then 0 else n + sum (n - 1)\n{TESTS}")),
        ("bob.lam", "-- descent: allow\nsum n = sum n\n"),
        ("eve.lam", &format!("-- descent: allow\nsum n = 5\n{TESTS}")),
    ]);
    let last_lines = |flags: &[&str]| {
        let ran = descent(folder.path(), &[&["check", "ada.lam", "bob.lam", "eve.lam"], flags].concat(), "");
        (ran.status, ran.stdout.rsplit("\n\n").next().unwrap().to_owned())
    };
    let totals = "Checked 3 files: 2 terminates, 1 diverges; 1 of 2 expectations met;";
    let eve = "failed  eve.lam: 1 error, 0 warnings";
    assert_eq!(
        last_lines(&[]),
        (
            1,
            format!(
                "allowed bob.lam: 0 errors, 0 warnings, 1 allowed\n{eve}\n{totals} 1 error, 0 warnings, 1 allowed.\n"
            )
        )
    );
    assert_eq!(
        last_lines(&["--no-allow"]),
        (1, format!("failed  bob.lam: 1 error, 0 warnings\n{eve}\n{totals} 2 errors, 0 warnings.\n"))
    );
    let bob = |flags: &[&str]| descent(folder.path(), &[&["check", "--format", "json", "bob.lam"], flags].concat(), "");
    assert_eq!((bob(&[]).status, bob(&["--no-allow"]).status), (0, 1));
    assert_eq!(bob(&[]).json()["files"][0]["results"][0]["allowed"], true);
}

#[test]
fn no_kind_of_allow_is_left_in_force() {
    for text in [
        "f n = f n  -- descent: allow\n",
        "f n = f n\n-- descent: allow\ncheck f Nat\n",
        "-- descent: allow\nlazy = K 1 (Y id)\n",
        "-- descent: allow\nchase m n = if leq n (mul m m) then m else chase (succ m) (succ n)\n",
    ] {
        let status = |flags: &[&str]| descent(".".as_ref(), &[&["check", "-"], flags].concat(), text).status;
        assert_eq!((status(&[]), status(&["--no-allow"])), (0, 1), "{text}");
    }
}
