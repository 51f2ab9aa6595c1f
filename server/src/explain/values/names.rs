//! Finds the name that the file has for a function.

use crate::budget::Budget;
use crate::explain::naming::Naming;
use crate::resolve::{EntityId, ROOT};
use crate::rewrite::Terms;
use crate::syntax::normalised;
use crate::term::{Body, Definition, Term, Tree};

/// No larger function is looked for among the file's definitions.
pub(super) const LARGEST_NAMED: usize = 2000;
const COMPARING_STEPS: u64 = 200_000;

/// The name that a function was defined with, or the first that the file has for `term`. The subject is no name for
/// itself, and the file's own names come before those that it imports.
pub(super) fn best_name(naming: Naming, own_name: Option<&Definition>, term: &Tree) -> Option<String> {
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
