//! Facts about the size of a result, in words.

use super::inputs::assumed_sets;
use super::markup::{capitalised, clipped, listed};
use super::naming::Naming;
use super::sizes::{in_fields, in_unit};
use crate::prove::{Comparison, Input, Outcome, PartFacts, ResultFact, ResultSizes, Size, Unit};

const NAME_WIDTH: usize = 24;

/// A paragraph on what is proved of a result. It names the inputs, unless `outcome` does.
pub(crate) fn result_paragraph(naming: Naming, sizes: &ResultSizes, outcome: &Outcome) -> String {
    let name = |position: usize| match sizes.inputs.parameters.get(position).and_then(|&site| naming.binder(site?)) {
        Some(name) => format!("`{}`", clipped(name, NAME_WIDTH)),
        None => format!("argument {}", position + 1),
    };
    let sentence = result_sentence("its result", &sizes.known, &name);
    if outcome.inputs.iter().all(|input| *input == Input::Inferred) && outcome.inferred.is_some() {
        return sentence;
    }
    format!("{sentence} That holds where {}.", listed(&assumed_sets(naming, &sizes.inputs, 0)))
}

/// "The length of `result` is …". `parameter` names the parameter at a position.
pub(super) fn result_sentence(result: &str, known: &PartFacts, parameter: &dyn Fn(usize) -> String) -> String {
    let words = Words { known, parameter };
    let facts: Vec<String> = known.facts.iter().map(|fact| words.fact(fact)).collect();
    let unit = if known.facts.iter().all(|fact| words.compares_lengths(fact)) { Unit::Number } else { known.unit };
    capitalised(&format!(
        "{} is {}.",
        in_unit(in_fields(result.into(), &known.part), known.element.as_deref(), unit),
        listed(&facts)
    ))
}

struct Words<'a> {
    known: &'a PartFacts,
    parameter: &'a dyn Fn(usize) -> String,
}

impl Words<'_> {
    fn name(&self, size: &Size) -> String {
        in_fields((self.parameter)(size.parameter), &size.part)
    }

    fn size(&self, size: &Size) -> String {
        in_unit(self.name(size), size.element.as_deref(), size.unit)
    }

    /// Whether the only fact can be said as "no longer than", with no word of a length.
    fn compares_lengths(&self, fact: &ResultFact) -> bool {
        let compared = match fact {
            ResultFact::AtMost(size) | ResultFact::AtLeast(size) => size,
            ResultFact::Sum(sizes, 0) if sizes.len() == 1 => &sizes[0],
            _ => return false,
        };
        let is_a_length = |element: &Option<Vec<usize>>, unit: Unit| element.is_none() && unit == Unit::Length;
        self.known.facts.len() == 1
            && is_a_length(&self.known.element, self.known.unit)
            && is_a_length(&compared.element, compared.unit)
    }

    fn fact(&self, fact: &ResultFact) -> String {
        let size = |size: &Size| self.size(size);
        match fact {
            ResultFact::AtMost(list) if self.compares_lengths(fact) => format!("no longer than {}", self.name(list)),
            ResultFact::AtLeast(list) if self.compares_lengths(fact) => format!("no shorter than {}", self.name(list)),
            ResultFact::Sum(lists, _) if self.compares_lengths(fact) => format!("as long as {}", self.name(&lists[0])),
            ResultFact::Sum(sizes, 0) if matches!(&sizes[..], [one, other] if one == other) => {
                format!("twice {}", size(&sizes[0]))
            }
            ResultFact::Sum(sizes, constant) => {
                let constant = Some(constant.to_string()).filter(|_| *constant != 0 || sizes.is_empty());
                sizes.iter().map(size).chain(constant).collect::<Vec<_>>().join(" + ")
            }
            ResultFact::Difference(whole, part) => {
                format!(
                    "{} {} {}, or 0 where that would be negative",
                    size(whole),
                    if whole.unit == Unit::Number { "−" } else { "minus" },
                    part.as_ref().map_or("1".into(), size)
                )
            }
            ResultFact::Least(one, other) => format!("the smaller of {} and {}", size(one), size(other)),
            ResultFact::Greatest(one, other) => format!("the larger of {} and {}", size(one), size(other)),
            ResultFact::Half(whole) => format!("half of {}, rounded down", size(whole)),
            ResultFact::HalfRoundedUp(whole) => format!("half of {}, rounded up", size(whole)),
            ResultFact::AtMost(bound) => format!("at most {}", size(bound)),
            ResultFact::Below(bound) => format!("less than {} (unless that is 0)", size(bound)),
            ResultFact::AtLeast(bound) => format!("at least {}", size(bound)),
            ResultFact::TrueWhen(left, comparison, right) => {
                let sign = match comparison {
                    Comparison::AtMost => "≤",
                    Comparison::Below => "<",
                    Comparison::Equal => "=",
                };
                format!("true just when {} {sign} {}", size(left), right.as_ref().map_or("0".into(), size))
            }
        }
    }
}
