//! The view of calls, and the account of a proved loop that comes from it.

use serde_json::{Value, json};

use crate::realistic::without_expectations;
use crate::support::client::Client;
use crate::support::{each, files_under, piped, repository};

const CHURCH: &str = "\
TRUE = λt f. t
FALSE = λt f. f
IF = λp a b. p a b
ZERO = λf x. x
ONE = λf x. f x
SUCC = λn f x. f (n f x)
ISZERO = λn. n (λx. FALSE) TRUE
PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)
MULT = λm n f. m (n f)
";
const EAGER_FACTORIAL: &str = "FACT = Z (λf n. IF (ISZERO n) ONE (MULT n (f (PRED n))))\n";

fn calls(program: &str, expression: &str) -> String {
    piped(&["run", "--calls", "-", expression], program).stdout
}

/// The answer to `descent/steps` for the last line of `program`.
fn steps(program: &str, choice: Value) -> Value {
    let (mut client, mut request) = (Client::plain(), choice);
    client.open("untitled:calls", program);
    request["textDocument"] = json!({"uri": "untitled:calls"});
    request["position"] = json!({"line": program.lines().count() - 1, "character": 0});
    client.request("descent/steps", request)
}

fn terms(steps: &Value) -> Vec<&str> {
    each(&steps["steps"]).map(|step| step["term"].as_str().unwrap()).collect()
}

#[test]
fn the_eager_factorial_shows_its_mistake_in_three_lines() {
    let expected = "\
FACT 0
  FACT 0  -- PRED 0 is 0. The last argument of IF is evaluated, although the test is TRUE
`FACT 0` is back before it has given a result.";
    assert_eq!(steps(&format!("{CHURCH}{EAGER_FACTORIAL}"), json!({}))["calls"]["text"], expected);
    let without_zero = steps(&format!("{}{EAGER_FACTORIAL}", CHURCH.replace("ZERO = λf x. x\n", "")), json!({}));
    assert_eq!([&without_zero["title"], &without_zero["calls"]["text"]], ["FACT 0", expected]);
}

#[test]
fn calls_are_nested_and_have_their_results() {
    let fib = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\n";
    assert_eq!(calls(fib, "fib 3"), "fib 3 = 2\n  fib 2 = 1\n    fib 1 = 1\n    fib 0 = 0\n  fib 1 = 1\n2\n");
    let sum = "sum l = let go acc r = r acc (λh t. go (acc + h) t) in go 0 l\n";
    assert_eq!(calls(sum, "sum [4]"), "sum [4] = 4\n  go 0 [4] = 4\n    go 4 [] = 4\n4\n");
    assert_eq!(calls("", "add 1 2"), "add 1 2 = 3\n  add 0 3 = 3\n3\n");
    assert!(calls(fib, "fib 15").contains("… 1773 more calls\n"));
    assert!(piped(&["eval", "--calls", "succ 1"], "").stderr.contains("no nested calls"));
}

#[test]
fn every_way_to_tie_a_knot_gives_the_same_calls() {
    let body = "λself n. if iszero n then 0 else self (pred n)";
    for (pragma, knot) in [
        ("", format!("down = Z ({body})")),
        ("", format!("step = {body}\ndown = Z step")),
        ("", format!("tie f x = f (tie f) x\ndown = tie ({body})")),
        ("", format!("down = (λx y. y (λv. x x y v)) (λx y. y (λv. x x y v)) ({body})")),
        ("", "half g n = if iszero n then 0 else g g (pred n)\ndown = half half".into()),
        ("-- descent: by-name\n", format!("down = Y ({body})")),
        ("-- descent: normal-order\n", format!("tie f = f (tie f)\ndown = tie ({body})")),
    ] {
        assert_eq!(calls(&format!("{pragma}{knot}\n"), "down 1"), "down 1 = 0\n  down 0 = 0\n0\n", "{knot}");
    }
}

#[test]
fn a_loop_shows_its_endless_chain_alone() {
    for (program, expression, expected) in [
        (
            "swap a b = if a == b then 0 else swap b a",
            "swap 0 1",
            "swap 0 1\n  swap 1 0\n    swap 0 1\n`swap 0 1` is back before it has given a result.\n",
        ),
        (
            "to a b = if a == b then [] else cons a (to (a + 2) b)",
            "to 0 1",
            "to 0 1\n  to 2 1  -- 0 + 2 is 2. b is passed on as it is. It got here as a == b is false\n    to 4 1\n      to 6 1\n        …\n\
             It is proved to go on for ever.\n",
        ),
        (
            "up n = up (n + 1)",
            "up 0",
            "up 0\n  up 1  -- 0 + 1 is 1\n    up 2\n      up 3\n        …\nIt is proved to go on for ever.\n",
        ),
        (
            "-- descent: normal-order\ncopy l = l [] (λh t. cons h (copy l))",
            "copy [0]",
            "copy [0]\n  copy [0]  -- l is passed on as it is\n`copy [0]` is back inside its own result, so the result has no end.\n",
        ),
        (
            "any p l = l false (λh t. p h || any p l)",
            "any (λx. false) [0]",
            "any p [0]  -- with p x = false\n  any p [0]  -- p and l are passed on as they are\n\
             `any p [0]` is back before it has given a result.\n",
        ),
    ] {
        assert_eq!(calls(program, expression), expected);
    }
}

#[test]
fn a_function_that_ends_is_not_taken_for_the_loop() {
    let long = "sum n = if n == 0 then 0 else n + sum (n - 1)\nbad n = bad n\nmain n = sum 10000 + bad n\n";
    assert!(!calls(long, "main 1").contains("sum") && !piped(&["explain", "-"], long).stdout.contains("sum 9999"));
    let twins = "mk d = Z (λf n. if n == 0 then 0 else f (n - d))\ngood = mk 1\nbad = mk 0\nboth n = good n + bad n\n";
    assert!(calls(twins, "both 2").ends_with("`f 2` is back before it has given a result.\n"));
}

#[test]
fn a_lazy_call_stands_below_the_call_that_it_is_written_in() {
    let program = "-- descent: normal-order\nfrom n = cons n (from (n + 1))\n\
        nth n l = l 0 (λh t. if n == 0 then h else nth (n - 1) t)\n";
    let view = calls(program, "nth 1 (from 0)");
    let starts: Vec<&str> = view
        .lines()
        .filter_map(|line| {
            line.split([' ', '='])
                .find(|word| !word.is_empty())
                .map(|word| &line[..line.find(word).unwrap() + word.len()])
        })
        .collect();
    assert_eq!(starts, ["nth", "  nth", "    nth", "  from", "    from", "1"], "{view}");
}

#[test]
fn the_prompt_shows_calls() {
    let ran = piped(&["repl"], "f n = if n == 0 then 7 else f (n - 1)\n:calls f 1\n");
    assert!(ran.stdout.ends_with("f 1 = 7\n  f 0 = 7\n"), "{ran:?}");
}

#[test]
fn a_call_opens_into_its_steps_with_the_fixpoint_folded() {
    let program = "down = Z (λself n. if iszero n then 0 else self (pred n))\ndown 1";
    let call = steps(program, json!({}))["calls"]["lines"][1]["id"].take();
    let opened = steps(program, json!({"call": call}));
    assert_eq!([&opened["title"], &opened["end"]["kind"]], ["down 0", "value"]);
    assert!(terms(&opened).contains(&"if iszero 0 then 0 else down (pred 0)"), "{opened}");
    assert!(terms(&steps(program, json!({}))).iter().all(|term| !term.contains("x x")));
    assert_eq!(steps(program, json!({"call": 99})), Value::Null);
}

#[test]
fn the_steps_can_change_their_order_and_go_on_under_lambda() {
    let program = format!("{CHURCH}PRED ONE");
    let by_value = steps(&program, json!({}));
    assert_eq!([&by_value["betaSteps"]["count"], &by_value["canGoUnderLambda"]], [&json!(1), &json!(true)]);
    for choice in [json!({"underLambda": true}), json!({"strategy": "normal-order"})] {
        let whole = steps(&program, choice);
        assert_eq!(terms(&whole).last(), Some(&"λf x. x"));
        assert_eq!(whole["betaSteps"], json!({"count": 7, "isAll": true}));
    }
    assert_eq!(steps("add 9000 0", json!({}))["betaSteps"], json!({"count": 10_000, "isAll": false}));
}

#[test]
fn a_binder_is_renamed_only_to_avoid_capture_and_in_a_step_of_its_own() {
    assert_eq!(terms(&steps("(λx y. x y) y", json!({}))), ["(λx y. x y) y", "(λx y1. x y1) y", "λy1. y y1"]);
    assert_eq!(terms(&steps("(λf v. f) (λv. v)", json!({}))), ["(λf v. f) (λv. v)", "λv v. v"]);
}

#[test]
fn the_steps_name_the_limit_of_numbers() {
    let end = steps("18446744073709551615 * 2", json!({}))["end"].take();
    assert!(end["kind"] == "cut" && end["text"].as_str().unwrap().ends_with("which is the limit."), "{end}");
}

#[test]
fn the_card_of_a_proved_loop_has_the_values_of_its_witness() {
    let swap = piped(&["explain", "-"], "swap a b = if a == b then 0 else swap b a\n").stdout;
    assert!(swap.contains("comes back after 2 rounds") && swap.contains("b = 1 ──=── a = 1"), "{swap}");
    let cycle = piped(&["explain", "-"], "cyc n = cyc ((n + 1) % 3)\n").stdout;
    assert!(cycle.contains("comes back after 3 rounds") && !cycle.contains("unchanged"), "{cycle}");
}

/// How many of these functions are refuted, and how many of their views are short and have no λ.
fn count_views(client: &mut Client, uri: &str, text: &str, names: &[&str]) -> [usize; 2] {
    let mut counts = [0, 0];
    client.open(uri, text);
    for result in each(&client.verdicts(uri)["results"]) {
        if result["verdict"] == "diverges" && names.iter().any(|name| result["name"] == *name) {
            let item =
                json!({"textDocument": {"uri": uri}, "position": {"line": 0, "character": 0}, "name": result["name"]});
            let view = client.request("descent/steps", item)["calls"]["text"].take();
            let view = view.as_str().unwrap_or_else(|| panic!("{result} has no view of calls"));
            let fits = view.lines().count() <= 15 && view.lines().all(|line| line.chars().count() <= 100);
            counts = [counts[0] + 1, counts[1] + usize::from(fits && !view.contains('λ'))];
        }
    }
    counts
}

#[test]
#[ignore = "reads ../shared"]
fn shared_slips_have_short_views_of_calls() {
    let (shared, mut client, mut slips) = (repository().join("../shared"), Client::plain(), Vec::new());
    let read = |path: &str| std::fs::read_to_string(shared.join(path)).unwrap();
    let (textbook, programs) = (read("textbook/index.tsv"), read("programs/index.tsv"));
    let names: Vec<&str> = textbook.lines().skip(1).filter_map(|row| row.split('\t').next()).collect();
    for path in files_under(&shared.join("textbook")).iter().filter(|path| path.to_string_lossy().contains(".broken."))
    {
        slips.push((std::fs::read_to_string(path).unwrap(), names.clone()));
    }
    for row in programs.lines().skip(1) {
        let [file, name, old, new, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        slips.push((without_expectations(&read(&format!("programs/{file}")).replace(old, new)), vec![name]));
    }
    let (mut refuted, mut fitting) = (0, 0);
    for (index, (text, names)) in slips.iter().enumerate() {
        let [all, fit] = count_views(&mut client, &format!("untitled:{index}"), text, names);
        (refuted, fitting) = (refuted + all, fitting + fit);
    }
    println!("{fitting} of {refuted} views fit in 15 lines of 100 characters, with no λ");
    assert!(refuted >= 290 && fitting * 10 >= refuted * 9);
}
