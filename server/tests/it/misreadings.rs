//! Text of other languages: it is never read another way in silence, and its error says what to write.

use lambda_descent::format;

use crate::spellings::{assert_says, names, value};
use crate::support::piped;

/// A file, and a part of each of its diagnostics.
type Case = (&'static str, &'static [&'static str]);

#[track_caller]
fn assert_each(cases: &[Case]) {
    for (text, expected) in cases {
        assert_says(text, "", expected);
    }
}

/// The formatter must not hide a note either.
#[track_caller]
fn assert_notes(cases: &[Case]) {
    assert_each(cases);
    for (text, expected) in cases {
        assert_says(&format(text), "", expected);
    }
}

#[test]
fn a_directive_that_defines_is_a_comment_with_a_note() {
    assert_notes(&[
        ("#define W (\\x x x)\nW id", &["`#define` is a comment, so this does not define `W`"]),
        ("id 1\n# define W (λx. x x)", &["does not define `W`"]),
        ("#define F(x) x x\nid 1", &["write `F = …`"]),
        (":let W = id\nW id", &["`:let` is a comment"]),
        ("# define the sum (of two)\n#let a = 1\nid 1 #define it later", &[]),
    ]);
}

#[test]
fn a_backslash_does_not_continue_a_line() {
    assert_notes(&[("f = λx. \\\n  succ x", &["binds the first word of the next line"]), ("f = λx.\n  \\y. x", &[])]);
    assert_each(&[
        ("f = λx. \\\n  (succ x)", &["leave it out and indent that line"]),
        ("f x = succ \\\n  x", &["leave it out and indent that line"]),
        ("f = λacc. \\\nsucc acc", &["leave it out and indent that line"]),
    ]);
}

#[test]
fn lines_in_brackets_may_be_arguments() {
    const NOTE: &[&str] = &["If it is an argument of the term above, indent it"];
    assert_notes(&[
        ("(λf x. f x)\n(λy. y)\n(λz. z)", NOTE),
        ("(λn. n)\n-- Its argument.\n(succ 1)", NOTE),
        ("(K 1)\n(λy. y)", NOTE),
        ("K\n(1)", NOTE),
        ("main = (λf. f)\n(λy. y)", NOTE),
        ("(λf x. f x)\n\n(λy. y)", &[]),
        ("(add 1 2)\n(mul 2 3)", &[]),
        ("(λx. x) 1\n(λy. y) 2", &[]),
        ("(λx. x);\n(λy. y);", &[]),
        ("two = (succ 1)\n(pred two)", &[]),
    ]);
}

#[test]
fn const_defines_the_name_after_it() {
    let text = "const twice = f => x => f(f(x));\nvar down = n => if n == 0 then 7 else down(n - 1);\ntwice(down)(2);";
    assert_eq!(
        (names(text), value(text, "", "twice down 2")),
        (vec!["twice".into(), "down".into(), "check".into()], "7".into())
    );
    assert_eq!(names("const f = x => x\nf 1"), ["f", "check"]);
    assert_notes(&[
        ("const f = x => x\nf 1", &["`const` is read as `def`"]),
        ("const id = x => x", &["this defines `const`"]),
        ("const x y = x\nconst 1 2", &[]),
        ("const x = y => x", &[]),
        ("var n = λv a. v n", &[]),
    ]);
}

#[test]
fn a_run_of_letters_in_a_check_may_be_free_variables() {
    for (text, expected) in
        [("(λpqrs.ps)uvvu", "u u\n"), ("(λxy.yx) ab", "b a\n"), ("T = λxy.x\n(λx.xx)Tuv", "λy. v\n")]
    {
        assert_eq!(piped(&["run", "--normal-order", "-"], text).stdout, expected, "{text}");
    }
    assert_each(&[
        ("(λpqrs.ps)uvvu", &["one-letter variables", "`u` is not defined, so"]),
        ("(λx. x) plsu", &["`plsu` is not defined"]),
        ("T = λxy.x\nT plsu", &["one-letter variables", "`plsu` is not defined"]),
        ("(λxy.x)ZERO", &["one-letter variables", "`ZERO` is not defined"]),
    ]);
}

#[test]
fn an_operator_with_one_operand_is_no_section() {
    assert_notes(&[
        ("map (< 3) [1, 2]", &["so it is `λx. 3 < x`. For the other order, write `λx. x < 3`"]),
        ("map (- 1) [1, 2]", &["`(- 1)` is not Haskell's section"]),
        ("map (/(pred 3)) [1, 2]", &["write `λx. x / (pred 3)`"]),
        ("map (+ 1) (map (* 2) [(- 5 2), (-) 5 2])", &[]),
    ]);
    assert_eq!(value("", "", "(- 5) 2"), "3");
}

#[test]
fn a_name_of_symbols_and_letters_is_several() {
    assert_notes(&[
        ("+1 = λn. n", &["`+1` is not one name"]),
        ("1+ n = succ n", &["`1+` is not one name"]),
        ("church>int n = n succ 0", &["`church>int` is not one name"]),
        ("r = let *2 n = n in * 1 2", &["`*2` is not one name"]),
        ("+ a b = a", &[]),
    ]);
}

#[test]
fn a_negation_is_told_to_use_not() {
    assert_each(&[
        ("f l = !isnil l", &["write `not (isnil l)`"]),
        ("f l b = !isnil l && b", &["write `not (isnil l)`"]),
        ("f ok = K !ok 1", &["write `not ok`"]),
        ("f n = !(n < 1)", &["write `not (n < 1)`"]),
        ("f a b = a && ¬ b", &["write `not b`"]),
        ("f l = ~isnil l", &["write `not (isnil l)`"]),
    ]);
}

#[test]
fn a_colon_is_told_apart_by_what_follows_it() {
    assert_each(&[
        ("f l = 1 : l", &["write `cons 1 l`"]),
        ("f A B = A::B", &["write `cons A B`"]),
        ("A::B", &["free variable", "write `cons A B`"]),
        ("f l = 1 : 2 : []", &["write `cons first rest`"]),
        ("f x = (x : Nat)", &["type annotations"]),
        ("fac :: Int", &["type annotations"]),
        ("f :: Int -> Int", &["type annotations"]),
        ("f a = add :a 1", &["a name cannot start with `:`"]),
        ("f c = c ? 1 : 2", &["write `if c then a else b`"]),
    ]);
}

#[test]
fn a_foreign_form_is_named() {
    const WHERE: &[&str] = &["write `let x = a in e` for `e where x = a`"];
    const DATA: &[&str] = &["`data` declarations are not part of the language"];
    assert_each(&[
        ("f x = go x where go y = y", WHERE),
        ("f x = go x\n  where\n    go y = y\n    other = 1", WHERE),
        ("f x = go x where\ngo y = y", WHERE),
        ("f x = id x\nwhere id y = y", WHERE),
        ("go 1 where go y = y", WHERE),
        ("where p l = p l", &[]),
        ("data T = A | B", DATA),
        ("data L a\n  = Nil\n  | Cons a (L a)", DATA),
        ("data Unit = Unit'", DATA),
        ("type F = B -> C", &["this defines a function named `type`"]),
        ("data node = fst node", &[]),
        ("f l = case l of\n  nil -> 0", &["`case` and its patterns"]),
        ("f l = match l with | [] -> 0", &["`match` and its patterns"]),
        ("f a b = a | b", &["for \"or\", type `||`"]),
    ]);
}

#[test]
fn only_a_check_may_have_a_free_variable() {
    assert_each(&[
        ("G := λab.c", &["`c` is not defined. Only a check may have a free variable"]),
        ("f N = n", &["Did you mean `N`? Only a check"]),
    ]);
}

#[test]
fn a_sign_that_looks_like_an_operator_is_named() {
    assert_eq!(value("f n = n – 1", "", "f 5–2"), "2");
    assert_each(&[
        ("f n = n – 1", &["is read as a minus"]),
        ("f n = n — 1", &["for a minus, type `-`"]),
        ("f n = n ÷ 2", &["to divide, type `/`"]),
        ("f n = n !== 2", &["type `!=`"]),
        ("f l = l ++ l", &["write `append a b`"]),
    ]);
}

#[test]
fn a_body_at_the_left_edge_is_told_to_be_indented() {
    const INDENT: &[&str] = &["To go on there, indent it"];
    assert_each(&[
        ("fac num =\nif num == 0 then 1 else num * fac (num - 1)", INDENT),
        ("f = λacc.\nsucc acc", INDENT),
        ("f acc = if acc then 1 else\nid acc", INDENT),
        ("f acc = 1 +\nid acc", INDENT),
    ]);
    for text in ["f n =\ng n = n", "f n =\n\nid 1", "f n =\ncheck id 1"] {
        assert!(!piped(&["check", "-"], text).stdout.contains("indent"), "{text}");
    }
}
