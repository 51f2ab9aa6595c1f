//! What a user meets of inferred inputs: the questions, the alarms that a guess must not raise, and the advice.

use serde_json::Value;

use crate::support::{each, piped, strings};

const ORDERS: [&[&str]; 2] = [&[], &["--normal-order"]];
const LISTS: &str = "NIL n c = n\nCONS h t n c = c h t\n";

struct Checked {
    status: i32,
    report: Value,
}

fn checked(flags: &[&str], text: &str) -> Checked {
    let ran = piped(&[&["check", "--format", "json", "-"], flags].concat(), text);
    Checked { status: ran.status, report: ran.json()["files"][0].take() }
}

impl Checked {
    /// "question: verdict", for the definition `f`.
    fn answer(&self) -> String {
        let result = each(&self.report["results"]).find(|result| result["name"] == "f").unwrap();
        format!("{}: {}", result["question"].as_str().unwrap(), result["verdict"].as_str().unwrap())
    }

    fn severities(&self) -> Vec<&str> {
        strings(&self.report["diagnostics"], "severity")
    }

    fn messages(&self) -> String {
        strings(&self.report["diagnostics"], "message").join("\n")
    }
}

#[test]
fn inputs_any_asks_about_any() {
    let text = "f l = if isnil l then 0 else succ (f (tail l))";
    for flags in ORDERS {
        let inferred = checked(flags, text);
        assert_eq!((inferred.answer().as_str(), inferred.status), ("f {nil | cons Any …}: terminates", 0), "{flags:?}");
        let any = checked(&[flags, &["--inputs", "any"]].concat(), text);
        assert_eq!((any.answer().as_str(), any.status), ("f Any: diverges", 1), "{flags:?}");
    }
}

#[test]
fn a_short_check_line_is_completed_for_its_definition() {
    for flags in ORDERS {
        for (check, question) in [
            ("check f succ Nat", "f succ Nat {nil | cons Any …}"),
            ("check f (Fun Nat Nat)", "f (Fun Nat Nat) Nat {nil | cons Any …}"),
        ] {
            let right = checked(flags, &format!("f g n l = l n (λh t. f g (g n) t)\n{check}"));
            assert_eq!((right.answer(), right.status), (format!("{question}: terminates"), 0), "{flags:?}");
            let slip = checked(flags, &format!("f g n l = l n (λh t. f g n l)\n{check}"));
            assert!(slip.answer().ends_with(" List: diverges"), "{flags:?}: {}", slip.answer());
            assert_eq!(slip.severities().iter().filter(|&&severity| severity != "hint").count(), 1, "{flags:?}");
        }
    }
}

#[test]
fn a_guess_that_stays_unknown_is_only_a_hint() {
    // Each element makes the rest of the list longer by a number of cells that only Collatz could bound.
    let text = "even n = if iszero n then true else not (even (pred n))\n\
                half n = if iszero (pred n) then 0 else succ (half (pred (pred n)))\n\
                f p = p 0 (λn t. if iszero (pred n) then f t else f (cons (if even n then half n else succ (mul 3 n)) t))";
    for flags in ORDERS {
        let guess = checked(flags, text);
        assert!(guess.answer().ends_with(": unknown"), "{flags:?}: {}", guess.answer());
        assert_eq!((guess.severities(), guess.status), (vec!["hint"], 0), "{flags:?}");
        let declared = checked(flags, &format!("{text}\ncheck f List"));
        assert_eq!((declared.severities()[0], declared.status), ("warning", 1), "{flags:?}");
    }
}

#[test]
fn a_proved_loop_names_the_sets() {
    for flags in ORDERS {
        let slip = checked(flags, &format!("{LISTS}f l = l 0 (λh t. succ (f l))"));
        assert_eq!(slip.severities(), ["error"]);
        assert!(slip.messages().contains("`l` is finite data made of `NIL` and `CONS`"), "{}", slip.messages());
    }
}

#[test]
fn a_loop_that_a_function_argument_ends_is_left_to_its_users() {
    let until = "f p g x = if p x then x else f p g (g x)";
    let unfold = "f p g h x = if p x then nil else cons (g x) (f p g h (h x))";
    for flags in ORDERS {
        for text in [until, unfold] {
            let open = checked(flags, text);
            assert!(open.answer().ends_with(": depends") && open.messages().is_empty(), "{flags:?}: {}", open.report);
        }
        for looping in [
            "f p g x = if p x then x else f p g x",
            "f p l = l nil (λh t. if p h then f p t else f p (cons h t))",
            &format!("{until}\ncheck f (Fun Nat Bool) (Fun Nat Nat) Nat"),
        ] {
            assert!(checked(flags, looping).answer().ends_with(": diverges"), "{flags:?}: {looping}");
        }
        assert_eq!(checked(flags, &format!("{until}\nf (K false) I 0")).status, 1, "{flags:?}");
    }
}

#[test]
fn handing_over_a_loop_depends_on_the_argument() {
    let text = "f g = g (λx. (λy. y y) (λy. y y))";
    let by_value = checked(&[], text);
    assert_eq!((by_value.answer().as_str(), by_value.status), ("f Any: depends", 0));
    // The arguments of a free variable are part of the normal form.
    assert_eq!(checked(&["--normal-order"], text).answer(), "f Any: diverges");
}

#[test]
fn a_witness_has_no_needless_arguments() {
    let endless = checked(&["--normal-order"], "f = λ_. f");
    assert_eq!(endless.report["results"][0]["witness"], "f Any");
}

#[test]
fn advice_fits_the_cause() {
    for (flags, text, expected) in [
        (
            &["--normal-order"][..],
            "ones = cons 1 ones\nlength ones",
            "`ones` is endless data, so take only a finite part",
        ),
        (&["--normal-order"], "map succ", "Give `map` all its arguments"),
        (&[], "omega = (λx. x x) (λx. x x)", "If it is meant to loop"),
        (&[], "f g = g true\ncheck f (Fun Nat Nat)", "See that each set fits its argument"),
    ] {
        let said = checked(flags, text).messages();
        assert!(said.contains(expected) && !said.contains("budget"), "{said}");
    }
}

#[test]
fn a_lazy_file_is_told_so_once() {
    let text = "Y g = (λx. g (x x)) (λx. g (x x))\n\
                f = Y (λs n. iszero n 1 (mul n (s (pred n))))\n\
                len = Y (λs l. l 0 (λh t. succ (s t)))\n\
                f 3\n";
    let lazy = checked(&[], text);
    assert!(lazy.answer().ends_with(": diverges"));
    assert_eq!(lazy.severities(), ["warning", "hint", "hint", "hint", "hint"]);
    assert!(lazy.messages().starts_with("`Y`, `f` and `len` loop under call-by-value, but are fine in normal order"));
    assert_eq!(checked(&["--normal-order"], text).messages(), "");
    // What loops in both orders is not excused.
    let slip = checked(&[], &format!("{text}down n = if iszero n then 0 else down n"));
    assert_eq!(slip.severities().last(), Some(&"error"));
}

#[test]
fn the_table_shows_the_whole_question() {
    let text = format!("{LISTS}f g a b = a NIL (λx s. b NIL (λy t. CONS (g x y) (f g s t)))");
    let question = "f (Fun Any (Fun Any Any)) {NIL | CONS Any …} {NIL | CONS Any …}";
    let table = piped(&["check", "-"], &text).stdout;
    assert!(table.contains(&format!("{question}  terminates")), "{table}");
}

#[test]
fn a_generator_decides_when_its_list_ends() {
    let text = "PAIR a b s = s a b\nNONE n s = n\nSOME x n s = s x\nT x g = g x\n";
    let unfold = format!("{text}{LISTS}f g x = g x NIL (T (λy z. CONS y (f g z)))");
    for flags in ORDERS {
        assert_eq!(checked(flags, &unfold).status, 0, "{flags:?}");
        let slip = checked(flags, &unfold.replace("f g z", "f g x"));
        assert!(slip.answer().ends_with(": diverges"), "{flags:?}: {}", slip.answer());
    }
}

#[test]
fn a_file_with_its_own_cons_is_asked_about_its_own_lists() {
    let text = "nil n c = n\ncons h t _ c = c h t\nf l = l 0 (λh t. succ (f t))";
    assert_eq!(checked(&[], text).answer(), "f {nil | cons Any …}: terminates");
}

#[test]
fn constructors_are_named_as_the_file_builds_with_them() {
    let text = "none n s = n\nsome x n s = s x\nO z s = z\nN n z s = s n\nnought = O\none = N nought\n\
                f n = n true (λm. not (f m))";
    assert_eq!(checked(&[], text).answer(), "f {O | N …}: terminates");
}

#[test]
fn a_larger_budget_is_advised_only_where_it_may_help() {
    let collatz = "even n = if iszero n then true else not (even (pred n))\n\
                   half n = if iszero (pred n) then 0 else succ (half (pred (pred n)))\n\
                   g n = if iszero (pred n) then 1 else if even n then g (half n) else g (succ (mul 3 n))\n";
    let hopeless = checked(&[], &format!("{collatz}check g Nat"));
    assert!(hopeless.status == 1 && !hopeless.messages().contains("budget"), "{}", hopeless.messages());
    let long_run =
        "f = let g n = if iszero (pred n) then 1 else if even n then g (half n) else g (succ (mul 3 n)) in g 27";
    let long_run = format!("{}\n{long_run}", collatz.rsplit_once("\ng n").unwrap().0);
    assert!(checked(&[], &long_run).messages().contains("`--budget 10`"));
    assert_eq!(checked(&["--budget", "100"], &long_run).answer(), "f: terminates");
}

/// Pairs come first and lists last, as in most courses.
const COURSE: &str = "\
TRUE = λt f. t
FALSE = λt f. f
PAIR = λa b s. s a b
FST = λp. p TRUE
SND = λp. p FALSE
ZERO = λf x. x
SUCC = λn f x. f (n f x)
ONE = SUCC ZERO
TWO = SUCC ONE
ADD = λm n. m SUCC n
MUL = λm n f. m (n f)
PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)
SUB = λm n. n PRED m
ISZERO = λn. n (λx. FALSE) TRUE
LEQ = λm n. ISZERO (SUB m n)
NIL = λx. TRUE
NULL = λp. p (λx y. FALSE)
";

#[test]
fn a_function_argument_is_not_taken_for_a_numeral() {
    for (text, answer) in [
        (
            "f g z l = NULL l z (g (FST l) (f g z (SND l)))",
            "f (Fun Any (Fun Any Any)) Any {NIL | PAIR Any …}: terminates",
        ),
        ("f c b s = c s (f c b (b s)) s", "f (Fun Any Bool) (Fun Any Any) Any: depends"),
    ] {
        assert_eq!(checked(&["--normal-order"], &format!("{COURSE}{text}")).answer(), answer);
    }
}

#[test]
fn a_search_is_told_from_a_count_that_runs_the_wrong_way() {
    let answer = |text: &str| checked(&["--normal-order"], &format!("{COURSE}{text}")).answer();
    assert!(answer("f p n = p n n (f p (SUCC n))").ends_with(": depends"));
    for slip in ["f g n = ISZERO n ZERO (ADD (g n) (f g (SUCC n)))", "f g n = ISZERO n ZERO (g (f g (SUCC n)))"] {
        assert!(answer(slip).ends_with(": diverges"), "{}", answer(slip));
    }
}

#[test]
fn a_name_for_a_function_set_is_no_fault() {
    for flags in ORDERS {
        let named =
            checked(flags, "Step = Fun Nat Nat\nf g n = if iszero n then 0 else g (f g (pred n))\ncheck f Step Nat");
        assert_eq!(named.status, 0, "{flags:?}: {}", named.messages());
    }
}
