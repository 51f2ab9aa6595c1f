//! `-- descent: numerals ZERO SUCC`, and the key of the same name.

use serde_json::{Value, json};

use crate::support::client::{Client, range};
use crate::support::{descent, each, folder_with, piped, strings};

const PRAGMA: &str = "-- descent: numerals Z0 S0\n";
/// `00` is the built-in number.
const SCOTT: &str = "\
Z0 a b = a
S0 n a b = b n
isZ n = n true (λp. false)
size n = n 00 (λp. succ (size p))
";

fn value(program: &str, expression: &str) -> String {
    let ran = piped(&["run", "-", expression], program);
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""), "{expression}");
    ran.stdout.trim_end().into()
}

fn checked(program: &str) -> Value {
    piped(&["check", "--format", "json", "-"], program).json()["files"][0].take()
}

#[test]
fn a_numeral_is_the_successor_applied_to_zero() {
    for order in ["", "-- descent: by-name\n", "-- descent: normal-order\n"] {
        let program = format!("{order}{PRAGMA}{SCOTT}three = 3\nhides Z0 S0 = 2\n7 = Z0\n");
        for (expression, expected) in [
            ("isZ 0", "true"),
            ("isZ 1", "false"),
            ("size three", "3"),
            ("size (hides id id)", "2"),
            ("size 7", "0"),
            ("size 100", "100"),
            ("size 101", "101"),
            ("length (cons 5 nil)", "1"),
        ] {
            assert_eq!(value(&program, expression), expected, "{order}{expression}");
        }
    }
}

#[test]
fn the_pragma_may_stand_anywhere_and_name_anything_in_scope() {
    for pragma in ["# descent: numerals szero ssucc", "{- descent: numerals Z0, S0 as in the book -}"] {
        assert_eq!(value(&format!("{SCOTT}{pragma}\n"), "size 4"), "4");
    }
    assert_eq!(value(&format!("-- descent: numerals Z0 S0 by-name\n{SCOTT}"), "K (size 2) (Y id)"), "2");
    assert_eq!(value("-- descent: numerals 10 succ\n", "2"), "12");
    // Here the word has always begun a reason.
    assert_eq!(value(&format!("-- descent: allow numerals Z0 S0\n{SCOTT}"), "succ 2"), "3");
}

#[test]
fn each_file_keeps_its_own_numerals() {
    let folder = folder_with(&[
        ("plain.lam", "two = 2\n"),
        ("scott.lam", &format!("{PRAGMA}{SCOTT}import \"plain\"\nthree = 3\n")),
        ("user.lam", "import \"scott\"\n"),
        ("set/descent.toml", "numerals = ['Z0', 'S0']\nimports = ['../scott']"),
        ("set/a.lam", "four = 4\n"),
        ("set/out.lam", "-- descent: numerals 0 succ\nimport \"a\"\n"),
    ]);
    for (file, expression, expected) in [
        ("scott.lam", "add two (size 1)", "3\n"),
        ("user.lam", "add 1 (size three)", "4\n"),
        ("set/a.lam", "add (size four) (size 1)", "5\n"),
        ("set/out.lam", "add (size four) 2", "6\n"),
    ] {
        let ran = descent(folder.path(), &["run", file, expression], "");
        assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), (expected, ""), "{file}");
    }
}

#[test]
fn a_pragma_that_cannot_be_followed_is_a_warning() {
    for (pragma, column, said) in [
        ("-- descent: numerals Z0 Next", 25, "`Next` is not defined"),
        ("-- descent: numerals List S0", 22, "`List` is a set of inputs"),
        ("-- descent: numerals Z0", 1, "needs two names"),
        ("-- descent: numerals 0 succ\n-- descent: numerals Z0 S0", 22, "an earlier `numerals`"),
    ] {
        let program = format!("{pragma}\nZ0 a b = a\nS0 n a b = b n\nx = succ 1\n");
        let diagnostics = checked(&program)["diagnostics"].take();
        assert_eq!(strings(&diagnostics, "code"), ["pragma"], "{pragma}");
        assert_eq!(json!([diagnostics[0]["severity"], diagnostics[0]["column"]]), json!(["warning", column]));
        assert!(strings(&diagnostics, "message")[0].contains(said), "{diagnostics}");
    }
    let ran = piped(&["run", "-", "succ 1"], "-- descent: numerals nil Next");
    assert!(ran.stdout == "2\n" && ran.stderr.contains("`Next` is not defined"), "{ran:?}");
}

#[test]
fn a_huge_numeral_is_an_error_and_a_large_one_costs_nothing_until_it_is_used() {
    for numeral in ["1000001", "18446744073709551615", "99999999999999999999999"] {
        let diagnostics = checked(&format!("{PRAGMA}{SCOTT}x = {numeral}\n"))["diagnostics"].take();
        assert_eq!(strings(&diagnostics, "code"), ["limit"]);
        let ran = piped(&["run", "-", numeral], &format!("{PRAGMA}{SCOTT}"));
        assert!(ran.status == 1 && ran.stderr.contains("larger than 1000000"), "{ran:?}");
    }
    assert_eq!(value(&format!("-- descent: by-name\n{PRAGMA}{SCOTT}"), "isZ 1000000"), "false");
}

#[test]
fn witnesses_still_paste_and_diverge() {
    let loops = "\
down n = if iszero n then 0 else down n
stay n = n 0 (λp. stay n)
check stay 2
check stay 500
";
    let program = format!("{PRAGMA}{SCOTT}{loops}");
    let report = checked(&program);
    let witnesses: Vec<&str> = each(&report["results"]).filter_map(|result| result["witness"].as_str()).collect();
    assert!(witnesses.len() >= 3 && witnesses[0].starts_with("down 01"), "{report}");
    for witness in witnesses {
        let pasted = checked(&format!("{program}{witness}\n"));
        assert_eq!(each(&pasted["results"]).last().unwrap()["verdict"], "diverges", "{witness}");
    }
}

#[test]
fn the_editor_follows_the_pragma_and_renames_its_names() {
    const URI: &str = "untitled:a";
    let mut client = Client::plain();
    client.open(URI, "Z0 a b = a\nS0 n a b = b n\nx = succ 1\n");
    assert_eq!(client.diagnostics(URI), json!([]));
    client.change(URI, 2, json!({"range": range((0, 0), (0, 0)), "text": PRAGMA}));
    assert_eq!(strings(&client.diagnostics(URI), "code"), ["stuck"]);

    let params = json!({"textDocument": {"uri": URI}, "position": {"line": 1, "character": 0}, "newName": "Nought"});
    let edits = client.request("textDocument/rename", params)["changes"][URI].take();
    assert_eq!(json!([edits[0]["range"], edits[1]["range"]]), json!([range((0, 21), (0, 23)), range((1, 0), (1, 2))]));

    client.change(URI, 3, json!({"range": range((0, 0), (1, 0)), "text": ""}));
    assert_eq!(client.diagnostics(URI), json!([]));
}

#[test]
fn a_word_that_starts_items_yields_to_its_definition_in_an_expression() {
    for word in ["import", "include", "use", "check", "def"] {
        let program = format!("{word} = λn. succ n\ntwo = 2\n");
        for expression in [format!("{word} 2"), format!(" {word} two -- why"), format!("{word} ({word} 1)")] {
            assert_eq!(value(&program, &expression), "3");
        }
    }
    assert_eq!(value("", "check 2"), "2");
    assert_eq!(piped(&["run", "-", "import lib"], "").status, 2);
}
