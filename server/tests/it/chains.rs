//! Long chains of definitions, each of which uses the one before.

use lambda_descent::{ItemResult, Options, Order, Report, Severity, Verdict, check_with};

const LENGTH: usize = 400;
const ORDERS: [Order; 3] = [Order::ByValue, Order::ByName, Order::Normal];

/// In `step`, `#` is the number of the definition and `@` that of the one before.
/// The budget is too small to look at the whole chain for one question.
fn chain(start: &str, step: &str, end: &str, order: Order) -> Report {
    let mut text = format!("{start}\n");
    for index in 1..=LENGTH {
        text += &step.replace('#', &index.to_string()).replace('@', &(index - 1).to_string());
        text.push('\n');
    }
    check_with(&(text + end), &Options::default().with_order(order).with_budget(0.1))
}

fn last(report: &Report) -> &ItemResult {
    report.results.last().unwrap()
}

#[test]
fn every_user_of_a_loop_has_a_witness_and_the_loop_is_reported_once() {
    let cases = [
        ("f0 x = f0 x", "f# x = f@ x", "f400 Any"),
        ("f0 x = f0 x", "f# x = if iszero x then f@ # else f# (pred x)", "f400 0"),
        ("f0 x = if iszero x then 0 else f0 x", "f# x = succ (f@ x)", "f400 1"),
        ("f0 x y = if iszero y then f0 x y else 0", "f# x y = f@ x y", "f400 0 0"),
        ("f0 x y = if iszero y then 0 else f0 x y", "f# x y = f@ y x", "f400 0 1"),
        ("f0 = (λx. x x) (λx. x x)", "f# = succ f@", "f400"),
        ("f0 x = f0 x", "f# = f@", "f400 Any"),
        ("f0 = Z (λr x. r x)", "f# = f@", "f400 Any"),
        ("f0 x = if iszero x then 0 else f0 x\nbefore f g x = g (f x)", "f# = before f@ succ", "f400 1"),
    ];
    for (start, step, witness) in cases {
        for order in ORDERS {
            let report = chain(start, step, "", order);
            assert_eq!(last(&report).witness.as_deref(), Some(witness), "{step} {order:?}");
            let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
            let lines: Vec<u32> = errors.map(|diagnostic| diagnostic.line).collect();
            assert_eq!(lines, [1], "{step} {order:?}");
        }
    }
}

#[test]
fn a_user_that_avoids_the_loop_is_not_refuted() {
    let (start, step) = ("f0 x y = if iszero y then 0 else f0 x y", "f# x y = f@ x y");
    for end in ["check f400 1 0", "check f400 0 true", "safe x = f400 x 0", "safe x = K 0 (λ_. f400 x 1)"] {
        for order in [Order::ByValue, Order::ByName] {
            assert_ne!(last(&chain(start, step, end, order)).verdict, Verdict::Diverges, "{end} {order:?}");
        }
    }
}

#[test]
fn by_name_an_argument_without_a_value_hides_no_way_out() {
    let start = "f0 x y = if iszero y then 0 else if iszero x then f0 x y else f0 x y";
    let report = chain(start, "f# x y = f@ x y", "check f400 ((λx. x x) (λx. x x)) 0", Order::ByName);
    assert_ne!(last(&report).verdict, Verdict::Diverges);
}

#[test]
fn a_typed_chain_is_proved_by_its_types() {
    let cases = [
        ("next n f x = f (n f x)\nn0 f x = x", "n# = next n@", "n400 Any Any"),
        ("h0 f x = f x", "h# f x = h@ (λy. f y) x", "h400 Any Any"),
        ("next n z s = s n\nn0 z s = z", "n# = next n@", "n400 Any Any"),
        ("l0 = nil", "l# = cons # l@", "l400 Any Any"),
    ];
    for (start, step, question) in cases {
        for order in ORDERS {
            let report = chain(start, step, "", order);
            assert_eq!((last(&report).method, &*last(&report).question), (Some("simple-types"), question));
        }
    }
}

#[test]
fn a_large_type_is_one_type_wherever_it_is_shared() {
    let start = "next n z s = s n\nn0 z s = z\ntwice f x = f x x";
    let uses = [
        ("let n = # in K (n 0 (λ_. 1)) (n true (λ_. false))", true),
        ("twice (λm n. K (m 0 (λ_. 1)) (n true (λ_. false))) #", false),
        ("(λn. let m = n in m 0 (λ_. m true (λ_. false))) #", false),
        ("(λn. n n (λm. m)) #", false),
    ];
    // Some of these numerals are large enough to be shared. A variable has one type all the same, and a `let` many.
    for (usage, is_typed) in uses {
        let line = |index: usize| format!("u{index} z = {}\n", usage.replace('#', &format!("n{index}")));
        let report = chain(start, "n# = next n@", &(30..130).map(line).collect::<String>(), Order::ByValue);
        for result in report.results.iter().rev().take(100) {
            assert_eq!(result.method == Some("simple-types"), is_typed, "{usage}: {}", result.question);
        }
    }
}

#[test]
fn wrappers_round_a_recursive_function_are_proved_on_its_inputs() {
    let repeat = "h0 f x = if iszero x then 0 else f (h0 f (pred x))";
    let cases = [
        (repeat, "h# f x = h@ (λy. f y) x", "h400 (Fun Nat Nat) Nat"),
        (repeat, "h# f x = if iszero x then h@ f # else h# f (pred x)", "h400 (Fun Nat Nat) Nat"),
        ("h0 l = length l", "h# l = succ (h@ (cons # l))", "h400 List"),
    ];
    for (start, step, question) in cases {
        for order in ORDERS {
            let report = chain(start, step, "", order);
            assert_eq!((last(&report).verdict, &*last(&report).question), (Verdict::Terminates, question), "{order:?}");
        }
    }
}

#[test]
fn a_link_is_trusted_only_with_members_of_its_sets() {
    let start = "h0 f x = if iszero x then 0 else f (h0 f (pred x))\nspin x = spin x";
    let ends = [
        "bad x = h400 spin (succ x)",
        "bad f x = h400 (λy. if iszero y then spin y else f y) x",
        "bad f x = if iszero x then 0 else h400 (λy. bad f x) x",
        "bad f x = if iszero (h400 f x) then spin 0 else 0",
    ];
    for end in ends {
        for order in ORDERS {
            assert_ne!(
                last(&chain(start, "h# f x = h@ (λy. f y) x", end, order)).verdict,
                Verdict::Terminates,
                "{end}"
            );
        }
    }
}

#[test]
fn a_link_that_takes_a_number_for_a_boolean_is_still_seen_to_be_stuck() {
    let links: String = (1..25).map(|index| format!("p{index} x = p{} x\n", index - 1)).collect();
    let text = format!("p0 x = x\n{links}choose b n = if p24 b then add n 1 else 2\nwrong n = choose 0 n");
    let report = check_with(&text, &Options::default());
    assert_eq!(report.diagnostics.iter().map(|diagnostic| diagnostic.code).collect::<Vec<_>>(), ["stuck"]);
}

#[test]
fn a_chain_may_be_written_from_the_top_down() {
    let links: String = (1..3000).rev().map(|index| format!("h{index} f l = h{} (λy. f y) l\n", index - 1)).collect();
    let report = check_with(&format!("{links}h0 f l = map f l"), &Options::default().with_budget(0.1));
    assert!(report.results.iter().all(|result| result.verdict == Verdict::Terminates));
}

#[test]
fn a_typed_chain_that_divides_by_zero_is_still_seen_to_be_stuck() {
    let steps: String = (1..30).map(|index| format!("h{index} f = h{} (λy. f y)\n", index - 1)).collect();
    let report = check_with(&format!("h0 f = f 0\n{steps}check h29 (λn. 1 / n)"), &Options::default());
    assert_eq!(report.diagnostics.iter().map(|diagnostic| diagnostic.code).collect::<Vec<_>>(), ["stuck"]);
}

#[test]
fn a_constant_is_used_through_its_value() {
    let start = "end e o i = e\neven n e o i = o n\nodd n e o i = i n\n\
        next n = n (λ_. odd end) (λm _. odd m) (λm _. even (next m)) end\nb0 = end";
    let is_even = "b400 (λ_. true) (λm _. true) (λm _. false) end";
    for order in ORDERS {
        let report = chain(start, "b# = next b@", &format!("check {is_even}"), order);
        assert!(report.results[LENGTH - 9..].iter().all(|result| result.verdict == Verdict::Terminates), "{order:?}");
        let loops_if_even = format!("spin x = spin x\ncheck if {is_even} then spin 0 else 0");
        assert_ne!(last(&chain(start, "b# = next b@", &loops_if_even, order)).verdict, Verdict::Terminates);
    }
}

#[test]
fn data_without_a_set_is_proved_by_the_type_of_its_value() {
    let start = "end f z = z\ncell h t f z = f h (λ_. t)\n\
        flip l = l (λh t _. cell (λa b. h b a) (flip (t 0))) (λ_. end) l\nl0 = cell (λa b. a) (cell (λa b. b) end)";
    for order in ORDERS {
        let report = chain(start, "l# = flip l@", "", order);
        assert_eq!((last(&report).verdict, last(&report).method), (Verdict::Terminates, Some("simple-types")));
    }
}

#[test]
fn a_constant_that_is_a_looping_function_is_still_asked_about_its_arguments() {
    let links: String = (1..25).map(|index| format!("p{index} x = p{} x\n", index - 1)).collect();
    let filter = "bad p l = l nil (λh t. if p h then cons h (bad p l) else bad p t)";
    let report = check_with(&format!("{filter}\np0 x = x\n{links}zeros = p24 (bad iszero)"), &Options::default());
    assert_eq!(last(&report).verdict, Verdict::Diverges);
}

const COLLATZ: &str = "col n = if n <= 1 then 0 else if n % 2 == 0 then col (n / 2) else col (3 * n + 1)\nf0 x = col x";
const UNTIL: &str = "f0 g x = if g x then x else f0 g (x + 1)";

#[test]
fn every_link_has_the_verdict_the_method_and_the_inputs_of_the_first() {
    let cases = [
        ("f0 x = f0 x", "f# x = if iszero x then f@ # else f# (pred x)", Verdict::Diverges),
        ("f0 x = if x == 0 then 0 else f0 x", "f# x = f@ x + 1", Verdict::Diverges),
        ("f0 x = f0 (x + 1)", "f# x = f@ x + 1", Verdict::Diverges),
        ("f0 l = if isnil l then 0 else f0 l", "f# l = f@ l + 1", Verdict::Diverges),
        ("f0 = Z (λr x. if iszero x then 0 else r (pred x))", "f# = f@", Verdict::Terminates),
        ("f0 f x = f x", "f# f x = f@ (λy. f y) x", Verdict::Terminates),
        ("f0 f l = map f l", "f# f l = f@ (λy. f y) l", Verdict::Terminates),
        ("f0 i n = if i >= n then 0 else f0 (i + 1) n", "f# i n = f@ (i + 1) n", Verdict::Terminates),
        ("f0 = nil", "f# = append [#] f@", Verdict::Terminates),
        (COLLATZ, "f# x = f@ x + 1", Verdict::Unknown),
        (COLLATZ, "f# x = if x == 0 then 0 else f@ (x + 1) + f# (x - 1)", Verdict::Unknown),
        (UNTIL, "f# g x = f@ (λy. g y) x + 1", Verdict::Depends),
        ("f0 g x = g x", "f# g x = if g x then f@ g x else f# g (x + 1)", Verdict::Depends),
    ];
    let answer = |result: &ItemResult| {
        (result.verdict, result.method, result.question.split_once(' ').map(|(_, inputs)| inputs.to_owned()))
    };
    for (start, step, verdict) in cases {
        let report = chain(start, step, "", Order::ByValue);
        let links = &report.results[report.results.len() - LENGTH..];
        assert_eq!(links[0].verdict, verdict, "{step}");
        for link in links {
            assert_eq!(answer(link), answer(&links[0]), "{step}: {}", link.question);
        }
    }
}

#[test]
fn a_doubt_is_not_passed_on_to_a_user_that_avoids_it_or_has_a_loop_of_its_own() {
    let verdict = |start: &str, step: &str, end: &str| {
        let links = (1..8).map(|index| step.replace('#', &index.to_string()).replace('@', &(index - 1).to_string()));
        let text = format!("{start}\n{}\n{end}", links.collect::<Vec<_>>().join("\n"));
        last(&check_with(&text, &Options::default())).verdict
    };
    for (end, expected) in [
        ("top x = f7 6 + x", Verdict::Terminates),
        ("top x = if x == 0 then f7 x else 0", Verdict::Terminates),
        ("top x = f7 x + top x", Verdict::Diverges),
        ("spin x = spin x\ntop x = f7 x + spin x", Verdict::Diverges),
    ] {
        assert_eq!(verdict(COLLATZ, "f# x = f@ x + 1", end), expected, "{end}");
    }
    assert_eq!(verdict(UNTIL, "f# g x = f@ g x + 1", "top g x = f7 g x + top g (x + 1)"), Verdict::Diverges);
    assert_eq!(verdict(UNTIL, "f# g x = f@ g x + 1", "top x = f7 (λ_. true) x"), Verdict::Terminates);
}
