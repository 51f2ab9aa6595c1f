//! The sets of a proof: that they mean something, and that its inclusions hold.

use std::collections::BTreeSet;

use super::limits::{Fuel, Step, entry, require};
use super::program::Program;
use super::proof::{Alternative, Head, Induction};
use super::statement::SetId;

/// The alternatives to which a value with this head may belong: those with its head, and else those that take
/// functions by what they do. A delayed term with none is evaluated.
pub(crate) fn candidates(alternatives: &[Alternative], head: Head) -> Vec<&Alternative> {
    let alike: Vec<_> = alternatives.iter().filter(|alternative| head.is_within(alternative.head)).collect();
    if !alike.is_empty() || head.is_delayed() {
        return alike;
    }
    alternatives.iter().filter(|it| matches!(it.head, Head::Numeral | Head::Function(..))).collect()
}

/// Gives the inclusions.
pub(super) fn check(program: &Program, proof: &Induction, fuel: &Fuel) -> Step<BTreeSet<(SetId, SetId)>> {
    for alternative in proof.sets.iter().flatten() {
        let count = program.count_fields(alternative.head)?;
        require(count == alternative.fields.len(), "an alternative has the wrong number of fields")?;
        for part in parts_of(alternative) {
            entry(&proof.sets, part, "set")?;
        }
    }
    require_no_circles(&proof.sets, fuel)?;
    let inclusions = proof.inclusions.iter().copied().collect();
    for &(part, whole) in &proof.inclusions {
        check_inclusion(entry(&proof.sets, part, "set")?, entry(&proof.sets, whole, "set")?, &inclusions, fuel)?;
    }
    Ok(inclusions)
}

/// The sets that its meaning rests on. That of a stream rests on the statement alone, and nothing ever becomes one.
fn parts_of(alternative: &Alternative) -> Vec<SetId> {
    match alternative.head {
        Head::Function(domain, range) => vec![domain, range],
        _ => alternative.fields.clone(),
    }
}

/// **No set is a part of its own functions.** With D = the functions from D, `λx. x x` would be in D, and end on itself.
pub(crate) fn require_no_circles(sets: &[Vec<Alternative>], fuel: &Fuel) -> Step<()> {
    for (set, alternatives) in sets.iter().enumerate() {
        let functions = alternatives.iter().filter(|alternative| matches!(alternative.head, Head::Function(..)));
        let (mut pending, mut seen): (Vec<SetId>, _) = (functions.flat_map(parts_of).collect(), BTreeSet::new());
        while let Some(part) = pending.pop() {
            require(part != set, "a set is a part of its own functions")?;
            fuel.spend(1)?;
            if seen.insert(part) {
                fuel.spend(sets[part].len())?;
                pending.extend(sets[part].iter().flat_map(parts_of));
            }
        }
    }
    Ok(())
}

/// **An inclusion** holds if each alternative of the part has one in the whole with its head, whose fields include its
/// own. They may do so by any of the inclusions, since a member is finite and its fields are smaller.
fn check_inclusion(
    part: &[Alternative],
    whole: &[Alternative],
    all: &BTreeSet<(SetId, SetId)>,
    fuel: &Fuel,
) -> Step<()> {
    for narrow in part {
        fuel.spend(1 + whole.len() * (1 + narrow.fields.len()) / 4)?;
        let is_wider = |wide: &Alternative| {
            let mut fields = narrow.fields.iter().zip(&wide.fields);
            narrow.head.is_within(wide.head) && fields.all(|(&one, &other)| one == other || all.contains(&(one, other)))
        };
        require(whole.iter().any(is_wider), "a set is no part of one that is said to include it")?;
    }
    Ok(())
}
