//! Spells a term so that it means the same when it is pasted at the end of the file, or not at all.
//!
//! The term is first put into names that the end of the file can reach. Each way of printing that is then read
//! back, as the file would read it, until one gives the same term.

mod liberties;
mod writing_out;

use rustc_hash::FxHashMap;

use super::naming::Naming;
use super::print::{self, Spelling};
use crate::prove::{Divergence, Stuck};
use crate::term::{BinderId, Definition, InputSet, Term, TermId, Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};
use liberties::Liberties;
use writing_out::write_out;

pub(crate) fn diverging(naming: Naming, divergence: &Divergence) -> Option<String> {
    spell(naming, &divergence.witness, Liberties::keeping_divergence(divergence), Spelling::AsWritten)
}

pub(crate) fn stuck(naming: Naming, stuck: &Stuck) -> Option<String> {
    spell(naming, &stuck.witness, Liberties::keeping_fault(stuck, naming.snapshot.options.order), Spelling::AsWritten)
}

/// Something that behaves like `tree` in every use.
pub(super) fn equivalent(naming: Naming, tree: &Tree) -> Option<String> {
    spell(naming, tree, Liberties::NONE, Spelling::InNames)
}

fn spell(naming: Naming, term: &Tree, liberties: Liberties, best: Spelling) -> Option<String> {
    let written = write_out(naming, term, liberties)?;
    let is_right = |line: &String| {
        let Some(read) = naming.snapshot.resolution.read_at_end(line) else { return false };
        let mut comparison = Comparison { tree: &written.tree, read: &read, variables: FxHashMap::default() };
        read.body().root().is_some_and(|root| comparison.is_same(written.tree.root(), root))
    };
    for spelling in [best, Spelling::Plain] {
        let line = print::pasted(naming, &written.tree, &written.names, spelling);
        // Brackets keep a first word such as `use` or `check` from being a keyword.
        let bracketed = format!("({line})");
        if let Some(line) = [line, bracketed].into_iter().find(is_right) {
            return Some(line);
        }
    }
    None
}

/// Equality up to the names of variables.
struct Comparison<'a> {
    tree: &'a Tree,
    read: &'a Definition,
    variables: FxHashMap<BinderId, TreeVariable>,
}

impl Comparison<'_> {
    fn is_same(&mut self, node: TreeNodeId, term: TermId) -> bool {
        with_stack(|| match (&self.tree[node], &self.read.body()[term]) {
            (TreeNode::Variable(variable), Term::Variable(binder)) => self.variables.get(binder) == Some(variable),
            (&TreeNode::Lambda(variable, node), &Term::Lambda(binder, term)) => {
                self.variables.insert(binder, variable);
                self.is_same(node, term)
            }
            (&TreeNode::Apply(function, argument), &Term::Apply(operator, operand)) => {
                self.is_same(function, operator) && self.is_same(argument, operand)
            }
            (&TreeNode::Arithmetic(meant, first, second), &Term::Arithmetic(operator, left, right)) => {
                meant == operator && self.is_same(first, left) && self.is_same(second, right)
            }
            (&TreeNode::If(test, then, otherwise), &Term::If(condition, yes, no)) => {
                self.is_same(test, condition) && self.is_same(then, yes) && self.is_same(otherwise, no)
            }
            (&TreeNode::Let { variable, value: bound, body: rest }, &Term::Let { binder, value, body }) => {
                self.variables.insert(binder, variable);
                self.is_same(bound, value) && self.is_same(rest, body)
            }
            (TreeNode::Global(meant), &Term::Global(used)) => meant.fingerprint() == self.read.used(used).fingerprint(),
            (&TreeNode::Number(meant), &Term::Number(number)) => meant == number,
            (TreeNode::Boolean(meant), Term::Boolean(boolean)) => meant == boolean,
            (TreeNode::Primitive(meant), Term::Primitive(primitive)) => meant == primitive,
            (TreeNode::Any, Term::Input(InputSet::Any)) | (TreeNode::Opaque(_), Term::Opaque) => true,
            _ => false,
        })
    }
}
