//! The other ways to read a result that is a function: `FALSE  -- or 0, false`.

use super::ShownValue;
use super::names::{LARGEST_NAMED, best_name};
use crate::explain::naming::Naming;
use crate::explain::print::{self, primitive_name};
use crate::explain::witness;
use crate::resolve::ROOT;
use crate::term::{Ambiguous, Definition, Expected, Reader, Tree, TreeNode, TreeNodeId, Value};

/// `shown` is the text of `tree`, which `value` has been read as.
pub(super) fn add_other_readings(
    naming: Naming,
    reader: &mut Reader,
    value: Value,
    tree: &Tree,
    mut expected: Expected,
    shown: &mut ShownValue,
) {
    let (vocabulary, read) = (naming.snapshot.vocabulary(), &tree[tree.root()]);
    let ambiguity = reader.ambiguity(value);
    if expected == Expected::Anything && ambiguity.is_some() {
        expected = reader.kind_by_maker(value);
    }
    let own_name = if let TreeNode::Global(name) = read { Some(name.clone()) } else { reader.name_of(value) };
    let is_named = |name: &Definition| own_name.as_ref().is_some_and(|own| own.fingerprint() == name.fingerprint());
    let is_a_boolean = vocabulary.booleans.iter().flatten().any(is_named);
    let is_the_zero = vocabulary.church_zero.iter().any(is_named);
    let has_one_reading = match *read {
        TreeNode::Global(_) => {
            !is_a_boolean && vocabulary.constructors().any(|it| it.fields == 0 && is_named(&it.definition))
        }
        TreeNode::Digits(_) if ambiguity.is_some() && expected == Expected::Numeral => !is_the_zero,
        TreeNode::Digits(0) => ambiguity != Some(Ambiguous::Second),
        TreeNode::Digits(number) => number > LARGEST_NAMED as u128,
        TreeNode::Apply(..) | TreeNode::List(_) | TreeNode::Number(_) => true,
        _ => false,
    };
    if has_one_reading {
        return;
    }
    let is_numeral = matches!(read, TreeNode::Digits(_)) && ambiguity.is_none();
    let term = if matches!(read, TreeNode::Lambda(..)) { tree } else { &reader.read_as_function(value) };
    let function = written_out(naming, term).unwrap_or_else(|| print::value(naming, term));
    shown.is_data = is_numeral || matches!(ambiguity, Some(Ambiguous::First | Ambiguous::Second));
    // The reading without a name, what else it may be, and what follows a name.
    let (plain, other, after_a_name) = match ambiguity {
        _ if is_numeral => (shown.text.clone(), None, None),
        Some(Ambiguous::First) if vocabulary.has_true => ("true".into(), None, None),
        Some(Ambiguous::Second) if expected == Expected::Boolean => ("false".into(), None, Some("0, false")),
        Some(Ambiguous::Second) => ("0".into(), Some(format!("false: {function}")), Some("0, false")),
        Some(Ambiguous::Identity) => (function, Some("1, up to η".into()), Some("1, up to η")),
        Some(Ambiguous::First) | None => (function, None, None),
    };
    let Some(name) = best_name(naming, own_name.as_ref(), term) else {
        shown.with_others = other.map_or_else(|| plain.clone(), |other| format!("{plain}  -- or {other}"));
        shown.text = plain;
        return;
    };
    shown.with_others = format!("{name}  -- or {}", after_a_name.unwrap_or(&plain));
    // A numeral is its digits, whatever it is called.
    if !is_numeral && (!is_the_zero || is_a_boolean) {
        shown.text = name;
    }
}

/// A function that has a name in it which means something else at the end of the file, with that name written out.
fn written_out(naming: Naming, term: &Tree) -> Option<String> {
    let is_hidden = |node: u32| match &term[TreeNodeId(node)] {
        TreeNode::Global(name) => naming.snapshot.vocabulary().hidden.contains(&name.fingerprint()),
        &TreeNode::Primitive(primitive) => {
            naming.snapshot.resolution.meaning_at_end(ROOT, primitive_name(primitive)).is_some()
        }
        _ => false,
    };
    let is_plain = term.node_count() <= LARGEST_NAMED && !term.is_cut();
    if is_plain && (0..term.node_count() as u32).any(is_hidden) { witness::equivalent(naming, term) } else { None }
}
