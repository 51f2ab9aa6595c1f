//! The command line.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{BINARY, descent, each, folder_with, piped, repository, run, strings};

const DOWN: &str = "down n = if iszero n then 0 else down n\n";

#[test]
fn check_prints_an_excerpt_and_the_verdicts() {
    let ran = piped(&["check", "-"], DOWN);
    let expected = "\
error[diverges]: `down 1` never finishes
 --> -:1:34
  |
1 | down n = if iszero n then 0 else down n
  |                                  ^^^^^^ this call repeats with `n` unchanged
  |
  = help: Make every call come closer to a base case.

-
   1       down n  diverges    witness: down 1

Checked 1 file: 1 diverges; 1 error, 0 warnings.
";
    assert_eq!((ran.status, ran.stdout.as_str()), (1, expected));
    assert!(
        run(
            Command::new(BINARY).args(["check", "-"]).env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR"),
            DOWN.as_bytes()
        )
        .stdout
        .contains("\x1b[")
    );
}

#[test]
fn check_prints_json() {
    let mut report = piped(&["check", "--format", "json", "-"], &format!("{DOWN}check 1")).json();
    assert!(
        report["files"][0]["diagnostics"][0]["message"]
            .take()
            .as_str()
            .unwrap()
            .starts_with("`down 1` never finishes: this call")
    );
    let results = json!([
        {"kind": "definition", "name": "down", "line": 1, "question": "down Any", "verdict": "diverges", "method": "repetition", "witness": "down 1"},
        {"kind": "check", "name": null, "line": 2, "question": "1", "verdict": "terminates", "method": "size-change", "witness": null},
    ]);
    let diagnostics = json!([{"code": "diverges", "severity": "error", "message": null, "line": 1, "column": 34, "end_line": 1, "end_column": 40}]);
    assert_eq!(report, json!({"version": 1, "files": [{"path": "-", "results": results, "diagnostics": diagnostics}]}));
}

#[test]
fn check_prints_sarif() {
    let folder = folder_with(&[("a b.lam", DOWN)]);
    let log = descent(folder.path(), &["check", "--format", "sarif", "."], "").json();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(json!([log["version"], result["ruleId"], result["level"]]), json!(["2.1.0", "diverges", "error"]));
    let region = json!({"startLine": 1, "startColumn": 34, "endLine": 1, "endColumn": 40});
    assert_eq!(
        result["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "a%20b.lam"}, "region": region})
    );
}

#[test]
fn a_folder_is_checked_in_order_and_ignore_files_count() {
    let files = [
        ("b.lc", "1"),
        ("a/z.lambda", "1"),
        ("a.lam", "1"),
        ("notes.txt", "1"),
        ("skipped.lam", "("),
        ("built/x.lam", "("),
        (".gitignore", "built/"),
        (".ignore", "skipped.lam"),
    ];
    let folder = folder_with(&files);
    let ran = descent(folder.path(), &["check", "--format", "json", ".", "notes.txt", "b.lc"], "");
    assert_eq!(
        (ran.status, strings(&ran.json()["files"], "path")),
        (0, vec!["./a/z.lambda", "./a.lam", "./b.lc", "notes.txt"])
    );
}

#[test]
fn flags_change_the_question() {
    let verdict = |flags: &[&str], text: &str| {
        piped(&[&["check", "--format", "json", "-"], flags].concat(), text).json()["files"][0]["results"][0]["verdict"]
            .take()
    };
    assert_eq!(
        [verdict(&[], "Y (λf. 0)"), verdict(&["--by-name"], "Y (λf. 0)"), verdict(&["--paper"], "Y (λf. 0)")],
        ["diverges", "terminates", "unknown"]
    );
    let costly =
        "leq (mul (length (append List List)) Nat) (mul Nat (length (append (append List List) (append List List))))";
    assert_eq!([verdict(&["--paper"], "add • •"), verdict(&["--budget", "0.0001"], costly)], ["terminates", "unknown"]);
    assert!(piped(&["check", "--budget", "0.0001", "-"], costly).stdout.contains("`--budget 10`"));
    assert!(piped(&["check", "-"], "Y (λf. 0)").stdout.contains("only under call-by-value"));
}

#[test]
fn bad_usage_and_unreadable_files_exit_with_2() {
    for (arguments, cause) in [
        (&["check", "no-such.lam", "-"][..], "does not exist"),
        (&["check", "--budget", "-1", "-"], "above 0"),
        (&["explain", "-", "nobody"], "does not define `nobody`"),
        (&["run", "docs"], "is a folder"),
        (&["run", "-", "x = 1"], "must be an expression"),
        (&["frobnicate"], "unrecognized"),
    ] {
        let ran = piped(arguments, "a = 1");
        assert!(ran.status == 2 && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn run_reads_values_back() {
    for (expression, value) in [
        ("mul 6 7", "42"),
        ("iszero 1", "false"),
        ("λs z. s (s z)", "2"),
        ("(λm n. n m) (λs z. s (s z)) (λs z. s (s (s z)))", "8"),
        ("λf. f", "λf. f  -- or 1, up to η"),
        ("λa b. a", "true"),
        ("ssucc (ssucc szero)", "2"),
        ("map succ (cons 1 (cons 2 nil))", "[2, 3]"),
        ("λc n. c true (c 4 n)", "[true, 4]"),
        ("pair 1 2", "(1, 2)"),
        ("\\s.\\s. s s", "λs s. s s"),
        ("\\a b.(\\f b.(\\a b.a) f b) b a", "0  -- or false: λa b. b"),
        ("λy. (λx y. x y y) y", "λy y1. y y1 y1"),
        ("λx. (λy. y y) (λy. y y)", "λx. (λy. y y) (λy. y y)"),
    ] {
        let ran = piped(&["run", "-", expression], "");
        assert_eq!((ran.status, ran.stdout.trim_end()), (0, value), "{expression}: {}", ran.stderr);
    }
    assert_eq!(piped(&["run", "-"], "two = 2\nadd two 1\ncheck add Nat Nat\ncheck two").stdout, "3\n2\n");
    assert_eq!(piped(&["run", "--by-name", "-", "head (tail ones)"], "ones = cons 1 ones").stdout, "1\n");
}

#[test]
fn run_says_why_there_is_no_value() {
    for (arguments, cause) in [
        (&["down 1"][..], "`down n` (line 1"),
        (&["rise 0"], "never finishes"),
        (&["mul 99 99", "--fuel", "50"], "fuel ran out after 50 steps"),
        (&["succ id"], "stuck"),
        (&["down Nat"], "input set"),
        (&["dwon 1"], "Did you mean `down`?"),
        (&["broken"], "never closed"),
    ] {
        let ran = piped(&[&["run", "-"], arguments].concat(), &format!("{DOWN}rise n = rise (succ n)\nbroken = ("));
        assert!(ran.status == 1 && ran.stdout.is_empty() && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn explain_draws_in_each_format() {
    let text = "<& n = if iszero n then 0 else (\\x. <& (pred n)) 0\nother = 1";
    let explained = |format: &str| piped(&["explain", "--format", format, "-", "<&"], text).stdout;
    assert_eq!(
        explained("text"),
        "`<&` terminates for all arguments: each loop shrinks n.\n\n<& (pred n), line 1\n  n ──>── n\n"
    );
    assert!(explained("svg").starts_with("<svg ") && explained("svg").contains(">&lt;&amp; (pred n)<"));
    assert!(explained("dot").contains("p0_0 -> p0_0 [label=\" <&amp; (pred n), line 1\\l   n ──>── n\\l\"];"));
    assert!(piped(&["explain", "-"], text).stdout.starts_with("`other` terminates"));
}

#[test]
fn fmt_changes_files_only_when_asked() {
    let folder = folder_with(&[("a.lam", "a=1")]);
    let status = |arguments: &[&str]| {
        (descent(folder.path(), arguments, "").status, std::fs::read_to_string(folder.path().join("a.lam")).unwrap())
    };
    assert_eq!(
        [status(&["fmt", "--check", "."]), status(&["fmt", "."]), status(&["fmt", "--check", "."])],
        [(1, "a=1".into()), (0, "a = 1\n".into()), (0, "a = 1\n".into())]
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(piped(&["fmt", "-"], "a=1").stdout, "a = 1\n");
}

#[test]
fn fmt_says_so_if_it_would_change_the_program() {
    // Once the comment stood apart from it, `use b` would be an import.
    let text = "a  =  1\nuse b-- note\n";
    let ran = piped(&["fmt", "-"], text);
    assert!(ran.status == 2 && ran.stdout == text && ran.stderr.contains("left as it is"), "{ran:?}");
    assert_eq!(piped(&["fmt", "--check", "-"], text).status, 1);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let ran = piped(&["check", "-"], "f n = {- \x1b[2J -} f n\ng = \x1b]0;x\x07\nimport \"\x1b[1m\"");
    assert!(ran.stdout.contains("U+001B") && !ran.stdout.contains(['\x1b', '\x07']), "{ran:?}");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(BINARY)
        .current_dir(repository())
        .args(["check", "test-fixtures/paper"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn version_help_and_completions() {
    assert_eq!(piped(&["--version"], "").stdout, format!("descent {}\n", env!("CARGO_PKG_VERSION")));
    assert!(
        each(&json!(["check", "explain", "run", "fmt"])).all(|command| piped(
            &[command.as_str().unwrap(), "--help"],
            ""
        )
        .stdout
        .contains("Examples:"))
    );
    assert!(piped(&["completions", "bash"], "").stdout.contains("--by-name"));
}

#[test]
fn a_run_that_is_cut_short_before_it_is_stuck_is_no_witness() {
    for budget in ["0.001", "0.002", "0.003", "0.004", "1"] {
        let arguments = ["check", "--format", "json", "--normal-order", "--inputs", "any", "--budget", budget, "-"];
        let report = piped(&arguments, "g x y = K (if x then x else g y x) 0").json();
        let witness = report["files"][0]["results"][0]["witness"].as_str();
        assert!(matches!(witness, None | Some("g false false")), "{budget}: {witness:?}");
    }
}

#[test]
fn the_papers_rules_prove_nothing_of_a_function_that_was_never_applied() {
    let nested = format!("{}0{}", "(λa. a) (".repeat(12_000), ")".repeat(12_000));
    for (budget, slow) in [("0.001", "mul 3 3"), ("1", &nested)] {
        let text = format!("f = K (λn. Y I) w\nw = {slow}");
        let report = piped(&["check", "--format", "json", "--paper", "--budget", budget, "-"], &text).json();
        assert_eq!(report["files"][0]["results"][0]["verdict"], "unknown", "{budget}");
    }
}

#[test]
fn operators_are_run_in_one_step_and_never_wrap() {
    let folder = folder_with(&[("a.lam", "fac n = if n <= 1 then 1 else n * fac (n - 1)\nadd a b = 0\nsucc n = 0\n")]);
    let run = |arguments: &[&str]| descent(folder.path(), &[&["run", "a.lam"], arguments].concat(), "");
    assert_eq!(run(&["fac 6"]).stdout, "720\n");
    assert_eq!(run(&["--fuel", "20", "4000000000 * 4000000000 + 1"]).stdout, "16000000000000000001\n");
    assert_eq!(run(&["--by-name", "(λx. x * x) (2 + 3)"]).stdout, "25\n");
    assert_eq!(run(&["--normal-order", "λx. (λy. y * (y - (1 + 1))) (x + 1)"]).stdout, "λx. (x + 1) * (x + 1 - 2)\n");
    for (expression, cause) in [
        ("fac 21", "larger than 18446744073709551615"),
        ("1 / 0", "divides by 0"),
        ("1 + fac", "`+` needs built-in numbers, but gets a function"),
    ] {
        let ran = run(&[expression]);
        assert!(ran.stdout.is_empty() && ran.stderr.contains(cause), "{expression}: {}", ran.stderr);
    }
}

#[test]
fn a_file_has_the_same_report_alone_and_among_those_that_share_its_imports() {
    const COUNT: usize = 70;
    let text = |own: usize| {
        let other = (own + 1) % COUNT;
        let last = ["g = f7 2", "g n = g (f3 n)", "g = spare9", "g = nowhere"][own % 4];
        format!("import \"m{other}\"\nf{own} x = if iszero x then 0 else f{other} (pred x)\n{last}\n")
    };
    let mut files: Vec<(String, String)> = (0..COUNT).map(|own| (format!("m{own}.lam"), text(own))).collect();
    files.push(("spare.lam".into(), "spare9 = 9\n".into()));
    let folder = folder_with(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>());
    let check = |path: &str| descent(folder.path(), &["check", "--format", "json", path], "").json()["files"].take();
    let all = check(".");
    assert!(all.to_string().contains("`spare.lam` defines it"));
    for report in all.as_array().unwrap().iter().step_by(7) {
        assert_eq!(*report, check(report["path"].as_str().unwrap())[0]);
    }
}

#[test]
fn a_question_with_very_many_parameters_names_them() {
    let names: Vec<String> = (0..19_990).map(|index| format!("x{index}")).collect();
    let ran = piped(&["check", "-"], &format!("f = λ{}. (λy. y y) (λy. y y)", names.join(". λ")));
    assert!(ran.stdout.contains(&format!(" f {}", names[..30].join(" "))) && ran.stdout.contains("and 19985 more"));
}
