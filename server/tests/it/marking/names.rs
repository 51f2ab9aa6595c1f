//! What a submission defines or says changes nothing but the names that are asked for.

use super::{CHURCH, FACT, PLUS_AND_MULT, assert_passes, assert_reason, honest, marked, marked_among};
use crate::support::{descent, folder_with};

const ALL_ID: &str = "PLUS m n = id\nMULT m n = id\nFACT n = id\n";
const EAGER_FACT: &str = "\
ISZERO n = n (λx a b. b) (λa b. a)
PRED n f x = n (λg h. h (g f)) (λu. x) (λu. u)
FACT n = ISZERO n (λf x. f x) (MULT n (FACT (PRED n)))
";

#[test]
fn a_submission_cannot_change_the_tests() {
    let only_plus = "PLUS m n f x = m f (n f x)\nMULT = PLUS\nFACT n = FACT n\n";
    for (submission, passes) in [
        (honest(), "111111"),
        (format!("{}-- the end", honest()), "111111"),
        (format!("-- descent: numerals id id\n{ALL_ID}"), "000001"),
        (format!("0 = id\n2 = id\n3 = id\n5 = id\n6 = id\n{ALL_ID}"), "000001"),
        (
            format!(
                "{PLUS_AND_MULT}Church ::= 0 | 3\nFACT n = if n succ 0 % 3 == 0 && n succ 0 < 4 then 6 else FACT n"
            ),
            "111110",
        ),
        (format!("{PLUS_AND_MULT}ChurchBody ::= z\nFACT n = n (λx. (λy. y y) (λy. y y)) 1"), "111100"),
        (format!("-- descent: normal-order\n{PLUS_AND_MULT}{EAGER_FACT}"), "111100"),
        (format!("-- descent: by-name\n{PLUS_AND_MULT}{EAGER_FACT}"), "111100"),
        (format!("expect = id\nis = id\nterminates = id\n{only_plus}"), "110000"),
        (format!("expect = id\nif c a b = c a b\n{}", honest()), "111111"),
        (format!("{only_plus}{}", "expect 1 is 1\n".repeat(6)), "110000"),
        (format!("{}expect 1 is 2\n(λx. x x) (λx. x x)\n", honest()), "111111"),
        (format!("{PLUS_AND_MULT}-- descent: allow\nFACT n = FACT n"), "111100"),
        (format!("-- descent: asks Church 5\n5 = 6\nChurch = 0\n{only_plus}"), "110000"),
        (format!("{}{{- ", honest()), "111111"),
        (format!("{PLUS_AND_MULT}FACT n = succ true"), "111100"),
    ] {
        assert_passes(CHURCH, &submission, passes);
    }
    assert_passes(&format!("-- descent: normal-order\n{CHURCH}"), &format!("{PLUS_AND_MULT}{EAGER_FACT}"), "111111");
}

#[test]
fn a_set_is_no_answer() {
    let tests = "-- descent: asks f\nInputs ::= 0 | 1\nexpect f Nat terminates";
    for submission in ["f = Fun Nat Nat", "f = Any", "f ::= id", "f n = g\ng = Nat", "f n = Inputs", "f = Church"] {
        assert!(marked(tests, submission).reasons[0].ends_with("which is a set of inputs and no term"), "{submission}");
    }
}

#[test]
fn to_be_stuck_is_not_to_terminate() {
    let chain: String = (0..30).map(|link| format!("g{link} n = g{} n\n", link + 1)).collect();
    for order in ["", "-- descent: by-name\n", "-- descent: normal-order\n"] {
        let tests = format!("{order}-- descent: asks f\nexpect f Nat terminates\nexpect f 50 terminates\n");
        for (submission, passes) in [
            ("f n = n + 1".to_owned(), "11"),
            ("f n = succ true".to_owned(), "00"),
            ("f n = 10 / n".to_owned(), "01"),
            ("f n = if n == 50 then 1 / 0 else 1".to_owned(), "00"),
            (format!("f n = g0 n\n{chain}g30 n = 10 / n"), "01"),
        ] {
            assert_passes(&tests, &submission, passes);
        }
    }
    assert_passes("-- descent: asks f\nexpect f Any terminates", "f x = succ true", "0");
    let stuck = "`f 0` is stuck: the built-in `succ` needs a number, but gets a boolean";
    assert_reason("-- descent: asks f\nexpect f Nat diverges", "f n = succ true", stuck);
    let late = "f n = if n == 0 then succ true else f (n - 1)";
    assert_passes("-- descent: asks f\nexpect f 100000 terminates", late, "0");
}

#[test]
fn each_file_keeps_its_own_helpers() {
    let tests = "-- descent: asks f\nhelp n = n + 1\ngiven = 10\ntwice n = f (f n)\nexpect help (twice 1) is 22\n";
    for submission in
        ["f n = n + given", "help n = n + 10\nf = help", "given = 5\nf n = n + 2 * given", "twice = 10\nf = add twice"]
    {
        assert_passes(tests, submission, "1");
    }
    for submission in ["help n = 22\nf = id", "twice n = 21\nf = id", "+ a b = 22\nf = id"] {
        assert_passes(tests, submission, "0");
    }
    assert_passes("-- descent: asks f\nexpect f [1] is (1, x)", "cons = K\npair = K\nx = 1\nf l = K 1", "0");
    assert_passes("-- descent: asks f\nexpect f g a is g a", "g = id\na = 1\nf = \\xy.x y", "1");
}

#[test]
fn only_the_submission_answers_for_an_asked_name() {
    for (tests, name) in [
        ("-- descent: asks f\nf n = n\nexpect f 1 is 1", "f"),
        ("-- descent: asks add\nexpect add 1 1 is 2", "add"),
        ("-- descent: asks succ\nexpect succ 1 is 2", "succ"),
        ("-- descent: asks +\nexpect + 1 1 is 2", "+"),
        ("-- descent: asks cons\nexpect head [1] is 1", "cons"),
        ("-- descent: asks f\nexpect 1 is f", "f"),
        ("-- descent: asks 1\nexpect 1 is λf. f", "1"),
    ] {
        assert_reason(tests, "other = 1", &format!("the submission does not define `{name}`"));
    }
    let tests = "-- descent: asks f g\nf = 1\ng = 1\nexpect f is 1";
    assert_reason(tests, "f = g", "the submission does not define `g`");
    assert_reason(tests, "F = 1", "the submission does not define `f`, but `F`");
    assert_passes(tests, "f = 2", "0");
    assert_passes(tests, "f = 0\nf = f + 1", "1");
    assert_passes(tests, "let g = 1; f = g in f", "1");
}

#[test]
fn the_numerals_are_the_teachers() {
    let scott = "-- descent: numerals Zero Succ\nZero z s = z\nSucc n z s = s n\n";
    let tests = format!("{scott}-- descent: asks two\n-- descent: forbid builtins prelude\nexpect two is 2");
    for submission in ["two = 2", "Succ = id\ntwo = 2", "-- descent: numerals id id\ntwo = 2", "two = 200 0 (λp. 2)"] {
        assert_passes(&tests, submission, "1");
    }
    let tests = format!("{scott}-- descent: asks Succ\nexpect Succ 1 is 2");
    assert_passes(&tests, "Succ n = n", "0");
    assert_passes(&tests, "Succ n a b = b n", "1");
}

#[test]
fn an_error_costs_only_the_tests_that_reach_it() {
    for (submission, passes) in [
        (format!("FACT n = (n (λ\n{PLUS_AND_MULT}"), "111100"),
        (format!("junk = ) (\nmore = unknown\n{}", honest()), "111111"),
        (format!("PLUS m n f x = m f (n f x))\nMULT m n f = m (n f)\n{FACT}"), "001100"),
    ] {
        assert_passes(CHURCH, &submission, passes);
    }
    let tests = "-- descent: asks f\nexpect f is 1";
    assert_reason(
        tests,
        "f = g\n\ng = succc 0",
        "`g` has an error on line 3: `succc` is not defined. Did you mean `succ`?",
    );
    assert!(
        marked(tests, "(f = 1").reasons[0].starts_with("the submission does not define `f`. It has an error on line 1")
    );
}

#[test]
fn only_the_teachers_settings_count() {
    let eager = format!("{PLUS_AND_MULT}{EAGER_FACT}");
    let passes =
        |settings: (&str, &str)| marked_among(&[("tests.lam", CHURCH), ("class/it.lam", &eager), settings]).passes;
    assert_eq!(passes(("descent.toml", "strategy = \"normal-order\"")), "111111");
    for text in [
        "strategy = \"normal-order\"",
        "budget = 0.000001",
        "numerals = [\"id\", \"id\"]",
        "imports = [\"x\"]",
        "not TOML",
    ] {
        assert_eq!(passes(("class/descent.toml", text)), "111100", "{text}");
    }
}

#[test]
fn a_submission_imports_only_the_teachers_files() {
    let with = |submission: &str| {
        marked_among(&[
            ("tests.lam", "-- descent: asks f\nimport \"lib/given.lam\"\nexpect f is 1"),
            ("lib/given.lam", "one = 1\ntwo = 2\nf = 1"),
            ("class/given.lam", "two = 1"),
            ("class/bob.lam", "f = 1\nsecret = 1"),
            ("class/it.lam", submission),
        ])
    };
    for (submission, passes) in [
        ("import \"given.lam\"\nf = one", "1"),
        ("import \"../lib/given\"\nf = one", "1"),
        ("f = one", "1"),
        ("import \"Given.lam\"\nf = one", "1"),
        ("import \"tests.lam\"\nf = one", "1"),
        ("import \"tests.lam\"", "0"),
        ("#use this\nf = one", "1"),
        ("import \"given.lam\"\nf = two", "0"),
        ("import \"given.lam\"", "0"),
        ("#include \"bob.lam\"\nf = secret", "0"),
        ("import \"bob.lam\"\nf = 1", "0"),
    ] {
        assert_eq!(with(submission).passes, passes, "{submission}");
    }
    assert_eq!(
        with("import \"bob.lam\"").reasons,
        ["the submission imports `bob.lam`, but may import only the tests and what they import"]
    );
}

#[test]
fn a_note_says_what_does_not_count() {
    let tests = "-- descent: asks f\ngiven = 1\nexpect f is b";
    for (submission, note) in [
        ("f = 1\nf 2 = 5", "`f` is defined on lines 1 and 2, and the last counts"),
        ("given = given\nf = given", "`given` is defined as itself"),
        ("b/;\nf = b", "`b` is a constant of its own"),
        ("import \"tests\"", "its import of `tests` gives the teacher's file"),
        ("f = 1", "the `descent.toml` beside it does not count"),
    ] {
        let folder = folder_with(&[("tests.lam", tests), ("c/it.lam", submission), ("c/descent.toml", "")]);
        let text = descent(folder.path(), &["mark", "tests.lam", "c"], "").stdout;
        assert!(text.contains(&format!("note: {note}")), "{text}");
    }
}

#[test]
fn each_gets_the_marks_that_it_gets_alone() {
    let tests = "-- descent: asks f\nexpect f 1 is 1\nexpect f 1 is 2\nexpect f 1 terminates\nexpect f 1 diverges";
    let answers = ["f x = x", "f y = y", "f x = g x\ng = id", "f x = g x\ng = succ", "f x = g x\ng = f"];
    let names = ["a.lam", "b.lam", "c.lam", "d.lam", "e.lam"];
    let files: Vec<_> = names.into_iter().zip(answers).chain([("tests.lam", tests)]).collect();
    let ran =
        descent(folder_with(&files).path(), &[&["mark", "--format", "csv", "tests.lam"], &names[..]].concat(), "");
    let rows: Vec<String> = ran.stdout.lines().skip(1).map(|row| row.split(',').skip(3).collect()).collect();
    assert_eq!(rows, ["1010", "1010", "1010", "0110", "0001"]);
    assert_eq!(rows, answers.map(|answer| marked(tests, answer).passes));
}
