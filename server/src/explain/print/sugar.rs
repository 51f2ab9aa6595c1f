//! Finds the calls that `[a, b]` and `(a, b)` stand for: those of the `cons`, `nil` and `pair` at the end of the file.

use crate::resolve::ROOT;
use crate::term::{Fingerprint, Tree, TreeNode, TreeNodeId};
use crate::workspace::Snapshot;

#[derive(Clone, Copy, Default)]
pub(super) struct Sugar {
    nil: Option<Fingerprint>,
    cons: Option<Fingerprint>,
    pair: Option<Fingerprint>,
    /// A redex stays as it is written, since the next step takes it apart.
    redex: Option<TreeNodeId>,
}

pub(super) struct Literal {
    pub brackets: [&'static str; 2],
    pub elements: Vec<TreeNodeId>,
    /// The nodes that the brackets and commas stand for.
    pub hidden: Vec<TreeNodeId>,
}

impl Sugar {
    pub fn of(snapshot: &Snapshot, redex: Option<TreeNodeId>) -> Sugar {
        let [nil, cons, pair] = ["nil", "cons", "pair"].map(|name| {
            Some(snapshot.entity(snapshot.resolution.meaning_at_end(ROOT, name)?).definition.as_ref()?.fingerprint())
        });
        Sugar { nil, cons, pair, redex }
    }

    /// If `id` is no literal, `not_lists` gets each cell that was seen to be no list either.
    pub fn literal(&self, tree: &Tree, id: TreeNodeId, not_lists: &mut impl Extend<TreeNodeId>) -> Option<Literal> {
        let (mut list, end) = self.cells(tree, id, self.cons, ["[", "]"]);
        match tree[end] {
            _ if self.is_name(tree, end, self.nil) => list.hidden.push(end),
            TreeNode::Elided if !list.elements.is_empty() => list.elements.push(end),
            _ => {
                not_lists.extend(list.hidden);
                let (mut tuple, last) = self.cells(tree, id, self.pair, ["(", ")"]);
                tuple.elements.push(last);
                return (last != id).then_some(tuple);
            }
        }
        Some(list)
    }

    fn is_name(&self, tree: &Tree, id: TreeNodeId, name: Option<Fingerprint>) -> bool {
        matches!(&tree[id], TreeNode::Global(definition) if Some(definition.fingerprint()) == name)
    }

    /// The chain `c a (c b rest)` that starts at `id`, and its `rest`.
    fn cells(
        &self,
        tree: &Tree,
        mut id: TreeNodeId,
        constructor: Option<Fingerprint>,
        brackets: [&'static str; 2],
    ) -> (Literal, TreeNodeId) {
        let mut literal = Literal { brackets, elements: Vec::new(), hidden: Vec::new() };
        while let TreeNode::Apply(start, rest) = tree[id]
            && let TreeNode::Apply(name, element) = tree[start]
            && self.is_name(tree, name, constructor)
            && self.redex != Some(start)
        {
            literal.elements.push(element);
            literal.hidden.extend([id, start, name]);
            id = rest;
        }
        (literal, id)
    }
}
