//! Facts about the size of a result, in words.

use super::inputs::assumed_sets;
use super::markup::{clipped, listed};
use super::naming::Naming;
use crate::prove::{Comparison, Input, Outcome, ResultFact, ResultSizes, Size, Unit};

const NAME_WIDTH: usize = 24;

/// A paragraph on what is proved of a result. It names the inputs, unless `outcome` does.
pub(crate) fn result_paragraph(naming: Naming, sizes: &ResultSizes, outcome: &Outcome) -> String {
    let words = Words { naming, sizes };
    let facts: Vec<String> = sizes.known.facts.iter().map(|fact| words.fact(fact)).collect();
    let is_measured = |fact: &ResultFact| !matches!(fact, ResultFact::TrueWhen(..)) && !words.compares_lengths(fact);
    let subject = match sizes.known.unit {
        Unit::Length | Unit::Total if sizes.known.facts.iter().any(is_measured) => "The length of its result",
        _ => "Its result",
    };
    let sentence = format!("{subject} is {}.", listed(&facts));
    if outcome.inputs.iter().all(|input| *input == Input::Inferred) && outcome.inferred.is_some() {
        return sentence;
    }
    format!("{sentence} That holds where {}.", listed(&assumed_sets(naming, &sizes.inputs, 0)))
}

struct Words<'a> {
    naming: Naming<'a>,
    sizes: &'a ResultSizes,
}

impl Words<'_> {
    fn name(&self, size: &Size) -> String {
        let site = self.sizes.inputs.parameters.get(size.parameter).copied().flatten();
        match site.and_then(|site| self.naming.binder(site)) {
            Some(name) => format!("`{}`", clipped(name, NAME_WIDTH)),
            None => format!("argument {}", size.parameter + 1),
        }
    }

    fn size(&self, size: &Size) -> String {
        if size.unit == Unit::Number { self.name(size) } else { format!("the length of {}", self.name(size)) }
    }

    /// Whether the only fact can be said as "no longer than", with no word of a length.
    fn compares_lengths(&self, fact: &ResultFact) -> bool {
        let compared = match fact {
            ResultFact::AtMost(size) | ResultFact::AtLeast(size) => size,
            ResultFact::Sum(sizes, 0) if sizes.len() == 1 => &sizes[0],
            _ => return false,
        };
        self.sizes.known.facts.len() == 1 && self.sizes.known.unit == Unit::Length && compared.unit == Unit::Length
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
                    "{} − {}, or 0 where that would be negative",
                    size(whole),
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
