//! Measures in the program's own names.

use super::naming::Naming;
use crate::prove::{Loop, LoopPoint, Measure, Size, Unit};

/// A node of the graphs at `point`, for a card.
pub(super) fn node_label(naming: Naming, point: &LoopPoint, node: usize) -> String {
    match &point.measures {
        Some(measures) => measure_label(naming, point, &measures[node]),
        None => naming.place_label(point, node),
    }
}

/// The same, for a sentence. `quote` is put round names.
pub(super) fn node_phrase(naming: Naming, point: &LoopPoint, node: usize, quote: &str) -> String {
    match &point.measures {
        Some(measures) => match &measures[node].terms[..] {
            [(1, size)] if measures[node].constant == 0 => size_phrase(naming, point, size, quote),
            _ => measure_label(naming, point, &measures[node]),
        },
        None => naming.phrase(point, node, quote),
    }
}

/// `p`, or `field 1 of p`.
fn measured(naming: Naming, point: &LoopPoint, size: &Size, quote: &str) -> String {
    in_fields(format!("{quote}{}{quote}", naming.place_label(point, size.parameter)), &size.part)
}

pub(super) fn in_fields(whole: String, part: &[usize]) -> String {
    part.iter().fold(whole, |text, field| format!("field {} of {text}", field + 1))
}

/// `n`, `|xs|`, `size t`, `max xs`.
pub(super) fn size_label(naming: Naming, point: &LoopPoint, size: &Size) -> String {
    let text = measured(naming, point, size, "");
    match &size.element {
        None => unit_label(text, size.unit),
        Some(part) if part.is_empty() && size.unit == Unit::Number => prefixed("max", &text),
        Some(part) => format!("max {} in {text}", unit_label(in_fields("element".into(), part), size.unit)),
    }
}

fn unit_label(text: String, unit: Unit) -> String {
    match unit {
        Unit::Number => text,
        Unit::Length => format!("|{text}|"),
        Unit::Total => prefixed("size", &text),
        Unit::DictionaryRank => prefixed("rank", &text),
        Unit::Weight(level) => prefixed(&weight_word(level), &text),
    }
}

fn prefixed(word: &str, text: &str) -> String {
    if text.contains(' ') { format!("{word} ({text})") } else { format!("{word} {text}") }
}

/// "weight", "second weight".
pub(super) fn weight_word(level: usize) -> String {
    format!("{}weight", ["", "second ", "third "].get(level).unwrap_or(&"further "))
}

pub(super) fn size_phrase(naming: Naming, point: &LoopPoint, size: &Size, quote: &str) -> String {
    in_unit(measured(naming, point, size, quote), size.element.as_deref(), size.unit)
}

/// With `element`, it is of the largest element of `value`, as in a [`Size`].
pub(super) fn in_unit(value: String, element: Option<&[usize]>, unit: Unit) -> String {
    let value = match element {
        Some([]) if unit == Unit::Number => format!("the largest element of {value}"),
        Some([]) => format!("the longest element of {value}"),
        Some(part) if unit == Unit::Number => {
            format!("the largest {}", in_fields(format!("an element of {value}"), part))
        }
        Some(part) => format!("the longest {}", in_fields(format!("an element of {value}"), part)),
        None => value,
    };
    match unit {
        Unit::Number => value,
        Unit::Length => format!("the length of {value}"),
        Unit::Total => format!("the size of {value}"),
        Unit::DictionaryRank => format!("the rank of {value}"),
        Unit::Weight(level) => format!("the {} of {value}", weight_word(level)),
    }
}

/// What is added comes first: `n − m`, `100 − n`.
fn measure_label(naming: Naming, point: &LoopPoint, measure: &Measure) -> String {
    let (mut added, mut taken) = (Vec::new(), Vec::new());
    for (factor, size) in &measure.terms {
        let label = size_label(naming, point, size);
        let term = if factor.abs() == 1 { label } else { format!("{}·{label}", factor.abs()) };
        if *factor > 0 { added.push(term) } else { taken.push(term) }
    }
    if measure.constant > 0 || added.is_empty() {
        added.push(measure.constant.to_string());
    }
    std::iter::once(added.join(" + ")).chain(taken).collect::<Vec<_>>().join(" − ")
}

/// " (|xs| is the length of xs)", if one of the loop's sums holds a length.
pub(super) fn legend(naming: Naming, found: &Loop) -> String {
    let point = &found.points[0];
    let sums = point.measures.iter().flatten().filter(|measure| !matches!(measure.terms[..], [(1, _)]));
    let mut sizes = sums.flat_map(|measure| &measure.terms).map(|(_, size)| size);
    let Some(size) = sizes.find(|size| size.unit == Unit::Length && size.element.is_none()) else {
        return String::new();
    };
    let name = measured(naming, point, size, "");
    format!(" (|{name}| is the length of {name})")
}
