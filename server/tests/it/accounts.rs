//! What is said and drawn for a `terminates` and for an `unknown`.

use crate::support::{piped, strings};

const ACKERMANN: &str =
    "ack m n = if m == 0 then n + 1 else if n == 0 then ack (m - 1) 1 else ack (m - 1) (ack m (n - 1))";
const COLLATZ: &str = "f n = if n <= 1 then 0 else if n % 2 == 0 then f (n / 2) else f (3 * n + 1)";
const MERGE_SORT: &str = "\
take n l = if n == 0 then [] else l [] (λh t. cons h (take (n - 1) t))
drop n l = if n == 0 then l else l [] (λh t. drop (n - 1) t)
sort l = if length l <= 1 then l else let h = length l / 2 in append (sort (take h l)) (sort (drop h l))";
/// It ends, since i · i / n is below n, but that is not linear.
const SQUARES: &str = "\
upTo i n = if i > n then [] else cons i (upTo (i + 1) n)
sums n = if n == 0 then 1 else foldr (λi s. s + sums (i * i / n)) 0 (upTo 0 (n - 1))";

/// Of the last item.
fn explained(text: &str, arguments: &[&str]) -> String {
    piped(&[&["explain", "-"], arguments].concat(), text).stdout
}

fn picture(text: &str) -> String {
    explained(text, &["--format", "svg"])
}

#[track_caller]
fn assert_has(said: &str, wanted: &[&str], unwanted: &[&str]) {
    assert!(wanted.iter().all(|part| said.contains(part)), "{said}");
    assert!(!unwanted.iter().any(|part| said.contains(part)), "{said}");
}

#[test]
fn a_measure_comes_with_its_guard_and_with_what_the_helpers_give() {
    let wanted = [
        "sort (take h l), line 3, if |l| ≥ 2",
        "reached only if `length l <= 1` is false. Then the length of `l` is at least 2.",
        "The length of `take n l` is the smaller of `n` and the length of `l`.",
        "The length of `drop n l` is the length of `l` minus `n`",
        "It uses `take`, `drop` and the prelude's",
    ];
    assert_has(&explained(MERGE_SORT, &[]), &wanted, &["(n - 1) t"]);
}

#[test]
fn an_unknown_says_what_is_known_and_what_is_lacking() {
    let remove = "remove x l = l [] (λh t. if h == x then t else cons h (remove x t))\n";
    let half = "half n = if n < 2 then 0 else half (n - 2) + 1\n";
    for (text, wanted) in [
        (COLLATZ.to_owned(), &["In `f (3 * n + 1)`, `n` grows. In `f (n / 2)`, `n` shrinks.", "follow remainders"][..]),
        (
            format!(
                "{remove}f l = if isnil l then 0 else f (remove (head l * head l / (head l + 1) + 1 - 1 / (head l + 1)) l)"
            ),
            &["|l| ──≥── |l|", "`remove x l` is no longer than `l`.", "is shorter than `l`."],
        ),
        // Only arithmetic sees that the first call shrinks.
        (
            format!("{half}f n = if n <= 1 then 0 else if n % 2 == 0 then f (half n) else f (3 * n + 1)"),
            &["not known to shrink in the call `f (3 * n + 1)`", "In `f (half n)`, `n` shrinks."],
        ),
    ] {
        assert_has(&explained(&text, &[]), wanted, &["may grow"]);
    }
}

#[test]
fn a_helper_that_terminates_is_not_blamed() {
    for inputs in ["inferred", "any"] {
        assert_has(&explained(SQUARES, &["--inputs", inputs]), &["is not known to shrink"], &["upTo (i + 1) n"]);
    }
}

#[test]
fn a_helper_that_may_loop_does_not_take_the_blame_for_its_user_or_give_it() {
    let counting = format!("{COLLATZ}\ng a b = if a >= b then 0 else f (a + 1) + g (a + 1) b");
    assert_has(&explained(&counting, &[]), &["in the call `f (3 * n + 1)`"], &["in the call `g"]);
    let looping = format!("{COLLATZ}\ng n = if f (n + 1) == 1 then 0 else if n % 5 == 0 then 0 else g (n * n + 1)");
    assert_has(&explained(&looping, &[]), &["in the call `g (n * n + 1)`"], &[]);
}

#[test]
fn calls_are_composed_where_no_single_one_shows_the_descent() {
    let compositions = |text: &str| picture(text).matches("class=\"composition\"").count();
    let swapped = "f a b = if iszero a then b else f b (pred a)";
    assert_has(&picture(swapped), &["Two calls in a row. Together they shrink a,"], &[]);
    assert_has(&picture("f a b c = if iszero a then b else f b c (pred a)"), &["Three calls in a row."], &[]);
    assert_has(&picture(ACKERMANN), &["Together they shrink m,"], &[]);
    assert_has(&picture(COLLATZ), &["breaks off in call 2."], &[]);
    assert_eq!([swapped, ACKERMANN, "f n = if iszero n then 0 else f (pred n)"].map(compositions), [1, 1, 0]);
}

#[test]
fn a_single_call_has_no_call_graph() {
    assert_has(&picture("f n = if iszero n then 0 else f (pred n)"), &["class=\"call\""], &["class=\"point\""]);
    assert_has(&picture(ACKERMANN), &["class=\"point\""], &[]);
}

#[test]
fn a_card_has_only_what_the_user_wrote() {
    let applied = "f n g = n (λx. x) g 1\ncheck f Nat succ";
    assert_has(&explained(applied, &[]), &["terminates"], &["count", "step", "argument ", "repeating"]);
    let rose = "Node v kids f = f v kids\nsize t = t (λv kids. 1 + foldr add 0 (map size kids))";
    assert_has(&explained(rose, &[]), &["map size kids, line 2\n  t ──>── t"], &[", the prelude\n"]);
}

#[test]
fn the_notes_of_a_loop_name_the_users_calls_once_each() {
    for text in [
        "f n = let a = n in let b = a in let c = b in g c\ng n = let a = n in let b = a in f b",
        "f n = head (map (λx. g x) [n])\ng n = (λa b. f b) n n",
        "f = Z (λself n. let a = n in let b = a in self b)",
    ] {
        let report = piped(&["check", "--format", "sarif", "-"], text).json();
        let related = report["runs"][0]["results"][0]["relatedLocations"].as_array().unwrap();
        let messages: serde_json::Value = related.iter().map(|note| note["message"].clone()).collect();
        let notes = strings(&messages, "text");
        assert!(notes.len() <= 3 && notes.windows(2).all(|pair| pair[0] != pair[1]), "{notes:?}");
        assert_has(&notes.join("\n"), &["comes back to the start"], &["let ", "x x", "f h", "λa b"]);
    }
}
