//! The inputs that are inferred, for each kind of data and each rule of docs/verdicts.md.

use serde_json::Value;

use crate::support::{each, piped, strings};

const LAZY: &str = "-- descent: normal-order\n";
const TERMS: &str = "V i = λv l a. v i\nL b = λv l a. l b\nA f x = λv l a. a f x\n";
const LINKS: &str = "Y = λf. (λx. f (x x)) (λx. f (x x))\nLink = λh t s. s h t\nEnd = λs a b. a\n\
                     Done = λl. l (λh t a b. b)\nHd = λl. l (λa b. a)\nTl = λl. l (λa b. b)\n";

fn report(text: &str) -> Value {
    piped(&["check", "--format", "json", "-"], text).json()["files"][0].take()
}

fn result_of_f(report: &Value) -> &Value {
    each(&report["results"]).find(|result| result["name"] == "f").unwrap()
}

/// "question: verdict" for `f`, and its witness if it has one.
fn answer(text: &str) -> String {
    let report = report(text);
    let result = result_of_f(&report);
    let witness = result["witness"].as_str().map(|witness| format!(" on {witness}")).unwrap_or_default();
    format!("{}: {}{witness}", result["question"].as_str().unwrap(), result["verdict"].as_str().unwrap())
}

/// Each answer is also the one that its `check_line` gets.
fn assert_answers(rows: &[(&str, &str)]) {
    for &(text, expected) in rows {
        assert_eq!(answer(text), expected, "{text}");
        let inferred = report(text);
        let declared = report(&format!("{text}\n{}", result_of_f(&inferred)["check_line"].as_str().unwrap()));
        assert_eq!(result_of_f(&declared)["verdict"], result_of_f(&inferred)["verdict"], "{text}");
    }
}

fn assert_hinted(text: &str, part: &str) {
    let report = report(text);
    let own = each(&report["diagnostics"]).find(|found| found["message"].as_str().unwrap().starts_with("`f` may not"));
    let own = own.unwrap_or_else(|| panic!("{text}\n{report}"));
    assert_eq!((&result_of_f(&report)["verdict"], &own["severity"]), (&"unknown".into(), &"hint".into()), "{text}");
    assert!(own["message"].as_str().unwrap().contains(part), "{own}");
}

#[test]
fn an_accessor_says_what_its_argument_is() {
    assert_answers(&[
        ("f l n = if isnil l then n else f (tail l) (n + 1)", "f {nil | cons Any …} Nat: terminates"),
        ("f n l = if n == 0 then l else f (n - 1) (tail l)", "f Nat {nil | cons Any …}: terminates"),
        (
            "f g z l = if isnil l then z else f g (g z (head l)) (tail l)",
            "f (Fun Any (Fun Any Any)) Any {nil | cons Any …}: terminates",
        ),
        ("f x l = if isnil l then false else head l == x || f x (tail l)", "f Nat List: terminates"),
    ]);
}

#[test]
fn the_handlers_choose_the_family() {
    let twins = "Num n = λa b c. a n\nNeg e = λa b c. b e\nAdd x y = λa b c. c x y\n\
                 Push n = λa b c. a n\nPop = λa b c. b\nSwap = λa b c. c\n";
    let order = "LT = λa b c. a\nEQ = λa b c. b\nGT = λa b c. c\n";
    assert_answers(&[
        (&format!("{TERMS}f t = t (λ_. (t, 0)) (λ_. (t, 0)) (λg x. f g)"), "f {V Any | L Any | A … Any}: terminates"),
        (&format!("{twins}f e = e (λn. n) (λx. f x) (λx y. f x + f y)"), "f {Num Nat | Neg … | Add … …}: terminates"),
        (&format!("{order}f e = e 0 (f (e EQ GT LT)) 1"), "f {LT | EQ | GT}: diverges on f LT"),
        (
            "Tip = λt b. t\nBranch x ks = λt b. b x ks\nf t = t 1 (λx ks. foldr (λk n. f k + n) 1 ks)",
            "f {Tip | Branch Any {nil | cons Branch… …}}: terminates",
        ),
        ("No = λn y. n ()\nMore t = λn y. y t\nf t = t (λ_. 0) (λr. 1 + f r)", "f {No | More …}: terminates"),
    ]);
}

#[test]
fn data_may_be_made_of_pairs() {
    let tagged = "pair = λa b s. s a b\nn0 = λf x. x\nn1 = λf x. f x\n\
                  match = λv a b. v (λtag fields. tag (K (fields b)) a)\n\
                  Nil = pair n0 I\nCons = λh t. pair n1 (λk. k h t)\n";
    assert_answers(&[
        (
            "f t = if fst t == 0 then 1 else f (fst (snd t)) + f (snd (snd t))",
            "f {(pair 0) Any | (pair 1) {pair …1 …1}}: terminates",
        ),
        (&format!("{LAZY}{LINKS}f l = Done l 0 (1 + f (Tl l))"), "f {End | Link Any …}: terminates"),
        (
            &format!("{LAZY}{tagged}f g l = match l Nil (λh t. Cons (g h) (f g t))"),
            "f (Fun Any Any) {Nil | Cons Any …}: terminates",
        ),
        (
            &format!("{LAZY}f l = l (λh t _. λk. k h (f t)) (λa b. b)"),
            "f {(λx x1. x1) | (λx x1 x2. x2 x x1) Any …}: terminates",
        ),
    ]);
}

#[test]
fn the_first_part_of_a_pair_is_no_boolean_for_being_given_a_selector() {
    let numerals = "TRUE = λa b. a\nFALSE = λa b. b\nPAIR = λa b s. s a b\nFST = λp. p TRUE\nSND = λp. p FALSE\n\
                    NIL = λx. TRUE\nNULL = λp. p (λx y. FALSE)\nSUCC = λn f x. f (n f x)\n\
                    PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)\nLEQ = λm n. n PRED m (λx. FALSE) TRUE\n";
    assert_answers(&[(
        &format!("{LAZY}{numerals}f k l = NULL l FALSE (LEQ k (FST (FST l)) (SND (FST l)) (f k (SND l)))"),
        "f Church {NIL | PAIR {PAIR Church Any} …}: terminates",
    )]);
}

#[test]
fn a_part_that_nothing_looks_into_is_any_value() {
    assert_answers(&[("f l = l 0 (λh t. if isnil t then h else f t)", "f {nil | cons Any …}: terminates")]);
}

#[test]
fn a_slip_does_not_move_the_question() {
    assert_answers(&[
        ("f l = l 0 (λh t. if h < 0 then f t else h + f l)", "f List: diverges on f [0]"),
        ("s l = l 0 (λh t. if h < 0 then s t else h + s l)\nf l = s l", "f List: diverges on f [0]"),
        ("f x l = l false (λh t. if h == x then l else f x (cons h t))", "f Nat List: diverges on f 0 [1]"),
        ("f n = if n < 0 then [n] else append (f (n / 10)) [n]", "f Nat: diverges on f 0"),
    ]);
    let slip = format!("{LAZY}{LINKS}f = λg e whole. Y (λgo l. Done l e (g (Hd l) (go (Tl whole)))) whole");
    assert!(answer(&slip).ends_with("(Link 0 (Link 0 End))"), "{}", answer(&slip));
}

#[test]
fn the_files_own_calls_overrule_a_tick() {
    let length = "f l = l 0 (λh t. 1 + f t)\n";
    assert_hinted(&format!("{length}check f 5"), "it is given another one, `5` in line 2");
    assert_hinted(&format!("{LAZY}{length}ones = cons 1 ones\ncheck f ones"), "it loops for `f ones` in line 4");
    for harmless in ["expect f [true, (1, 2)] is 2", "check f 5\ncheck f List"] {
        assert!(answer(&format!("{length}{harmless}")).ends_with(": terminates"), "{harmless}");
    }
}

#[test]
fn giving_up_is_said() {
    let folds = "nil = λc n. n\ncons = λh t c n. c h (t c n)\n";
    assert_hinted("f l = l 0 (λh t. h + f h)", "uses a value in a way that does not agree with the rest");
    assert_hinted(&format!("{LAZY}f n s = if n == 0 then s else f (n - 1) (snd s)"), "only endless data");
    assert_hinted(&format!("{folds}f l = l (λh r. f r) 0"), "its own fold");
    assert_hinted(&format!("{LAZY}f g s = (s (fst s), f g (snd s))"), "its inputs were not found");
}

#[test]
fn a_stream_is_written_down_as_a_function_of_the_position() {
    let text = format!("{LAZY}f n s = if n == 0 then fst s else f (n - 1) (snd s)\n");
    assert_eq!(answer(&text), "f Nat {pair Any …}: terminates");
    let line = report(&text)["results"][0]["check_line"].as_str().unwrap().to_owned();
    assert_eq!(report(&(text + &line))["results"][1]["verdict"], "terminates", "{line}");
}

#[test]
fn a_test_that_looks_like_a_tagged_pair_is_no_constructor() {
    let text = format!(
        "{LAZY}zero = λn. n (λx a b. b) (λa b. a)
ONE x = (λa b c d. a, x)\nTWO x = (λa b c d. b, x)\nMORE x = (λa b c d. c, x)\nBOTH x y = (λa b c d. d, (x, y))
f e = fst e 1 2 (f (snd e)) (f (fst (snd e)) + f (snd (snd e)))"
    );
    assert_eq!(answer(&text), "f {ONE Any | TWO Any | MORE … | BOTH … …}: terminates");
}

#[test]
fn by_name_an_endless_result_gets_no_tick() {
    let copy = "-- descent: by-name\nf l = l nil (λh t. cons h (f t))";
    assert_eq!(answer(copy), "f {nil | cons Any …}: terminates");
    assert_hinted(&copy.replace("f t", "f l"), "its result goes on for ever");
}

#[test]
fn the_answer_is_the_same_at_any_size() {
    let words = |count: usize, word: &dyn Fn(usize) -> String| (0..count).map(word).collect::<Vec<_>>().join(" ");
    for size in [3, 7, 50] {
        let (handlers, fields) = (words(size, &|at| format!("c{at}")), words(size, &|at| format!("x{at}")));
        let unrelated: String = (0..10 * size).map(|at| format!("u{at} x y = y x x\n")).collect();
        let constructors: String = (0..size).map(|at| format!("C{at} r = λ{handlers} e. c{at} r\n")).collect();
        let arms = words(size - 1, &|_| "(λr. f r)".into());
        let longer = words(size, &|at| format!("(cons (head l) x{at})"));
        let rest = words(size - 1, &|at| format!("x{}", at + 1));
        for (text, step, slip) in [
            (format!("{unrelated}{constructors}E = λ{handlers} e. e\nf t = t {arms} (λr. f STEP) 0"), "r", "t"),
            (
                format!("R {fields} = λk. k {fields}\nf r = r (λ{fields}. if x0 == 0 then 0 else f (R STEP {rest}))"),
                "(x0 - 1)",
                "x0",
            ),
            (format!("f l {fields} = if isnil l then x0 else f STEP {longer}"), "(tail l)", "l"),
        ] {
            assert!(answer(&text.replace("STEP", step)).ends_with(": terminates"), "{size}: {text}");
            assert!(answer(&text.replace("STEP", slip)).contains(": diverges on f "), "{size}: {text}");
        }
    }
}

#[test]
fn a_table_shows_large_data_by_its_constructors() {
    let text = format!("{TERMS}f ts = ts 0 (λt r. t (λi. i + f r) (λb. f r) (λg x. f r))");
    let whole = "f {nil | cons {V Nat | L Any | A Any Any} …}";
    assert_eq!(answer(&text), format!("{whole}: terminates"));
    assert!(piped(&["check", "-"], &text).stdout.contains("f {nil | cons {V | L | A} …}  "));
    let explained = piped(&["explain", "-", "f"], &text).stdout;
    let lines = "Lists ::= nil | cons Data Lists\nData ::= V Nat | L Any | A Any Any\ncheck f Lists";
    assert!(explained.contains(whole) && explained.trim_end().ends_with(lines), "{explained}");
    assert_eq!(strings(&report(&format!("{text}\n{lines}"))["diagnostics"], "code"), [""; 0]);
}

#[test]
fn sets_that_are_tied_for_a_reader_hold_no_function_of_itself() {
    let heap = "empty = λe n. e\nnode = λrank x a b. λe n. n rank x b b\n\
                f = Z λmerge g h. g h λr x a b. h g λs y c d. if x <= y then node 0 x (merge h b) a else merge h g";
    assert!(!answer(heap).ends_with(": terminates"));
}

#[test]
fn a_long_chain_below_a_fixpoint_does_not_change_its_question() {
    let chain: String = (1..30).map(|link| format!("same{link} x = same{} x\n", link - 1)).collect();
    let looping = "f = Z (λgo p n. p (λa b. if n > 2 then 7 else same29 (go p (same29 a))))";
    assert_answers(&[(&format!("same0 x = x\n{chain}{looping}"), "f {pair Nat Any} Nat: diverges on f (0, 0) 0")]);
}
