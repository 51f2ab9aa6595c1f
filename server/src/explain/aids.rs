//! What a proof of descent needs besides sizes, in words.

use super::guards::result_of;
use super::markup::{capitalised, listed};
use super::naming::{Naming, title};
use super::sizes::weight_word;
use crate::prove::{Aid, Loop, Weight, point_of};

const MOST_WEIGHTS: usize = 8;

pub(super) fn aid_sentences(naming: Naming, found: &Loop) -> Vec<String> {
    match found.aid() {
        None => Vec::new(),
        Some(Aid::Weights(levels)) => {
            levels.iter().enumerate().map(|(level, weights)| weighting(naming, level, weights)).collect()
        }
        Some(Aid::Elements) => vec![
            "A call on an element of a list is no larger than the largest element, so that is measured too.".into(),
        ],
        Some(Aid::Unfolding) => {
            vec!["To see that, follow the helpers that make the call's arguments for one round, with what the tests before the call have shown.".into()]
        }
        Some(Aid::TwoCalls) => {
            vec!["Each card shows its call together with the next one. One call alone need not shrink anything, but the tests on the way to it decide what the next does.".into()]
        }
        Some(Aid::Dictionary) => {
            vec!["The rank of a list is its place in dictionary order: where the new list first differs from the old one, it has the smaller number. With lists of one length, that cannot go on for ever.".into()]
        }
        Some(Aid::Membership(selectors)) => {
            let mut sentences = Vec::new();
            for (function, list) in selectors {
                let point = point_of(function);
                let (result, list) = (result_of(naming, &point), naming.phrase(&point, *list, "`"));
                let sentence = format!("For any list {list} that is not empty, {result} is one of its elements.");
                sentences.extend((!sentences.contains(&sentence)).then_some(sentence));
            }
            sentences
        }
    }
}

fn weighting(naming: Naming, level: usize, weights: &[Weight]) -> String {
    let opening = capitalised(&format!(
        "the {} of a value adds up its numbers, and 1 for each constructor with fields",
        weight_word(level)
    ));
    let mut exceptions: Vec<String> =
        weights.iter().take(MOST_WEIGHTS).map(|weight| exception(naming, weight)).collect();
    if weights.len() > MOST_WEIGHTS {
        exceptions.push(format!("{} more constructors differ", weights.len() - MOST_WEIGHTS));
    }
    if exceptions.is_empty() { opening + "." } else { format!("{opening}. But {}.", listed(&exceptions)) }
}

/// "`node a b` weighs 1 + 2·a + b".
fn exception(naming: Naming, Weight { constructor, constant, factors }: &Weight) -> String {
    let field = |index: usize| ('a'..='z').nth(index).map_or_else(|| format!("x{index}"), String::from);
    let mut terms: Vec<String> = (*constant > 0).then(|| constant.to_string()).into_iter().collect();
    for (index, &factor) in factors.iter().enumerate().filter(|&(_, &factor)| factor > 0) {
        terms.push(if factor == 1 { field(index) } else { format!("{factor}·{}", field(index)) });
    }
    let sum = if terms.is_empty() { "0".into() } else { terms.join(" + ") };
    let fields: String = (0..factors.len()).map(|index| format!(" {}", field(index))).collect();
    let entity = constructor
        .as_ref()
        .and_then(|name| naming.snapshot.resolution.entity_with(name.fingerprint(), naming.subject));
    match entity {
        Some(entity) => format!("`{}{fields}` weighs {sum}", title(naming.snapshot.entity(entity))),
        None if fields.is_empty() => format!("one constant weighs {sum}"),
        None => format!("one constructor, with the fields{fields}, weighs {sum}"),
    }
}
