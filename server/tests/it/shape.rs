//! The `shape` note on missing brackets and stray indents.

use lambda_descent::{Options, Order, ReportedDiagnostic, Severity, check_with};

use crate::support::{each, piped};

const ORDERS: [Order; 3] = [Order::ByValue, Order::ByName, Order::Normal];

const TREES: &str = "Leaf = λl n. l\nNode a x b = λl n. n a x b\nmax a b = if a < b then b else a\n";
const CHURCH: &str = "Y = λf. (λx. f (x x)) (λx. f (x x))
ONE = λf x. f x
SUCC = λn f x. f (n f x)
MUL = λm n f. m (n f)
PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)
ISZERO = λn. n (λx a b. b) (λa b. a)
";

fn notes(text: &str, order: Order) -> Vec<ReportedDiagnostic> {
    let mut found = check_with(text, &Options::default().with_order(order)).diagnostics;
    found.retain(|diagnostic| diagnostic.code == "shape");
    found
}

/// Each program must get one note for each text that is listed with it, which suggests that text.
fn assert_suggestions(orders: &[Order], helpers: &str, programs: &[(&str, &[&str])]) {
    let mut wrong = Vec::new();
    for &order in orders {
        for &(program, expected) in programs {
            let found = notes(&format!("{helpers}{program}"), order);
            let suggested: Vec<&str> = found.iter().map(|note| note.message.rsplit('`').nth(1).unwrap()).collect();
            if suggested != expected {
                wrong.push(format!("{order:?}: {program}: {suggested:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn each_kind_has_its_message() {
    for (program, message) in [
        (
            "len l = if isnil l then 0 else 1 + len tail l",
            "`len` has 1 parameter and gets 2 arguments here: without brackets, `tail` is an argument by itself, and \
             is not called. You may mean `len (tail l)`.",
        ),
        (
            "app a b = if isnil a then b else cons (head a) app (tail a) b",
            "`cons` has 2 fields and gets 4 arguments here: without brackets, `app` is an argument by itself, and is \
             not called. You may mean `cons (head a) (app (tail a) b)`.",
        ),
        (
            "fact n = if n == 0 then 1 else n * fact n-1",
            "this is `(fact n) - 1`: without brackets, the arguments of a call end at the `-`. You may mean \
             `fact (n-1)`.",
        ),
        (
            "fac n = if n == 0 then 1 else n * fac (n - 1)\n  fac 5",
            "this line continues the one above: it is indented, so the two are read as one line. To start something \
             new, remove the indent.",
        ),
    ] {
        let found = notes(program, Order::ByValue);
        let found: Vec<_> = found.iter().map(|note| (note.severity, note.message.as_str())).collect();
        assert_eq!(found, [(Severity::Info, message)]);
    }
}

#[test]
fn a_function_gets_the_arguments_that_follow_it() {
    assert_suggestions(
        &ORDERS,
        TREES,
        &[
            ("down n = if iszero n then 0 else down pred n", &["down (pred n)"]),
            ("plus m n = if iszero m then n else plus pred m succ n", &["plus (pred m) (succ n)"]),
            ("len l = if isnil l then 0 else succ len tail l", &["succ (len (tail l))"]),
            ("rev l a = l a (λh t. rev t cons h a)", &["rev t (cons h a)"]),
            ("rev l = l nil (λh t. append rev t [h])", &["append (rev t) [h]"]),
            ("depth t = t 0 (λa x b. 1 + max depth a depth b)", &["max (depth a) (depth b)"]),
            ("second l = head tail l", &["head (tail l)"]),
            ("check map add 1 [1, 2]", &["map (add 1) [1, 2]"]),
            ("check map succ tail [1, 2]", &["map succ (tail [1, 2])"]),
            ("fold f z l = l z (λh t. fold f f z h t)", &["fold f (f z h) t"]),
        ],
    );
}

#[test]
fn a_constructor_gets_as_many_arguments_as_it_has_fields() {
    assert_suggestions(
        &ORDERS,
        TREES,
        &[
            ("swap t = t Leaf (λa x b. Node swap b x swap a)", &["Node (swap b) x (swap a)"]),
            ("each f l = l nil (λh t. cons f h (each f t))", &["cons (f h) (each f t)"]),
            ("each f l = l nil (λh t. cons f h each f t)", &["cons (f h) (each f t)"]),
            ("plus m n = m n (λp. ssucc plus p n)", &["ssucc (plus p n)"]),
            ("two = cons 1 cons 2 nil", &["cons 1 (cons 2 nil)"]),
        ],
    );
}

#[test]
fn an_operator_does_not_end_a_call() {
    assert_suggestions(
        &ORDERS,
        "",
        &[
            ("fib n = if n < 2 then n else fib n-1 + fib n-2", &["fib (n-1)", "fib (n-2)"]),
            ("gcd a b = if b == 0 then a else gcd b a % b", &["gcd b (a % b)"]),
            ("log n = if n < 2 then 0 else 1 + log n / 2", &["log (n / 2)"]),
            ("up n = if n > 9 then n else up n + 1", &["up (n + 1)"]),
            ("go n a = if n == 0 then a else go n - 1 a * n", &["go (n - 1) (a * n)"]),
            ("go n k = if n == 0 then k else go n-1 k + 1", &["go (n-1) k"]),
            ("ev n = n == 0 || od n - 1\nod n = n != 0 && ev n - 1", &["od (n - 1)", "ev (n - 1)"]),
            ("check add 1 + 2 3", &["add (1 + 2) 3"]),
        ],
    );
}

#[test]
fn recursion_is_found_however_it_is_tied() {
    assert_suggestions(
        &ORDERS,
        "",
        &[
            ("sum = Z (λr n. if n == 0 then 0 else n + r n - 1)", &["r (n - 1)"]),
            ("step r n = if n == 0 then 0 else n + r n - 1\nsum = Z step", &["r (n - 1)"]),
            ("tie f = f (λv. tie f v)\nlen = tie (λr l. if isnil l then 0 else 1 + r tail l)", &["r (tail l)"]),
            ("sum m = let go n = if n == 0 then 0 else n + go n - 1 in go m", &["go (n - 1)"]),
            ("sum = (λs. s s) (λs n. if n == 0 then 0 else n + s s n - 1)", &["s s (n - 1)"]),
        ],
    );
}

#[test]
fn church_numerals_take_fewer_arguments_than_they_have_lambdas() {
    assert_suggestions(
        &[Order::Normal],
        CHURCH,
        &[
            ("FACT = Y (λr n. ISZERO n ONE (MUL n (r PRED n)))", &["r (PRED n)"]),
            ("FACT = Y (λr n. ISZERO n ONE (MUL n r PRED n))", &["MUL n (r (PRED n))"]),
            ("FACT = Y (λr n. ISZERO n ONE (MUL n (r (PRED n))))\ncheck ISZERO ONE a b\ncheck SUCC ONE f x", &[]),
        ],
    );
}

#[test]
fn a_selector_is_a_function_and_no_tuple() {
    let pairs = "NO = λa b. b\nTAIL = λp. p NO\nISNIL = λl. l (λh t _. false) true\n";
    let programs: [(&str, &[&str]); 1] = [("len l = if ISNIL l then 0 else 1 + len TAIL l", &["len (TAIL l)"])];
    assert_suggestions(&ORDERS, pairs, &programs);
}

#[test]
fn only_the_change_that_helps_is_suggested() {
    assert_suggestions(
        &ORDERS,
        "",
        &[
            ("f k n = if n == 0 then 0 else if n == 1 then f (k + 1) 0 + 1 else f k n - 1", &["f k (n - 1)"]),
            ("g n = if n == 0 then 0 else g n - 1\nf m k = if m == 0 then g k else f (m - 1) k + 1", &["g (n - 1)"]),
            ("f n = if n == 0 then 0 else f n + 1", &[]),
            ("f n = f n - 1", &[]),
            ("all t = t true (λa x b. all t && all b)", &[]),
            ("-- descent: allow\nf n = if n == 0 then 0 else f n - 1", &[]),
        ],
    );
}

#[test]
fn a_function_may_be_an_argument() {
    assert_suggestions(
        &ORDERS,
        "",
        &[
            ("check K I 1 2", &[]),
            ("check const succ 1 2", &[]),
            ("check foldr compose succ [succ] 1", &[]),
            ("copy l z c = foldr cons nil l z c", &[]),
            ("both k = pair succ 1 k", &[]),
            ("count p l = l 0 (λh t. if p h then 1 + count p t else count p t)\ncheck count iszero [0] succ 0", &[]),
            ("times m k = if m == 0 then 0 else times (m - 1) k + k", &[]),
            ("check S I I (S I I)", &[]),
            ("knot f = (λx. f (λv. x x v)) (λx. f (λv. x x v))", &[]),
        ],
    );
}

#[test]
fn a_stray_indent_is_found_under_any_item() {
    for order in ORDERS {
        for (program, lines) in [
            ("double n = n + n\n  double 5", &[2][..]),
            ("len l = l 0 (λh t.\n    1 + len t)\n  len [1]\n  len []", &[3]),
            ("fac = Z (λr n. if n == 0 then 1 else n * r (n - 1))\n\tfac 5", &[2]),
            ("f n = 1\n  f 2 λx. 3\n  f 4", &[2]),
            ("a = 1\n  add a 2", &[2]),
            ("add 1 2\n  mul 3 4", &[2]),
            ("f n = n\n  check f 1", &[2]),
            ("f n = n\n  expect f 1 is 1", &[2]),
            ("f n = n\n  g n = f n", &[2]),
            ("let a = 1;\n  b = 2\n  c = 3\nin a", &[]),
            ("number n = n\n  succ 0", &[]),
            ("sum = foldr\n  add 0", &[]),
            ("f n = 1 +\n  add 1 2", &[]),
            ("f n = iszero n\n  0\n  (succ 1)", &[]),
            ("f n = n;\ng n = n + n\n  g 1;", &[]),
        ] {
            let found: Vec<u32> = notes(program, order).iter().map(|note| note.line).collect();
            assert_eq!(found, lines, "{order:?}: {program}");
        }
    }
}

#[test]
fn the_trials_in_one_file_are_bounded() {
    let text: String = (0..400).map(|index| format!("f{index} n = if iszero n then 0 else succ pred n\n")).collect();
    assert_eq!(notes(&text, Order::ByValue).len(), 100);
}

#[test]
fn each_format_has_the_note() {
    let program = "second l = head tail l";
    let ran = piped(&["check", "-"], program);
    assert!(ran.status == 0 && ran.stdout.starts_with("info[shape]: `head` has 1 parameter"), "{ran:?}");
    let json = piped(&["check", "--format", "json", "-"], program).json();
    assert_eq!(each(&json["files"][0]["diagnostics"]).map(|found| &found["code"]).collect::<Vec<_>>(), ["shape"]);
    let sarif = piped(&["check", "--format", "sarif", "-"], program).json();
    assert_eq!(each(&sarif["runs"][0]["results"]).map(|found| &found["ruleId"]).collect::<Vec<_>>(), ["shape"]);
}
