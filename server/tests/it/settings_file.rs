//! `descent.toml`, in the commands and in the editor.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::client::Client;
use crate::support::{descent, folder_with, strings};

/// It terminates by name, and diverges by value.
const LAZY: &str = "w = Y (λf. 0)\n";
const BY_NAME: &str = "strategy = \"by-name\"\n";

fn report(folder: &Path, arguments: &[&str]) -> Value {
    descent(folder, &[&["check", "--format", "json"], arguments].concat(), LAZY).json()["files"].take()
}

fn verdict(folder: &Path, arguments: &[&str]) -> Value {
    report(folder, arguments)[0]["results"][0]["verdict"].take()
}

fn uri(folder: &Path, name: &str) -> String {
    Url::from_file_path(folder.join(name)).unwrap().into()
}

#[test]
fn each_file_takes_the_nearest_settings_and_no_others() {
    let folder = folder_with(&[
        ("descent.toml", BY_NAME),
        ("a.lam", LAZY),
        ("deep/er/b.lam", LAZY),
        ("own/descent.toml", "# Nothing is inherited.\nbudget = 2\n"),
        ("own/c.lam", LAZY),
    ]);
    let files = report(folder.path(), &["a.lam", "deep", "own", "-"]);
    let verdicts = [0, 1, 2, 3].map(|index| files[index]["results"][0]["verdict"].clone());
    assert_eq!(verdicts, ["terminates", "terminates", "diverges", "terminates"]);
    assert_eq!(verdict(&folder.path().join("own"), &["../deep/er/b.lam"]), "terminates");
    assert_eq!(descent(folder.path(), &["run", "a.lam", "w"], "").stdout, "0\n");
    assert!(descent(folder.path(), &["explain", "a.lam"], "").stdout.to_lowercase().contains("terminates"));
}

#[test]
fn a_pragma_wins_over_a_flag_and_a_flag_over_the_settings() {
    let marked = format!("-- descent: by-name\n{LAZY}");
    let folder = folder_with(&[("descent.toml", BY_NAME), ("a.lam", LAZY), ("marked.lam", &marked)]);
    assert_eq!(verdict(folder.path(), &["--by-value", "a.lam"]), "diverges");
    assert_eq!(descent(folder.path(), &["run", "--by-value", "a.lam", "w"], "").status, 1);
    assert_eq!(verdict(folder.path(), &["--budget", "2", "a.lam"]), "terminates");
    assert_eq!(verdict(folder.path(), &["--by-value", "marked.lam"]), "terminates");

    let folder = folder_with(&[("descent.toml", "strategy = 'normal-order'"), ("a.lam", "check λx. Y id")]);
    assert_eq!(verdict(folder.path(), &["a.lam"]), "diverges");
    assert_eq!(verdict(folder.path(), &["--by-name", "a.lam"]), "terminates");
}

#[test]
fn the_budget_is_a_factor() {
    let program = "up n = if eq n 300 then up 0 else up (succ n)\ncheck up 0\n";
    let folder = folder_with(&[("descent.toml", "budget = 0.001"), ("a.lam", program)]);
    assert_eq!(report(folder.path(), &["a.lam"])[0]["results"][1]["verdict"], "unknown");
    assert_eq!(report(folder.path(), &["--budget", "1", "a.lam"])[0]["results"][1]["verdict"], "diverges");
}

#[test]
fn each_file_imports_first_what_the_settings_list() {
    let folder = folder_with(&[
        ("descent.toml", "imports = [\"lib/one.lam\", \"lib/two\"]"),
        ("lib/one.lam", "a = 1\nb = 1\nc = 1\nd = 1\n"),
        ("lib/two.lam", "b = succ a\n"),
        ("week/own.lam", "c = 3\n"),
        ("week/other.lam", "e = succ b\n"),
        ("week/main.lam", "import \"own\"\nimport \"other\"\nd = 4\n"),
    ]);
    let all = "cons a (cons b (cons c (cons d (cons e nil))))";
    assert_eq!(descent(folder.path(), &["run", "week/main.lam", all], "").stdout, "[1, 2, 3, 4, 3]\n");
    assert_eq!(descent(folder.path(), &["run", "-", "f"], "f = succ b").stdout, "3\n");
    assert_eq!(descent(folder.path(), &["check", "."], "").status, 0);
}

#[test]
fn a_listed_import_that_fails_is_traced_to_its_line() {
    let folder = folder_with(&[("descent.toml", "\nimports = ['gone']"), ("a.lam", "x = fromGone")]);
    let diagnostics = report(folder.path(), &["a.lam"])[0]["diagnostics"].take();
    assert_eq!(strings(&diagnostics, "code"), ["import"]);
    let message = strings(&diagnostics, "message")[0];
    assert!(message.contains("`gone`, from line 2 of") && message.contains("descent.toml"), "{message}");
}

#[test]
fn bad_settings_are_named_with_their_line_and_what_is_allowed() {
    let deep = format!("budget = {}", "[".repeat(100_000));
    for (text, line, allowed) in [
        (&b"strategy = true"[..], 1, "\"by-value\", \"by-name\" or \"normal-order\""),
        (b"\xef\xbb\xbf# lazy\r\nstrategy = 'lazy'\r\n", 2, "\"by-name\""),
        (b"budget = 0", 1, "above 0"),
        (b"budget = nan", 1, "above 0"),
        (b"budget = '2'", 1, "above 0"),
        (b"budget = 1979-05-27", 1, "above 0"),
        (b"budget = 2\nnumerals = ['Z']", 2, "two names"),
        (b"numerals = ['Z', 'S', 'T']", 1, "two names"),
        (b"numerals = ['Z z', '']", 1, "two names"),
        (b"imports = 'lib'", 1, "list of paths"),
        (b"imports = [1]", 1, "list of paths"),
        (b"\n\nstrategi = 'by-name'", 3, "`strategi` is not a key; the keys are `strategy`, `budget`, `numerals` and"),
        (b"budget = 1\n[descent]\nbudget = 2", 2, "`descent` is not a key"),
        (b"a.b.c = 1", 1, "`a` is not a key"),
        (b"budget = 1\nstrategy = by-name\n", 2, "not TOML"),
        (b"budget = 1\nbudget = 2\n", 2, "not TOML"),
        (b"strategy = \"by-name\nx\n", 1, "not TOML"),
        (b"imports = [\n", 1, "not TOML"),
        (deep.as_bytes(), 1, "not TOML"),
        (b"\n# \xff", 2, "UTF-8"),
    ] {
        let folder = folder_with(&[("a.lam", "x  =  1\n"), ("b.lam", "")]);
        fs::write(folder.path().join("descent.toml"), text).unwrap();
        let ran = descent(folder.path(), &["check", "."], "");
        assert_eq!((ran.status, ran.stderr.lines().count()), (2, 1), "{ran:?}");
        assert!(ran.stderr.starts_with(&format!("error: `descent.toml`, line {line}: ")), "{ran:?}");
        assert!(ran.stderr.contains(allowed), "{ran:?}");
    }
}

#[test]
fn every_command_refuses_bad_settings() {
    let folder = folder_with(&[
        ("bad/descent.toml", "strategy = 1"),
        ("bad/a.lam", "x  =  1\n"),
        ("user.lam", "import \"bad/a\""),
        ("odd/descent.toml/inside", ""),
        ("odd/a.lam", ""),
    ]);
    for arguments in
        [["explain", "bad/a.lam"], ["run", "bad/a.lam"], ["fmt", "bad"], ["check", "user.lam"], ["check", "odd"]]
    {
        let ran = descent(folder.path(), &arguments, "");
        assert!(ran.status == 2 && ran.stderr.contains("descent.toml`"), "{ran:?}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("bad/a.lam")).unwrap(), "x  =  1\n");
    assert_eq!(descent(&folder.path().join("bad"), &["fmt", "-"], "x  =  1").stdout, "x  =  1");
}

#[test]
fn the_editor_follows_the_settings_file_which_wins_over_its_own() {
    let folder = folder_with(&[("sub/a.lam", LAZY)]);
    let (uri, settings) = (uri(folder.path(), "sub/a.lam"), folder.path().join("descent.toml"));
    let mut client = Client::start(json!({"capabilities": {}, "initializationOptions": {"strategy": "by-name"}}));
    client.open(&uri, LAZY);
    let verdict = |client: &mut Client| client.verdicts(&uri)["results"][0]["verdict"].take();
    assert_eq!(verdict(&mut client), "terminates");

    // Nobody tells the server, or asks it.
    client.inbox.clear();
    fs::write(&settings, "strategy = 'by-value'").unwrap();
    client.take(|message| message["params"]["diagnostics"].to_string().contains("diverges"));
    assert_eq!(verdict(&mut client), "diverges");

    fs::write(&settings, "budget = 2").unwrap();
    assert_eq!(verdict(&mut client), "terminates");

    fs::write(&settings, "budget = 2\nstrategy = [").unwrap();
    let diagnostics = client.diagnostics(&uri);
    assert_eq!(strings(&diagnostics, "code"), ["settings"]);
    assert!(strings(&diagnostics, "message")[0].contains("descent.toml`, line 2"), "{diagnostics}");

    fs::remove_file(&settings).unwrap();
    assert_eq!(client.diagnostics(&uri), json!([]));
}

#[test]
fn the_editor_follows_listed_imports_and_numerals() {
    let folder = folder_with(&[("lib.lam", "Z0 a b = a\nS0 n a b = b n\n"), ("a.lam", "")]);
    let (uri, settings) = (uri(folder.path(), "a.lam"), folder.path().join("descent.toml"));
    let mut client = Client::plain();
    client.open(&uri, "x = S0\ny = succ 1\n");
    assert_eq!(strings(&client.diagnostics(&uri), "code"), ["unbound"]);
    fs::write(&settings, "imports = ['lib']").unwrap();
    assert_eq!(client.diagnostics(&uri), json!([]));
    fs::write(&settings, "imports = ['lib']\nnumerals = ['Z0', 'S0']").unwrap();
    assert_eq!(strings(&client.diagnostics(&uri), "code"), ["stuck"]);
    fs::write(folder.path().join("lib.lam"), "S0 n a b = b n\n").unwrap();
    assert_eq!(strings(&client.diagnostics(&uri), "code"), ["pragma"]);
}

#[test]
fn a_rename_reaches_the_files_that_import_through_the_settings() {
    let folder = folder_with(&[("descent.toml", "imports = ['lib']"), ("lib.lam", "one = 1"), ("a.lam", "x = one")]);
    let (library, user) = (uri(folder.path(), "lib.lam"), uri(folder.path(), "a.lam"));
    let mut client = Client::plain();
    client.open(&library, "one = 1");
    let params = json!({"textDocument": {"uri": library}, "position": {"line": 0, "character": 0}, "newName": "uno"});
    assert_eq!(client.request("textDocument/rename", params)["changes"][user][0]["newText"], "uno");
}
