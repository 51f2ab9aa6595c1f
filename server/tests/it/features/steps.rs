use serde_json::{Value, json};

use super::{URI, in_each_encoding, with};
use crate::support::client::Client;
use crate::support::{each, fixtures, strings};

fn at_line(uri: &str, line: usize) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": 0}})
}

/// The answer to `descent/steps` for the last line of `program`, and the same as text.
fn ask(program: &str) -> (Value, String) {
    let (mut client, item) = (Client::plain(), at_line(URI, program.lines().count() - 1));
    client.open(URI, program);
    let steps = client.request("descent/steps", item.clone());
    let text = client.request("workspace/executeCommand", json!({"command": "descent.steps", "arguments": [item]}));
    (steps, text.as_str().unwrap().to_owned())
}

/// The text of the part of a step that `mark` names.
fn part(step: &Value, mark: &str) -> Option<String> {
    let [from, to] = [step[mark][0].as_u64()?, step[mark][1].as_u64()?].map(|offset| offset as usize);
    let units: Vec<u16> = step["term"].as_str().unwrap().encode_utf16().collect();
    Some(String::from_utf16(&units[from..to]).unwrap())
}

#[test]
fn each_step_marks_its_redex_and_keeps_names_folded() {
    let expected = "\
0  ⟦f 1⟧  -- unfold `f`, and put `1` for `n`
1  if ⟦iszero 1⟧ then one else 2 * 3  -- `iszero 1` is false
2  ⟦if false then one else 2 * 3⟧  -- take the `else` branch
3  ⟦2 * 3⟧  -- `2 * 3` is 6
4  6
It takes 1 β-step.
Call-by-value has no step left.";
    assert_eq!(ask("one = succ 0\nf n = if iszero n then one else 2 * 3\nf 1").1, expected);
}

#[test]
fn the_files_strategy_chooses_the_redex() {
    for (pragma, strategy, redexes) in [
        ("", "by-value", &["id 1", "(λ𝑥 y. id y) 1"][..]),
        ("-- descent: by-name\n", "by-name", &["(λ𝑥 y. id y) (id 1)"]),
        ("-- descent: normal-order\n", "normal-order", &["(λ𝑥 y. id y) (id 1)", "id y"]),
    ] {
        let (steps, _) = ask(&format!("{pragma}(λ𝑥 y. id y) (id 1)"));
        assert_eq!(each(&steps["steps"]).filter_map(|step| part(step, "redex")).collect::<Vec<_>>(), redexes);
        assert_eq!([&steps["strategy"], &steps["end"]["kind"]], [strategy, "value"]);
    }
}

#[test]
fn a_loop_goes_round_until_a_term_repeats() {
    for (program, repeated) in [
        ("(λx. x x) (λy. y y)", ["(λx. x x) (λy. y y)", "(λy. y y) (λy. y y)"]),
        ("down n = if iszero n then 0 else down n", ["down 1"; 2]),
        ("eager n = iszero n 0 (eager (pred n))", ["eager 0"; 2]),
        ("Y = λf. (λx. f (x x)) (λx. f (x x))", ["(λx. f (x x)) (λx. f (x x))"; 2]),
        ("-- descent: normal-order\nV x _ = x x\ncheck λy. V V", ["V V"; 2]),
        ("f n = succ (f n)\npred (f 1)", ["f 1"; 2]),
        ("-- descent: normal-order\nT = id (λf. f T)\ncheck T", ["T"; 2]),
    ] {
        let (steps, text) = ask(program);
        assert_eq!(each(&steps["steps"]).filter_map(|step| part(step, "repeated")).collect::<Vec<_>>(), repeated);
        assert_eq!(steps["end"]["kind"], "repeats", "{text}");
    }
}

#[test]
fn a_term_that_comes_up_twice_is_not_always_a_loop() {
    for program in [
        "add (id 1) (id 1)",
        "not (not (not (not (not false))))",
        "-- descent: normal-order\nT = id (λf. f (T (K 0)))\ncheck T",
    ] {
        assert_eq!(ask(program).0["end"]["kind"], "value", "{program}");
    }
}

#[test]
fn the_last_line_says_how_it_ends() {
    for (program, last) in [
        ("(λn f x. f (n f x)) (λf x. f x)", "Call-by-value has no step left. The value is `2`."),
        ("id (succ true)", "It is stuck: `succ true` cannot go on with the value that it has."),
        ("mul 30 30", "It goes on, but no more steps are shown. The value is `900`."),
        ("up n = up (succ n)\nup 0", "It is proved to go on for ever, though no term here comes up twice."),
        ("check add Nat Nat", "There are no steps to show: it has an error, or input sets."),
        ("broken = (", "There are no steps to show: it has an error, or input sets."),
    ] {
        let (_, text) = ask(program);
        assert_eq!(text.lines().last(), Some(last));
        assert!(text.lines().count() <= 63);
    }
}

#[test]
fn the_steps_of_the_fixtures_agree_with_their_verdicts() {
    let (mut client, mut repeating) = (Client::plain(), 0);
    for (index, path) in fixtures().iter().enumerate() {
        let (Ok(text), uri) = (std::fs::read_to_string(path), format!("untitled:{index}")) else { continue };
        // Small files are enough, and keep this quick.
        if text.len() > 600 || !text.contains("diverges") {
            continue;
        }
        client.open(&uri, &text);
        for result in each(&client.verdicts(&uri)["results"]) {
            let mut item = at_line(&uri, result["line"].as_u64().unwrap() as usize - 1);
            item["name"] = result["name"].clone();
            let end = client.request("descent/steps", item)["end"]["kind"].take();
            let impossible = match result["verdict"].as_str().unwrap() {
                "diverges" => &["value", "stuck"][..],
                "terminates" => &["repeats"],
                _ => &[],
            };
            assert!(impossible.iter().all(|kind| end != *kind), "{}: {result} ends with {end}", path.display());
            repeating += usize::from(end == "repeats");
        }
    }
    assert!(repeating >= 10, "only {repeating} witnesses were seen to repeat");
}

#[test]
fn lenses_open_the_steps_of_a_check_and_of_a_witness() {
    let fixture = "¶ f n = f n\n¶ succ 1";
    with(fixture, |editor| {
        let lenses = editor.ask("codeLens", Value::Null);
        let commands: Value = each(&lenses).map(|lens| lens["command"].clone()).collect();
        assert_eq!(strings(&commands, "title"), ["Explain loops", "See it go wrong", "Steps"]);
        let text = editor.client.request("workspace/executeCommand", commands[2].clone());
        assert!(text.as_str().unwrap().starts_with("0  ⟦succ 1⟧"), "{text}");
    });
    in_each_encoding(fixture, json!({"stepper": true}), |editor| {
        let command = editor.ask("codeLens", Value::Null)[1]["command"].take();
        assert_eq!(command["command"], "descent.showSteps");
        let steps = editor.client.request("descent/steps", command["arguments"][0].clone());
        assert_eq!([&steps["name"], &steps["isWitness"]], [&json!("f"), &json!(true)]);
    });
}
