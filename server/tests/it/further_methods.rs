//! Programs that need one of the further methods, with parts changed at random, against the naive interpreter.

use std::collections::BTreeSet;

use lambda_descent::{ItemResult, Strategy, Verdict, check};

use crate::support::naive::choices::Choices;
use crate::support::witnesses::{endless_runs, false_witnesses};
use crate::support::{piped, seeded};

const NUMBERS: &[&str] = &["0", "1", "2", "3", "5"];
const LISTS: &[&str] =
    &["[]", "[0]", "[1]", "[0, 0]", "[0, 2]", "[2, 0]", "[1, 1]", "[2, 1, 0]", "[0, 1, 0]", "[1, 2, 1]"];
const TREES: &[&str] =
    &["L", "(N L L)", "(N (N L L) L)", "(N L (N L L))", "(N (N (N L L) L) L)", "(N (N L (N L L)) (N L L))"];
const FOLDS: &[&str] = &["nil", "(cons 0 nil)", "(cons 0 (cons 1 nil))"];
const TREE: &str = "L = λl n. l\nN a b = λl n. n a b\n";
const LAZY: &str = "-- descent: normal-order\n";

struct Method<'a> {
    /// It defines `f`. Of each `⟨a¦b⟩` the first is right.
    program: &'a str,
    /// For each parameter of `f`.
    samples: &'a [&'a [&'a str]],
    /// What the explanation of a proof by this method says.
    says: &'a str,
}

fn drawn(program: &str, choices: &mut Choices) -> String {
    let (mut text, holes) = (String::new(), program.matches('⟨').count());
    for (index, part) in program.split(['⟨', '⟩']).enumerate() {
        let options: Vec<&str> = part.split('¦').collect();
        let is_changed = index % 2 == 1 && choices.below(holes) < 2;
        text += if is_changed { choices.pick(&options[1..]) } else { options[0] };
    }
    text
}

/// The same loop, but only where a new first argument is 37. No witness is then found, so the methods get their turn.
fn behind_a_guard(text: &str) -> String {
    let text = format!("\n{text}");
    let (helpers, function) = text.rsplit_once("\nf ").unwrap();
    let (parameters, body) = function.split_once(" = ").unwrap();
    let body = body.replace(" f ", " f k ").replace("(f ", "(f k ");
    format!("{helpers}\nf k {parameters} = if k * k != 1369 then 0 else {body}")
}

fn result_of_f(text: &str) -> ItemResult {
    let report = check(text, Strategy::ByValue);
    assert!(report.diagnostics.iter().all(|diagnostic| diagnostic.code != "internal"), "{text}");
    let result = report.results.into_iter().find(|result| result.name.as_deref() == Some("f")).unwrap();
    assert_ne!(result.verdict, Verdict::Unchecked, "{text}");
    result
}

impl Method<'_> {
    fn agrees_with_the_naive_interpreter(&self) {
        let mut calls = vec!["f".to_owned()];
        for samples in self.samples {
            calls =
                calls.iter().flat_map(|call| samples.iter().map(move |sample| format!("{call} {sample}"))).collect();
        }
        let calls: Vec<&str> = calls.iter().map(String::as_str).collect();
        let programs: BTreeSet<String> =
            (0..seeded(30).cases).map(|index| drawn(self.program, &mut Choices::numbered(1, index.into()))).collect();
        let (mut reached, mut unproved) = (0, 0);
        for text in &programs {
            let result = result_of_f(text);
            if result.verdict == Verdict::Terminates {
                assert_eq!(endless_runs(text, &calls), Vec::<String>::new(), "{text}");
                reached += usize::from(piped(&["explain", "-", "f"], text).stdout.contains(self.says));
            } else {
                unproved += 1;
                let witnesses = Vec::from_iter(result.witness.as_deref());
                assert_eq!(false_witnesses(text, "", &witnesses), Vec::<String>::new(), "{text}");
                if result.verdict == Verdict::Diverges {
                    assert_ne!(result_of_f(&behind_a_guard(text)).verdict, Verdict::Terminates, "{text}");
                }
            }
        }
        println!("{} programs: {reached} proved by the method, {unproved} not proved", programs.len());
        assert!(reached >= 2 && unproved >= 2, "{reached} proved by the method, and {unproved} not proved");
    }
}

#[test]
fn weights() {
    let program = format!(
        "{TREE}join s t = s ⟨t¦(N t L)¦L⟩ (λa b. N ⟨a¦b¦L⟩ (join ⟨b¦a⟩ ⟨t¦s¦L⟩))
f t = t 0 (λl c. l (f ⟨c¦(join c L)¦(N c L)⟩) (λa b. f (N ⟨a¦b¦l¦c⟩ ⟨(N b c)¦(N a c)¦(join b c)¦(N l c)¦(N c b)⟩)))"
    );
    Method { program: &program, samples: &[TREES], says: "weighs" }.agrees_with_the_naive_interpreter();
}

#[test]
fn largest_elements() {
    let program = "upTo i n = if i ⟨>¦>=⟩ n then ⟨[]¦[n]¦[i]⟩ else cons ⟨i¦n¦(i + 1)¦(n - i)⟩ (upTo (i + ⟨1¦2⟩) n)
f n = if n ⟨== 0¦< 2¦== 1⟩ then 1 else foldr (λi s. s + f ⟨i¦(i - 1)¦(i + 1)¦(n - i)⟩) 0 (upTo ⟨0¦1⟩ ⟨(n - 1)¦n¦(n - 2)⟩)";
    Method { program, samples: &[NUMBERS], says: "largest element" }.agrees_with_the_naive_interpreter();
}

#[test]
fn membership() {
    let program = "least l = if isnil (tail l) then ⟨head l¦0¦head l + 1⟩ else let m = least (tail l) in
  if head l ⟨<¦>¦==⟩ m then ⟨head l¦m¦m - 1⟩ else ⟨m¦head l¦m + 1⟩
remove x l = l [] (λh t. if h ⟨==¦<=¦!=¦<⟩ x then ⟨t¦remove x t¦l⟩ else cons ⟨h¦x⟩ (remove ⟨x¦h⟩ t))
f l = if isnil l then [] else f (remove (least ⟨l¦(tail l)¦(cons 1 l)⟩) l)";
    Method { program, samples: &[LISTS], says: "element of" }.agrees_with_the_naive_interpreter();
}

#[test]
fn helpers_unfolded_under_a_guard() {
    let program = "skip l = l ⟨[]¦[0]¦[1]⟩ (λh t. if h ⟨== 0¦< 2¦!= 0¦== 1⟩ then ⟨skip t¦t¦cons h (skip t)⟩ else ⟨l¦t¦cons 0 t⟩)
f l = l 0 (λh t. if h ⟨== 0¦< 1¦< 2¦> 0⟩ then ⟨f (skip l)¦1 + f (skip l)¦f (skip (skip l))⟩ else f ⟨t¦(skip t)¦(skip l)⟩)";
    Method { program, samples: &[LISTS], says: "for one round" }.agrees_with_the_naive_interpreter();
}

#[test]
fn two_calls_at_a_time() {
    let program = "f a b = a ⟨0¦1⟩ (λx s. b ⟨0¦1⟩ (λy t.
  if x ⟨<=¦<¦>=¦!=⟩ y then f ⟨s¦t¦a⟩ ⟨b¦t¦a⟩ else f ⟨(cons 0 s)¦(cons y s)¦a⟩ ⟨(cons (3 * x) t)¦(cons (4 * x) t)¦b⟩))";
    Method { program, samples: &[LISTS, LISTS], says: "together with the next" }.agrees_with_the_naive_interpreter();
}

#[test]
fn dictionary_order() {
    let program = "sorted l = l true (λa t. t true (λb _. a ⟨<=¦<¦>=⟩ b && ⟨sorted t¦true⟩))
bubble l = l [] (λa t. t ⟨l¦[]¦[a + 1]⟩ (λb u.
  if a ⟨>¦>=¦<⟩ b then cons ⟨b¦a⟩ ⟨(bubble (cons a u))¦(cons a u)¦(cons a t)⟩ else cons a ⟨(bubble t)¦t⟩))
f l = if sorted l then l else f ⟨(bubble l)¦(bubble (bubble l))⟩";
    Method { program, samples: &[LISTS], says: "dictionary order" }.agrees_with_the_naive_interpreter();
}

#[test]
fn helpers_unfolded_for_their_function() {
    let program = "keep p l = foldr (λx r. if p x then cons x ⟨r¦(cons x r)⟩ else ⟨r¦[]¦cons 0 r⟩) ⟨[]¦[0]⟩ l
f l = let rest = keep (λx. x ⟨>¦<¦==⟩ head l) ⟨l¦(tail l)¦(cons 0 l)⟩ in
  if length rest ⟨==¦>=¦>⟩ length l then 0 else f ⟨rest¦(tail rest)¦(map succ rest)¦l⟩";
    Method { program, samples: &[LISTS], says: "length of l" }.agrees_with_the_naive_interpreter();
}

#[test]
fn lists_that_are_their_own_folds() {
    let program = format!(
        "{LAZY}nil = λc n. n
cons h t = λc n. c h (t c n)
null l = l (λh r. false) true
rest l = ⟨fst¦snd⟩ (l (λh p. (⟨snd p¦fst p¦cons h (fst p)⟩, cons h (⟨snd¦fst⟩ p))) (⟨nil¦cons 0 nil⟩, nil))
f l = null ⟨l¦(rest l)⟩ 0 (1 + f ⟨(rest l)¦(rest (rest l))¦(cons 0 (rest l))¦(rest (cons 0 l))⟩)"
    );
    Method { program: &program, samples: &[FOLDS], says: "`nil` and `cons`" }.agrees_with_the_naive_interpreter();
}

#[test]
fn folds_that_give_functions() {
    let program = format!(
        "{LAZY}nil = λc n. n
cons h t = λc n. c h (t c n)
null l = l (λh r. false) true
rest l = λc n. l (λh r g. ⟨g h (r c)¦g h (r g)¦g h (c h (r c))¦c h (r g)⟩) (λg. ⟨n¦g 0 n¦c 0 n⟩) ⟨(λh r. r)¦c¦(λh r. n)⟩
f l = null l 0 (1 + f ⟨(rest l)¦(rest (rest l))¦(rest (cons 0 l))⟩)"
    );
    Method { program: &program, samples: &[FOLDS], says: "`nil` and `cons`" }.agrees_with_the_naive_interpreter();
}

#[test]
fn consumers_of_streams() {
    let program = format!(
        "{LAZY}from n = (n, from (n + 1))
zeros = (0, zeros)
f n s = if ⟨n == 0¦n < 2¦fst s < n¦fst s > n⟩ then ⟨0¦fst s⟩ else fst s + f ⟨(n - 1)¦(n - 2)¦n¦(n - fst s)⟩ ⟨(snd s)¦(snd (snd s))¦s⟩"
    );
    Method { program: &program, samples: &[NUMBERS, &["(from 1)", "zeros"]], says: "endless stream" }
        .agrees_with_the_naive_interpreter();
}

#[test]
fn uses_of_endless_data() {
    let program = format!(
        "{LAZY}from n = cons n (from ⟨(n + 1)¦(n + 2)¦n¦(n - 1)⟩)
each g l = cons (g (head l)) (each g ⟨(tail l)¦l⟩)
below n l = l 0 (λh t. if h ⟨>=¦>¦==⟩ n then 0 else 1 + below ⟨n¦(n - 1)¦(n + 1)⟩ t)
f n = below n (each (λx. ⟨x + 1¦x + x¦0¦x⟩) (from ⟨0¦1¦n⟩))"
    );
    Method { program: &program, samples: &[&NUMBERS[..3]], says: "below" }.agrees_with_the_naive_interpreter();
}
