//! Tagged unions: tuples whose first part is a constant that says which constructor they are.
//!
//! `Var n = (0, n)` and `App f x = (1, (f, x))` are one family. It ends where a tag comes again.

use super::tested::nearest_test;
use super::{Candidate, Encoding, Form, Known};
use crate::symbolic::{Constructor, Normal};

struct Tagged<'a> {
    form: &'a Form<'a>,
    constructor: &'a Constructor,
    tag: Normal,
    parts: usize,
}

fn tagged<'a>(form: &'a Form<'a>) -> Option<Tagged<'a>> {
    let constructor = form.constructor.as_ref().filter(|constructor| constructor.form.start() == Some((1, 0)))?;
    let parts = constructor.form.under_lambdas().1.arguments();
    let tag = parts.first().filter(|tag| !tag.has_holes() && parts.len() > 1)?.clone();
    Some(Tagged { form, constructor, tag, parts: parts.len() })
}

/// Whether two tags are of one sort: numbers, booleans, or as many λs. `λn. n (λx. FALSE) TRUE` is a test, and no constant.
fn are_alike(one: &Tagged, other: &Tagged) -> bool {
    one.parts == other.parts
        && one.tag.under_lambdas().0 == other.tag.under_lambdas().0
        && std::mem::discriminant(&one.tag) == std::mem::discriminant(&other.tag)
}

pub(super) fn families(candidates: &[Candidate], forms: &[&Form]) -> Vec<Known> {
    let mut groups: Vec<Vec<Tagged>> = Vec::new();
    let mut members = Vec::new();
    for next in forms.iter().filter_map(|form| tagged(form)) {
        // What is built with a constructor is a member, and no constructor itself.
        let is_built = next.form.definition().uses().any(|used| members.contains(&used.fingerprint()));
        members.push(next.form.definition().fingerprint());
        let group = groups.iter_mut().rfind(|group| are_alike(&group[0], &next));
        match group {
            _ if is_built && next.constructor.fields == 0 => {}
            Some(group) if group.iter().all(|other| other.tag != next.tag) => group.push(next),
            _ if is_built => {}
            _ => groups.push(vec![next]),
        }
    }
    let mut found = Vec::new();
    for group in groups.iter().filter(|group| group.len() > 1) {
        if group.iter().any(|tagged| tagged.constructor.fields > 0) {
            let known = Known::new(group.iter().map(|tagged| tagged.constructor.clone()).collect(), Encoding::Cells);
            let test = nearest_test(candidates, &known.family, group[0].form.position);
            found.push(Known { test, ..known });
        }
    }
    found
}
