//! Measures in the program's own names.

use super::naming::Naming;
use crate::prove::{Loop, LoopPoint, Measure, Size, Unit};

/// A node of the graphs at `point`, for a card.
pub(super) fn node_label(naming: Naming, point: &LoopPoint, node: usize) -> String {
    match &point.measures {
        Some(measures) => measure_label(naming, point, &measures[node]),
        None => naming.label(&point.places[node]),
    }
}

/// The same, for a sentence.
pub(super) fn node_phrase(naming: Naming, point: &LoopPoint, node: usize) -> String {
    match &point.measures {
        Some(measures) => measure_phrase(naming, point, &measures[node]),
        None => naming.phrase(&point.places[node], ""),
    }
}

/// `n`, `|xs|`, `size t`, `field 1 of p`.
fn size_label(parameter: String, size: &Size) -> String {
    let as_operand = |text: String| if text.contains(' ') { format!("({text})") } else { text };
    let mut text = parameter;
    for &field in &size.part {
        text = format!("field {} of {text}", field + 1);
    }
    match size.unit {
        Unit::Number => text,
        Unit::Length => format!("|{text}|"),
        Unit::Total => format!("size {}", as_operand(text)),
    }
}

/// What is added comes first: `n − m`, `100 − n`.
fn measure_label(naming: Naming, point: &LoopPoint, measure: &Measure) -> String {
    let (mut added, mut taken) = (Vec::new(), Vec::new());
    for (factor, size) in &measure.terms {
        let label = size_label(naming.label(&point.places[size.parameter]), size);
        let term = if factor.abs() == 1 { label } else { format!("{}·{label}", factor.abs()) };
        if *factor > 0 { added.push(term) } else { taken.push(term) }
    }
    if measure.constant > 0 || added.is_empty() {
        added.push(measure.constant.to_string());
    }
    std::iter::once(added.join(" + ")).chain(taken).collect::<Vec<_>>().join(" − ")
}

/// For a sentence, in which a single length is spelled out.
fn measure_phrase(naming: Naming, point: &LoopPoint, measure: &Measure) -> String {
    match &measure.terms[..] {
        [(1, size)] if size.unit == Unit::Length => format!("the length of {}", measured(naming, point, size)),
        [(1, size)] if size.unit == Unit::Total => format!("the size of {}", measured(naming, point, size)),
        _ => measure_label(naming, point, measure),
    }
}

fn measured(naming: Naming, point: &LoopPoint, size: &Size) -> String {
    size_label(naming.label(&point.places[size.parameter]), &Size { unit: Unit::Number, ..size.clone() })
}

/// " (|xs| is the length of xs)", if one of the loop's sums holds a length.
pub(super) fn legend(naming: Naming, found: &Loop) -> String {
    let point = &found.points[0];
    let sums = point.measures.iter().flatten().filter(|measure| !matches!(measure.terms[..], [(1, _)]));
    let mut sizes = sums.flat_map(|measure| &measure.terms).map(|(_, size)| size);
    let Some(size) = sizes.find(|size| size.unit == Unit::Length) else { return String::new() };
    let name = measured(naming, point, size);
    format!(" (|{name}| is the length of {name})")
}
