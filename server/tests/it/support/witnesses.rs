//! Runs Descent's witnesses on the naive interpreter.

use super::naive::choices::Choices;
use super::naive::reader::Module;
use super::naive::scopes::pasted;
use super::naive::{Interpreter, Stop, on_a_large_stack};

/// Some 100,000 β-steps.
const FUEL: i64 = 5_000_000;

/// Those that neither repeat a call nor outlast a long run at the end of `text`, each with what it does.
///
/// `library` is what `text` imports. The order is that of its pragma.
pub fn false_witnesses(text: &str, library: &str, witnesses: &[&str]) -> Vec<String> {
    faults(text, library, witnesses, |ran| match ran {
        Err(Stop::Repeats | Stop::OutOfFuel) => None,
        Err(Stop::Stuck) => Some("is stuck"),
        Err(Stop::TooLarge) => Some("overflows"),
        Ok(()) => Some("ends"),
    })
}

/// The `calls` that do, though they should end.
pub fn endless_runs(text: &str, calls: &[&str]) -> Vec<String> {
    faults(text, "", calls, |ran| matches!(ran, Err(Stop::Repeats | Stop::OutOfFuel)).then_some("runs on"))
}

fn faults(
    text: &str,
    library: &str,
    calls: &[&str],
    fault: fn(Result<(), Stop>) -> Option<&'static str>,
) -> Vec<String> {
    let has_pragma = |order: &str| text.lines().any(|line| line.strip_prefix("-- descent: ") == Some(order));
    let (is_by_name, is_normal) = (has_pragma("by-name"), has_pragma("normal-order"));
    on_a_large_stack(|| {
        let (mut file, library) = (Module::read(text), Module::read(library));
        let mut faults = Vec::new();
        for call in calls {
            let choices = &mut Choices::from_bytes(call.as_bytes());
            let Some((term, globals)) = pasted(call, &mut file, &library, choices) else {
                faults.push(format!("`{call}` cannot be read"));
                continue;
            };
            let mut interpreter = Interpreter::new(&globals, is_by_name || is_normal, FUEL);
            let ran = if is_normal { interpreter.normalise(&term) } else { interpreter.evaluate(&term).map(drop) };
            faults.extend(fault(ran).map(|fault| format!("`{call}` {fault}")));
        }
        faults
    })
}
