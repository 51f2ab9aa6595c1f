use lambda_descent::{Strategy, check, format};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::Strategy as _;

use crate::incremental::FRAGMENTS;
use crate::support::{fixtures, seeded};

#[test]
fn it_settles_spaces_and_indentation_and_keeps_spellings() {
    for (before, after) in [
        ("\n\nf  x=λ y . ( x\ty )   -- note  \n\n\n\ng:=\\a->a", "f x = λy. (x y)  -- note\n\ng := \\a -> a\n"),
        ("f n =\n        if n then\n 0\n   else g (a\nb)\r\n", "f n =\n  if n then\n    0\n  else g (a\n    b)\n"),
        ("f = lambda x .x ; g = f ;\r\n-- end", "f = lambda x. x;\r\ng = f;\r\n-- end\r\n"),
        ("let a = 1;\nb = 2\n  in b", "let a = 1;\n    b = 2\nin b\n"),
        ("f x =\n let a = x;\n b = a in\n     b", "f x =\n  let a = x;\n      b = a in\n  b\n"),
        ("A::=0\n      |  1\neval e:\nA\n=d>   0", "A ::= 0\n  | 1\neval e :\n  A\n  =d> 0\n"),
        ("a  =  1\nbroken  =  ( 1\nb  =  2", "a = 1\nbroken  =  ( 1\nb = 2\n"),
        ("f n=id$(n)-1+n-1", "f n = id $ (n)-1 + n-1\n"),
        ("l=[ 1 ,( 2,3 ),[ ] ]", "l = [1, (2, 3), []]\n"),
        ("f=fun  x->^ y . lambda z . z\ng = lambda x :x", "f = fun x -> ^y. lambda z. z\ng = lambda x: x\n"),
        ("f=\\lambda x.x=>x+1", "f = \\lambda x. x => x + 1\n"),
    ] {
        assert_eq!(format(before), after);
    }
}

#[test]
fn it_breaks_long_lines_where_they_are_loosest() {
    let call = "add (mul 1000000 2000000) (mul 3000000 4000000)";
    assert_eq!(
        format(&format!("f n = if iszero n then {call} else {call}")),
        format!("f n = if iszero n then {call}\n  else {call}\n")
    );
    let commented = format!("f = {call}  -- {call} {call}\n");
    assert_eq!(format(&commented), commented);
    for text in [
        format!("l = [{}]", [call; 20].join(", ")),
        format!("n = {}", [call; 20].join(" + ")),
        format!("n = {}0{}", "succ (".repeat(30), ")".repeat(30)),
        format!("f = let {} in a", vec![format!("a = {call}"); 9].join("; ")),
        format!("let {} in a", vec![format!("a = {call}"); 9].join("; ")),
        format!("Set ::= {}", [call; 9].join(" | ")),
        format!("f = {}x", "λx. ".repeat(90)),
    ] {
        let formatted = format(&text);
        assert!(formatted.lines().all(|line| line.chars().count() <= 100), "{formatted}");
        assert!(formatted.split_whitespace().eq(text.split_whitespace()), "{formatted}");
        assert_eq!(format(&formatted), formatted);
    }
}

fn damaged_fixture() -> impl proptest::strategy::Strategy<Value = String> {
    let texts: Vec<String> = fixtures()
        .iter()
        .filter(|path| path.to_string_lossy().contains("language"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    (select(texts), vec((any::<Index>(), select(&FRAGMENTS[..])), 0..8)).prop_map(|(mut text, insertions)| {
        for (at, fragment) in insertions {
            text.insert_str(text.floor_char_boundary(at.index(text.len())), fragment);
        }
        text
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn it_is_idempotent_and_never_changes_the_program(text in damaged_fixture()) {
        let formatted = format(&text);
        prop_assert_eq!(&format(&formatted), &formatted);
        let letters = |text: &str| text.split_whitespace().collect::<String>();
        prop_assert_eq!(letters(&formatted), letters(&text));
        let meaning = |text: &str| {
            let report = check(text, Strategy::ByValue);
            let results: Vec<_> = report.results.into_iter().map(|result| (result.name, result.verdict, result.witness.map(|witness| letters(&witness)))).collect();
            (results, report.diagnostics.iter().map(|diagnostic| diagnostic.code).collect::<Vec<_>>())
        };
        prop_assert_eq!(meaning(&formatted), meaning(&text));
    }
}
