//! Programs as people type them. The readings that hold for a whole file need a file each, so they are here.

use lambda_descent::{Strategy, check, format};
use serde_json::json;

use crate::support::client::{Client, range};
use crate::support::{descent, each, folder_with};

/// Each diagnostic of `text` beside `lib.lam`, as its code and message.
pub fn said(text: &str, library: &str) -> Vec<String> {
    let folder = folder_with(&[("a.lam", text), ("lib.lam", library)]);
    let report = descent(folder.path(), &["check", "--format", "json", "a.lam"], "").json();
    let word = |diagnostic: &serde_json::Value| {
        format!("{}: {}", diagnostic["code"].as_str().unwrap(), diagnostic["message"].as_str().unwrap())
    };
    each(&report["files"][0]["diagnostics"]).map(word).collect()
}

#[track_caller]
pub fn assert_says(text: &str, library: &str, expected: &[&str]) {
    let said = said(text, library);
    let fits = said.len() == expected.len() && said.iter().zip(expected).all(|(said, part)| said.contains(part));
    assert!(fits, "{text}\n{said:#?}");
}

pub fn value(text: &str, library: &str, expression: &str) -> String {
    let folder = folder_with(&[("a.lam", text), ("lib.lam", library)]);
    let ran = descent(folder.path(), &["run", "a.lam", expression], "");
    assert_eq!(ran.status, 0, "{text}\n{expression}\n{ran:?}");
    ran.stdout.trim_end().into()
}

pub fn names(text: &str) -> Vec<String> {
    check(text, Strategy::ByValue).results.into_iter().map(|result| result.name.unwrap_or("check".into())).collect()
}

/// A file, an expression, its value there, and a part of each diagnostic of the file.
const READINGS: [(&str, &str, &str, &[&str]); 44] = [
    ("ap = (f) => (x) => y -> f x", "ap ((n) => n + 1) 1 0", "2", &[]),
    ("positive n = n!=0\nboth a b = let c = a!=0 in c && (b!=0)", "positive 1 && both 1 2", "true", &[]),
    ("f!=3\ng = let n!=4 in n! + f!", "g", "7", &[]),
    ("sq = fun n -> mul n n", "sq 3", "9", &[]),
    ("minus = fn a b => sub a b", "minus 5 3", "2", &[]),
    ("minus = lam a. flip lam b c. sub c b", "minus 0 5 3", "2", &[]),
    ("dup := & q . q q;", "dup (^x.7)", "7", &[]),
    ("k =\nfun a ->\n^b. [a]", "head (k 1 2)", "1", &[]),
    ("k=^a.^b.a", "k 1 2", "1", &[]),
    ("k = La.Lb.(a)", "k 1 2", "1", &["`La.` is read as λ"]),
    ("ap = f x -> f x", "ap (n => succ n) 1", "2", &[]),
    ("ap=f=>x=>f x", "ap (n->n) 1", "1", &[]),
    ("ap = f -> x -> f x", "ap (fn n => n) 1", "1", &[]),
    ("ap = lambda f: lambda x: f(x)", "ap (lambda n: succ(n)) 1", "2", &[]),
    ("k = \\lambda a. \\lambda b. a", "k (\\lambda n. n) 0 5", "5", &[]),
    ("Dup <- λq. q q\nOne ← 1", "Dup (K One)", "1", &[]),
    ("w != λq. q q\n0 != λq. 3", "w 0", "3", &["To compare, write `check a != b`"]),
    ("one = 1", "one != 2", "true", &[]),
    ("let one = 1 in\nlet two = succ one in\n-- The end.\n", "two", "2", &[]),
    ("l = map succ [1, 2]", "foldr add 0 (append l [] )", "5", &[]),
    ("cons h t = add h t\nnil = 100", "[1, 2]", "103", &[]),
    ("f cons = [1, 2]", "f K", "1", &[]),
    ("p = fst (3, 4)", "fst (snd (p, 5, 6))", "5", &[]),
    ("pair a b = sub a b", "(9, 5, 1)", "5", &[]),
    ("force k = k ()", "force (λ_. 1)", "1", &[]),
    ("z n = if n = 0 then 1 else if n=1 then 2 else 3", "if z 1 = 2 then z 0 else 9", "1", &[]),
    ("z n = if (n!=0) && let m = n in m = 2 then 1 else 0", "z 2", "1", &[]),
    ("z n =\n  if n = 0 then 1\nelse if n = 1 then 2\nelse 3", "z 1", "2", &[]),
    ("one = 1\n= := λa b. add a b", "(= one 2)", "3", &[]),
    ("f = λ=. (= 1 2)", "f add", "3", &[]),
    ("#on = λp q. q\nmain = #on 1 2 #a comment", "#on 0 main", "2", &["`#on` is read as one name"]),
    ("let #a = 1; #b = 2 in add #a #b", "#b", "2", &["`#a` is read as one name"]),
    ("#on = λfirst second.\n  second", "#on 1 2", "2", &["`#on` is read as one name"]),
    ("$on = λp q. q\n$off = $on $on", "$off 5", "5", &["`$on` is read as one name"]),
    ("$one=1\ntwo=$one+1", "pred $ two", "1", &["`$one` is read as one name"]),
    ("rec down n = if iszero n then 7 else down (pred n)\ndown 1", "down 2", "7", &["`rec` is read as `def`"]),
    ("val one = 1\nfun next n = add one n\ninc = fun n -> next n", "inc 1", "2", &["`val` is read as `def`"]),
    ("println add 1 2\nprint (add 1 2)\nassert true", "print_num add 1 2", "3", &["`println` is not defined"]),
    // What is defined or bound keeps its meaning.
    ("fn a b c = c\n=> = 0\nr = fn 1 => 3", "r", "3", &[]),
    ("w a b = b\n<- = 0\n!= = 0\nw <- 1\nw != 2", "w <- 4", "4", &["reading"]),
    ("print n = succ n\nprint 1", "print 1", "2", &[]),
    ("k = λa.Lb.Lb", "k 1 2", "2", &["one more variable"]),
    ("$id = λx. x\nr = $id 1", "r", "1", &["this defines `$`"]),
    ("rec f x = x\nr = rec 1 2", "r", "2", &["this defines `rec`"]),
];

#[test]
fn each_spelling_has_its_value_and_its_notes() {
    for (text, expression, expected, notes) in READINGS {
        assert_says(text, "", notes);
        assert_eq!(value(text, "", expression), expected, "{text}");
    }
}

#[test]
fn formatting_keeps_each_spelling() {
    let letters = |text: &str| text.split_whitespace().collect::<String>();
    for (text, expression, expected, notes) in READINGS {
        let formatted = format(text);
        assert!(formatted.ends_with('\n'), "{text} was left as it is");
        assert_eq!((letters(&formatted), &format(&formatted)), (letters(text), &formatted));
        assert_says(&formatted, "", notes);
        assert_eq!(value(&formatted, "", expression), expected, "{formatted}");
    }
}

#[test]
fn a_word_that_an_import_defines_keeps_its_meaning() {
    let library = "fn a b c = c\n=> = 0\nprint n = succ n\non = 5\ndown = 6";
    for (text, expression, expected) in [
        ("r = fn 1 => 3", "fn r => 4", "4"),
        ("print 1", "print 1", "2"),
        ("$on = λx. on\nr = $on 1", "r", "5"),
        ("val down = 1\nr = down", "r", "6"),
    ] {
        let text = format!("import \"lib\"\n{text}");
        assert!(said(&text, library).iter().all(|said| said.contains("reading: ") && !said.contains("is read as")));
        assert_eq!(value(&text, library, expression), expected, "{text}");
    }
}

#[test]
fn doubtful_text_keeps_its_meaning_and_gets_a_note() {
    let cases: [(&str, &[&str], &[&str]); 14] = [
        ("#on = λp q. q\n#two = #on 1 2", &[], &["`#on = …` looks like a definition"]),
        ("#on = 1\nb = K 2 #on", &["b"], &["looks like a definition", "`#on` starts a comment here"]),
        ("# on = 1\nb = 2 #on", &["b"], &[]),
        ("$on = λp q. q", &["$"], &["this defines `$`, with the parameter `on`"]),
        ("$0 = 1\n$true = 2", &["$", "$"], &["this defines `$`", "duplicate"]),
        ("rec spin n = spin n", &["rec"], &["this defines `rec`"]),
        ("define two = 2", &["define"], &["this defines `define`"]),
        ("x <+> y = add x y", &["x"], &["write `<+> x y = …`", "stuck"]),
        ("tri 0 = 0\ntri k = 1", &["tri", "tri"], &["`0` is a parameter's name here", "duplicate"]),
        ("neg true = false\nneg false = true", &["neg", "neg"], &["`true` is a parameter's name", "duplicate"]),
        ("w = λx. x x\nw w;", &["w"], &["its inputs were not found", "this line continues the one above"]),
        ("a = (K\n1\n);\nb =\nlet c = a\na in\nif c then\n1\nelse 2;", &["a", "b"], &["stuck"]),
        (":l base\n:ps plus 1 2", &[], &["this file has no items"]),
        ("-- Nothing yet.", &[], &[]),
    ];
    for (text, items, notes) in cases {
        assert_eq!(names(text), items, "{text}");
        assert_says(text, "", notes);
        assert_says(&format(text), "", notes);
    }
}

#[test]
fn an_open_let_has_no_check_and_must_end_the_file() {
    assert_eq!(names("let one = 1 in\nlet two = 2; three = 3 in"), ["one", "two", "three"]);
    assert_says("let one = 1 in\ntwo = 2", "", &["an expression must follow `in`"]);
    assert_says("f = let one = 1 in", "", &["an expression must follow `in`"]);
}

#[test]
fn one_letter_variables_come_before_free_ones() {
    assert_says("(λfx. f x) succ 1", "", &["one-letter variables"]);
    assert_says("(λfx. f x) g a", "", &["one-letter variables", "`g` is not defined, so"]);
}

#[test]
fn the_file_beside_it_that_defines_a_name_is_offered() {
    let (text, library) = ("-- Its comment.\nno = Not yes\n", "yes = true\nNot b = not b");
    let help = "`lib.lam` defines it; add `import \"lib.lam\"`";
    assert_says(text, library, &[help, help]);
    assert!(!said("no = Nor", "-- Nor\nf Nor = Nor")[0].contains("lib.lam"));

    let folder = folder_with(&[("lib.lam", library)]);
    let uri = tower_lsp::lsp_types::Url::from_file_path(folder.path().canonicalize().unwrap().join("a.lam")).unwrap();
    let actions = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}});
    let mut client = Client::start(json!({"capabilities": {"textDocument": {"codeAction": actions}}}));
    client.open(uri.as_str(), text);
    client.verdicts(uri.as_str());
    let question =
        json!({"textDocument": {"uri": uri}, "range": range((1, 6), (1, 6)), "context": {"diagnostics": []}});
    let edits = &client.request("textDocument/codeAction", question)[0]["edit"]["changes"][uri.as_str()];
    assert_eq!(*edits, json!([{"range": range((0, 0), (0, 0)), "newText": "import \"lib.lam\"\n"}]));
    assert_says(&format!("import \"lib.lam\"\n{text}"), library, &[]);
}
