//! The pragma `forbid`.

use super::{CHURCH, FACT, assert_passes, assert_reason, honest};

/// The one test holds of every answer that is allowed.
fn tests(forbidden: &str) -> String {
    format!(
        "-- descent: asks f\n-- descent: forbid {forbidden}\nexpect K (succ 0) f is 1\n\
         toNumber n = n succ 0\nYES = true\nFIX = Z\nagain x = f x\nfold g l = l g (λh t. fold (g h) t)\n"
    )
}

#[test]
fn each_word_forbids_its_own_kind_however_it_is_reached() {
    for (submission, kinds) in [
        ("f x = x", ""),
        ("f x = x $ x ()\nunused = add 1\nloop x = loop x", ""),
        ("f x = 1", "builtins"),
        ("f x = 01\n1 = f", "builtins"),
        ("f x = true", "builtins"),
        ("f x = g\ng = h\nh = pred", "builtins"),
        ("f x = if x then x else x", "builtins"),
        ("f x = x + x", "builtins"),
        ("f x = x-x", "builtins"),
        ("f = (*)", "builtins"),
        ("f x = x && x", "builtins"),
        ("f = toNumber", "builtins"),
        ("f = add", "builtins prelude"),
        ("f = not", "builtins prelude"),
        ("f = K", "prelude"),
        ("f x = [x]", "prelude"),
        ("f x = (x, x)", "prelude"),
        ("f = foldr", "prelude"),
        ("f x = YES FIX fold", ""),
        ("f x = [x] (x, x) 1 true K\ncons a = a\nnil a = a\npair a = a\n1 a = a\ntrue a = a\nK a = a", ""),
        ("f succ add = succ add", ""),
        ("f x = f x", "recursion"),
        ("f x = g x\ng x = h x\nh x = g x", "recursion"),
        ("f x = again x", "recursion"),
        ("f x = let g y = g y in g", "recursion"),
        ("f x = let g = x (λy. g) in g", "recursion"),
        ("let f x = f x in f", "recursion"),
        ("f x = let x = x x; g y = y in g x", ""),
        ("f g = (λx. g (λv. x x v)) (λx. g (λv. x x v))", ""),
    ] {
        for kind in ["builtins", "prelude", "recursion"] {
            assert_passes(&tests(kind), submission, if kinds.contains(kind) { "0" } else { "1" });
        }
    }
}

#[test]
fn own_numerals_stand_in_for_forbidden_ones() {
    let own = "zero f x = x\nnext n f x = f (n f x)\n";
    assert_passes(&tests("builtins"), &format!("-- descent: numerals zero next\n{own}f x = 2 200"), "1");
    for names in ["0 succ", "zero succ", "00 next", "zero undefined"] {
        assert_passes(&tests("builtins"), &format!("-- descent: numerals {names}\n{own}f x = 2"), "0");
    }
}

#[test]
fn the_reason_says_which_and_where() {
    let all = tests("builtins, prelude, recursion");
    for (submission, which) in [
        ("f x =\n  succ x", "builtins (`succ`, on line 2)"),
        ("f = g\ng x = [x]", "prelude (`cons`, in `g` on line 2)"),
        ("f = toNumber", "builtins (`succ`, in `toNumber` on line 4 of tests.lam)"),
        ("f = add", "prelude (`add`, on line 1) and builtins (`iszero`, in `add` of the prelude)"),
        ("f x = let go y = go y in go", "recursion (the local `go` leads back to itself, on line 1)"),
    ] {
        assert_reason(&all, submission, &format!("`f` uses what is forbidden: {which}"));
    }
}

#[test]
fn only_the_tests_that_reach_it_fail() {
    for pragma in ["forbid prelude", "forbid builtins -- a remark", "allow forbid builtins", "asks PLUS forbid prelude"]
    {
        let tests = format!("-- descent: {pragma}\n{CHURCH}");
        assert_passes(&tests, &honest(), "111111");
        assert_passes(&tests, &format!("PLUS = add\nMULT m n f = m (n f)\n{FACT}"), "001100");
    }
}
