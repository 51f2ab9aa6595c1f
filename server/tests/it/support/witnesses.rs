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
    let has_pragma = |order: &str| text.lines().any(|line| line.strip_prefix("-- descent: ") == Some(order));
    let (is_by_name, is_normal) = (has_pragma("by-name"), has_pragma("normal-order"));
    on_a_large_stack(|| {
        let (mut file, library) = (Module::read(text), Module::read(library));
        let mut faults = Vec::new();
        for witness in witnesses {
            let choices = &mut Choices::from_bytes(witness.as_bytes());
            let Some((term, globals)) = pasted(witness, &mut file, &library, choices) else {
                faults.push(format!("`{witness}` cannot be read"));
                continue;
            };
            let mut interpreter = Interpreter::new(&globals, is_by_name || is_normal, FUEL);
            let ran = if is_normal { interpreter.normalise(&term) } else { interpreter.evaluate(&term).map(drop) };
            match ran {
                Err(Stop::Repeats | Stop::OutOfFuel) => {}
                Err(Stop::Stuck) => faults.push(format!("`{witness}` is stuck")),
                Err(Stop::TooLarge) => faults.push(format!("`{witness}` overflows")),
                Ok(()) => faults.push(format!("`{witness}` ends")),
            }
        }
        faults
    })
}
