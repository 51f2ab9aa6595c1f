//! The value of a check or a constant, in the program's own words. `run`, hints, hovers and expectations all show this.

use std::rc::Rc;

use super::naming::Naming;
use super::print::{self, primitive_name};
use super::witness;
use crate::budget::Budget;
use crate::resolve::{EntityId, ROOT};
use crate::rewrite::Terms;
use crate::syntax::normalised;
use crate::term::{
    Ambiguous, Body, Definition, Expectations, Expected, Machine, NodeId, Order, Reader, Style, Term, Tree, TreeNode,
    TreeNodeId, Value, Vocabulary,
};

/// No larger function is looked for among the file's definitions.
const LARGEST_NAMED: usize = 2000;
const COMPARING_STEPS: u64 = 200_000;
/// Of names that stand for names, on the way to the function that gives a value.
const MOST_ALIASES: usize = 20;

pub(crate) struct ShownValue {
    pub text: String,
    /// The same, with the file's name for it and its other readings: `Off  -- or 0, false`.
    pub with_others: String,
    /// It is a number, a boolean, or built by a constructor.
    pub is_data: bool,
    /// Some part is left out.
    pub is_cut: bool,
}

/// Runs `definition`, which is that of the subject or a part of it. `None` if it gives no value within the budget.
pub(crate) fn evaluated_value(
    naming: Naming,
    definition: &Definition,
    order: Order,
    style: Style,
    budget: &mut Budget,
) -> Option<ShownValue> {
    let mut machine = Machine::new(order);
    let root = machine.program.link(definition, budget).ok()?;
    let value = machine.evaluate(root, budget, &mut |_| {}).ok()?;
    let value = machine.complete(value, root, budget, &mut |_| {}).ok()?;
    let shown = shown_value(naming, machine, root, value, style, budget);
    // A reading that was cut short shows half-evaluated code.
    budget.spend(1).ok().map(|()| shown)
}

/// `root` is the expression that has given `value`.
pub(crate) fn shown_value(
    naming: Naming,
    machine: Machine,
    root: NodeId,
    value: Value,
    style: Style,
    budget: &mut Budget,
) -> ShownValue {
    let no_words = Vocabulary::default();
    let vocabulary = if machine.is_literal(value) { &no_words } else { naming.snapshot.vocabulary() };
    let mut reader = Reader::new(machine, root, vocabulary, budget.split_off(u64::MAX));
    reader.style = style;
    let (mut tree, mut expected) = (reader.read(value, Expected::Anything), Expected::Anything);
    if reader.has_guessed
        && let expectations = expected_result(naming)
        && let Some(&shape) = expectations.values.first().filter(|&&shape| shape != Expected::Anything)
    {
        reader.expectations = Rc::new(expectations);
        (tree, expected) = (reader.read(value, shape), shape);
    }
    let text = match tree[tree.root()] {
        TreeNode::Number(number) if style == Style::Result => number.to_string(),
        _ => print::value(naming, &tree),
    };
    let mut shown = ShownValue { with_others: text.clone(), text, is_data: true, is_cut: tree.is_cut() };
    if reader.is_function(value) {
        add_other_readings(naming, &mut reader, value, &tree, expected, &mut shown);
    } else {
        shown.is_data = matches!(tree[tree.root()], TreeNode::Number(_) | TreeNode::Digits(_) | TreeNode::Boolean(_));
    }
    budget.take_back(reader.into_budget());
    shown
}

/// What the shape of the function at the head of the subject says of its result.
fn expected_result(naming: Naming) -> Expectations {
    let (mut function, mut arguments) = (naming.snapshot.entity(naming.subject).definition.clone(), 0);
    for _ in 0..MOST_ALIASES {
        let Some(definition) = function.take() else { break };
        let Some(root) = definition.body().root() else { break };
        if arguments > 0 {
            return naming.snapshot.expected_result(&definition, arguments);
        }
        let (head, given) = definition.body().spine(root);
        if let Term::Global(used) = definition.body()[head] {
            (function, arguments) = (Some(definition.used(used)), given.len());
        }
    }
    Expectations::default()
}

/// For a function that has been read as `tree`.
fn add_other_readings(
    naming: Naming,
    reader: &mut Reader,
    value: Value,
    tree: &Tree,
    expected: Expected,
    shown: &mut ShownValue,
) {
    let vocabulary = naming.snapshot.vocabulary();
    let is_boolean =
        |name: &Definition| vocabulary.booleans.iter().flatten().any(|it| it.fingerprint() == name.fingerprint());
    let is_constant = |name: &Definition| {
        vocabulary.constructors().any(|it| it.fields == 0 && it.fingerprint() == name.fingerprint())
            && !is_boolean(name)
    };
    let ambiguity = reader.ambiguity(value);
    let expected =
        if expected == Expected::Anything && ambiguity.is_some() { reader.kind_by_maker(value) } else { expected };
    let own_name = reader.name_of(value);
    let is_the_zero =
        own_name.as_ref().zip(vocabulary.church_zero.as_ref()).is_some_and(|(a, b)| a.fingerprint() == b.fingerprint());
    match tree[tree.root()] {
        TreeNode::Global(ref name) if is_constant(name) => return,
        TreeNode::Digits(0 | 1) if expected == Expected::Numeral && ambiguity.is_some() && !is_the_zero => return,
        TreeNode::Digits(0) if ambiguity != Some(Ambiguous::Second) => return,
        TreeNode::Digits(number) if number > LARGEST_NAMED as u128 => return,
        TreeNode::Apply(..) | TreeNode::List(_) | TreeNode::Number(_) => return,
        _ => {}
    }
    let own_name = if let TreeNode::Global(name) = &tree[tree.root()] { Some(name) } else { own_name.as_ref() };
    let is_numeral = matches!(tree[tree.root()], TreeNode::Digits(_)) && ambiguity.is_none();
    let term = if matches!(tree[tree.root()], TreeNode::Lambda(..)) { tree } else { &reader.read_as_function(value) };
    let function = written_out(naming, term).unwrap_or_else(|| print::value(naming, term));
    shown.is_data = is_numeral || matches!(ambiguity, Some(Ambiguous::First | Ambiguous::Second));
    let (plain, other) = match ambiguity {
        _ if is_numeral => (shown.text.clone(), None),
        Some(Ambiguous::First) => ("true".into(), None),
        Some(Ambiguous::Second) if expected == Expected::Boolean => ("false".into(), None),
        Some(Ambiguous::Second) => ("0".into(), Some(format!("false: {function}"))),
        Some(Ambiguous::Identity) => (function, Some("1, up to η".into())),
        None => (function, None),
    };
    let Some(name) = best_name(naming, own_name, term) else {
        shown.with_others = other.map_or_else(|| plain.clone(), |other| format!("{plain}  -- or {other}"));
        shown.text = plain;
        return;
    };
    let others = match ambiguity {
        Some(Ambiguous::Second) => "0, false",
        Some(Ambiguous::Identity) => "1, up to η",
        Some(Ambiguous::First) | None => &plain,
    };
    shown.with_others = format!("{name}  -- or {others}");
    // A numeral is its digits, whatever it is called.
    if !is_numeral && (!is_the_zero || own_name.is_some_and(is_boolean)) {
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

/// The name that a function was defined with, or the first that the file has for `term`. The subject is no name for
/// itself, and the file's own names come before those that it imports.
fn best_name(naming: Naming, own_name: Option<&Definition>, term: &Tree) -> Option<String> {
    let Naming { snapshot, subject } = naming;
    let (resolution, asked) = (&snapshot.resolution, snapshot.entity(subject));
    let asked_text = asked.item.name(asked.lowered.span(asked.lowered.body.root()?));
    let file = resolution.host_file();
    let is_own = |id: EntityId| [ROOT, file].contains(&snapshot.entity(id).module);
    let usable_name = |id: EntityId| {
        let name = snapshot.entity(id).name()?;
        let is_asked = id == subject || (is_own(id) && normalised(name) == asked_text);
        (!is_asked && resolution.meaning_at_end(ROOT, &normalised(name)) == Some(id)).then(|| name.to_owned())
    };
    let defined = own_name.and_then(|name| resolution.entity_with(name.fingerprint(), subject));
    if let Some(name) = defined.filter(|&id| is_own(id)).and_then(usable_name) {
        return Some(name);
    }
    // At a prompt, the text that imports the file has definitions too.
    let typed = resolution.root().entities.clone().filter(|_| file != ROOT);
    let term = (term.node_count() <= LARGEST_NAMED).then(|| term.to_check());
    for id in resolution.modules[file].entities.clone().chain(typed) {
        if let (Some(term), Some(definition)) = (&term, &snapshot.entity(id).definition)
            && are_alike(term, definition)
            && let Some(name) = usable_name(id)
        {
            return Some(name);
        }
    }
    usable_name(defined?)
}

/// Whether a λ is the term, up to bound names and with its other names written out.
fn are_alike(term: &Definition, definition: &Definition) -> bool {
    let (Some((lambdas, head)), Some((own_lambdas, own_head))) = (start(term.body()), start(definition.body())) else {
        return false;
    };
    // A quick test, since a file may have very many definitions. A name may hide more λs.
    let may_be = (own_lambdas, own_head) == (lambdas, head) || (own_lambdas <= lambdas && own_head == Head::Name);
    let compare = || {
        let (mut terms, budget) = (Terms::nameless(&|_| false), &mut Budget::new(COMPARING_STEPS));
        let (term, own) = (terms.read(term, None, budget)?, terms.read(definition, None, budget)?);
        terms.unfold_alike(term, own, budget)
    };
    own_lambdas > 0 && may_be && compare() == Ok(true)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Head {
    /// The variable of the λ with this index, and its number of arguments.
    Variable(usize, usize),
    Name,
    Other,
}

/// The number of λs that a term starts with, and what follows them.
fn start(body: &Body) -> Option<(usize, Head)> {
    let (mut term, parameters) = (body.root()?, body.parameters());
    while let Term::Lambda(_, inner) = body[term] {
        term = inner;
    }
    let (head, arguments) = body.spine(term);
    let head = match body[head] {
        Term::Variable(binder) => Head::Variable(parameters.iter().position(|&it| it == binder)?, arguments.len()),
        Term::Global(_) if arguments.is_empty() => Head::Name,
        _ => Head::Other,
    };
    Some((parameters.len(), head))
}
