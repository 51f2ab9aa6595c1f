//! The instances of a question, smallest first: each input set replaced by one of its members.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Posed, QuestionKind};
use crate::budget::{Budget, Exhausted};
use crate::shapes::InferredInputs;
use crate::term::{
    BinderId, Definition, Fingerprint, InputSet, Shape, Site, Term, TermId, Tree, TreeNode, TreeNodeId, TreeVariable,
    with_stack,
};

const SMALL_NUMBERS: u64 = 12;
const MOST_NUMBERS: usize = 40;
/// The constructors after this many count as no larger than it, so a loop in the last of fifty is soon found.
const RANKED_CONSTRUCTORS: usize = 3;

#[derive(Clone, Copy)]
enum Sample {
    Number(u64),
    Boolean(bool),
    Identity,
    Constant(&'static Sample),
}

/// What is tried for `Any`, before the larger numbers.
const SAMPLES: [Sample; 11] = [
    Sample::Number(0),
    Sample::Number(1),
    Sample::Boolean(true),
    Sample::Boolean(false),
    Sample::Number(2),
    Sample::Constant(&Sample::Number(1)),
    Sample::Constant(&Sample::Boolean(true)),
    Sample::Constant(&Sample::Number(0)),
    Sample::Identity,
    Sample::Constant(&Sample::Constant(&Sample::Number(1))),
    Sample::Constant(&Sample::Constant(&Sample::Boolean(true))),
];

#[derive(Clone)]
pub(in crate::prove) struct Instances {
    definition: Definition,
    is_named: bool,
    any_arguments: usize,
    inferred: Option<Arc<InferredInputs>>,
    numbers: Vec<u64>,
    /// Those of the question first, and then those of its helpers.
    numerals: Vec<u64>,
    /// If there are any, they are the only members of `Nat`, and the first instance has them in order.
    proposed: Vec<u64>,
    /// Each grammar's productions, by the size of the smallest term that they derive.
    productions: FxHashMap<Fingerprint, Vec<TermId>>,
    /// The choices of the instances still to come. Those left out at the end are the smallest.
    queue: BinaryHeap<Reverse<(usize, Vec<usize>)>>,
}

impl Instances {
    pub fn new(question: &Posed, budget: &mut Budget) -> Result<Self, Exhausted> {
        let definition = question.subject;
        let (mut seen, mut pending) = (FxHashSet::default(), vec![definition.clone()]);
        let (mut numbers, mut grammars): (Vec<u64>, _) = ((0..=SMALL_NUMBERS).collect(), Vec::new());
        let mut numerals = Vec::new();
        while let Some(next) = pending.pop() {
            // Helpers matter only for their numerals, and a few are enough.
            if (seen.len() > MOST_NUMBERS && !next.has_inputs()) || !seen.insert(next.fingerprint()) {
                continue;
            }
            budget.spend(1 + next.body().terms.len() / 8)?;
            for term in &next.body().terms {
                if let Term::Number(number) = *term {
                    numbers.extend([number.saturating_sub(1), number, number.saturating_add(1)]);
                    if numerals.len() < MOST_NUMBERS && !numerals.contains(&number) {
                        numerals.push(number);
                    }
                }
            }
            pending.extend(next.uses());
            grammars.extend(next.body().root().is_none().then_some(next));
        }
        numbers.sort_unstable();
        numbers.dedup();
        numbers.truncate(MOST_NUMBERS);
        let productions = productions_by_size(&grammars, budget)?;
        Ok(Instances {
            definition: definition.clone(),
            is_named: question.kind == QuestionKind::Definition,
            any_arguments: question.any_arguments(),
            inferred: question.inferred.clone(),
            numbers,
            numerals,
            proposed: Vec::new(),
            productions,
            queue: [Reverse((0, Vec::new()))].into(),
        })
    }

    pub fn numerals(&self) -> &[u64] {
        &self.numerals
    }

    pub fn on_numbers(&self, proposed: Vec<u64>) -> Self {
        Instances { proposed, ..self.clone() }
    }

    /// False for an instance that has none of the proposed numbers but 0, and so is among the small ones.
    pub fn is_new(&self, instance: &Tree) -> bool {
        let is_proposed =
            |node: &TreeNode| matches!(*node, TreeNode::Number(number @ 1..) if self.proposed.contains(&number));
        self.proposed.is_empty() || instance.generated_nodes().any(is_proposed)
    }

    /// The smallest instance in which `Any` stands for itself.
    pub fn keeping_any(&self, budget: &mut Budget) -> Result<Tree, Exhausted> {
        Ok(self.build(&[], true, budget)?.0)
    }

    /// The smallest instance in which each `Any` is 0, but for the arguments that are marked as 1.
    pub fn on_zeros_and_ones(&self, is_one: &[bool], budget: &mut Budget) -> Result<Tree, Exhausted> {
        debug_assert!(!self.definition.has_inputs() || !is_one.contains(&true), "its own sets would take the choices");
        let samples: Vec<usize> = is_one.iter().map(|&is_one| usize::from(is_one)).collect();
        Ok(self.build(&samples, false, budget)?.0)
    }

    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<Tree>, Exhausted> {
        let Some(Reverse((size, choices))) = self.queue.pop() else { return Ok(None) };
        let (tree, options) = self.build(&choices, false, budget)?;
        // Each instance follows from exactly one other: the one whose last choice is one smaller.
        for position in choices.len().saturating_sub(1)..options.len() {
            budget.spend(2 + position / 8)?;
            let mut larger = choices.clone();
            larger.resize(position + 1, 0);
            larger[position] += 1;
            let Options { count, are_constructors, .. } = options[position];
            if larger[position] < count {
                let is_as_small = are_constructors && larger[position] > RANKED_CONSTRUCTORS;
                self.queue.push(Reverse((size + usize::from(!is_as_small), larger)));
            }
        }
        Ok(Some(tree))
    }

    /// Also returns how many options each choice had.
    fn build(&self, choices: &[usize], keep_any: bool, budget: &mut Budget) -> Result<(Tree, Vec<Options>), Exhausted> {
        let mut builder = Builder {
            instances: self,
            choices,
            keep_any,
            options: Vec::new(),
            open: Vec::new(),
            chosen: FxHashMap::default(),
            writing: Vec::new(),
            tree: Tree::default(),
            budget,
        };
        let mut root = if self.is_named {
            builder.global(&self.definition, None)?
        } else {
            builder.expanded(&self.definition, &[])?
        };
        for _ in 0..self.any_arguments {
            let argument = builder.input(InputSet::Any);
            root = builder.tree.push(TreeNode::Apply(root, argument));
        }
        if let Some(inferred) = &self.inferred {
            for set in &inferred.sets {
                let argument = builder.member(set, inferred)?;
                root = builder.tree.push(TreeNode::Apply(root, argument));
            }
        }
        Ok((builder.tree, builder.options))
    }
}

fn productions_by_size(
    grammars: &[Definition],
    budget: &mut Budget,
) -> Result<FxHashMap<Fingerprint, Vec<TermId>>, Exhausted> {
    let mut smallest = FxHashMap::<Fingerprint, u64>::default();
    let mut sorted = FxHashMap::default();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for grammar in grammars {
            let body = grammar.body();
            let Shape::Grammar { productions, .. } = &body.shape else { continue };
            budget.spend(body.terms.len())?;
            // Children come before their parents.
            let mut sizes: Vec<u64> = Vec::new();
            for (index, term) in body.terms.iter().enumerate() {
                sizes.push(match term {
                    Term::Nonterminal { grammar: used, .. } => {
                        smallest.get(&grammar.used(*used).fingerprint()).map_or(u64::MAX, |size| size.saturating_add(1))
                    }
                    _ => body
                        .children(TermId(index as u32))
                        .iter()
                        .fold(1, |size: u64, child| size.saturating_add(sizes[child.0 as usize])),
                });
            }
            let mut productions = productions.clone();
            productions.sort_by_key(|production| sizes[production.0 as usize]);
            let size = sizes[productions[0].0 as usize];
            changed |= smallest.insert(grammar.fingerprint(), size) != Some(size);
            sorted.insert(grammar.fingerprint(), productions);
        }
    }
    Ok(sorted)
}

/// What one choice is among.
#[derive(Clone, Copy)]
struct Options {
    count: usize,
    /// The option that is taken first, if they are taken in turn.
    first: Option<usize>,
    are_constructors: bool,
}

enum Writing {
    First(Vec<usize>),
    Again(std::vec::IntoIter<usize>),
}

pub(super) struct Builder<'a, 'b> {
    instances: &'a Instances,
    choices: &'a [usize],
    keep_any: bool,
    options: Vec<Options>,
    /// The recursive functions that are being written out.
    open: Vec<(Fingerprint, TreeVariable)>,
    /// The choices made for each definition with inputs. An occurrence of a set stands for one term, however often it is used.
    chosen: FxHashMap<Fingerprint, Vec<usize>>,
    /// The definitions with inputs that are being written out, the innermost last.
    writing: Vec<Writing>,
    pub tree: Tree,
    pub budget: &'a mut Budget<'b>,
}

impl Builder<'_, '_> {
    pub fn choose(&mut self, count: usize) -> usize {
        self.choose_among(Options { count, first: None, are_constructors: false })
    }

    pub fn choose_constructor(&mut self, count: usize) -> usize {
        self.choose_among(Options { count, first: None, are_constructors: true })
    }

    /// The first such choice starts from 0, the next from 1, and so on.
    fn choose_in_turn(&mut self, count: usize) -> usize {
        let first = self.options.iter().filter(|options| options.first.is_some()).count();
        self.choose_among(Options { count, first: Some(first), are_constructors: false })
    }

    fn choose_among(&mut self, options: Options) -> usize {
        if let Some(Writing::Again(choices)) = self.writing.last_mut() {
            return choices.next().unwrap_or(0);
        }
        self.options.push(options);
        let choice = self.choices.get(self.options.len() - 1).copied().unwrap_or(0);
        let choice = options.first.map_or(choice, |first| (first + choice) % options.count);
        if let Some(Writing::First(choices)) = self.writing.last_mut() {
            choices.push(choice);
        }
        choice
    }

    /// A definition's body, with the same members for its sets as wherever else it is written out.
    fn with_its_choices(&mut self, definition: &Definition) -> Result<TreeNodeId, Exhausted> {
        self.writing.push(match self.chosen.get(&definition.fingerprint()) {
            Some(choices) => Writing::Again(choices.clone().into_iter()),
            None => Writing::First(Vec::new()),
        });
        let body = self.expanded(definition, &[])?;
        if let Some(Writing::First(choices)) = self.writing.pop() {
            self.chosen.insert(definition.fingerprint(), choices);
        }
        Ok(body)
    }

    /// A member of `Fun A (Fun B C)`, as written at `term`.
    fn function_in(
        &mut self,
        owner: &Definition,
        term: TermId,
        meanings: &mut [Option<TreeNode>],
    ) -> Result<TreeNodeId, Exhausted> {
        let body = owner.body();
        let (mut domains, mut range) = (Vec::new(), term);
        while let Some((domain, rest)) = body.function_set(range) {
            domains.push(domain);
            range = rest;
        }
        let is_range = |&domain: &TermId| match body[domain] {
            Term::Input(_) => body[domain] == body[range],
            Term::Nonterminal { ref arguments, .. } => arguments.is_empty() && body[domain] == body[range],
            _ => false,
        };
        let may_be_returned: Vec<bool> = domains.iter().map(is_range).collect();
        self.total_function(&may_be_returned, |builder| with_stack(|| builder.term(owner, range, meanings)))
    }

    fn global(&mut self, definition: &Definition, site: Option<Site>) -> Result<TreeNodeId, Exhausted> {
        if let Some(&(_, variable)) = self.open.iter().find(|(open, _)| *open == definition.fingerprint()) {
            return Ok(self.tree.push(TreeNode::Variable(variable)));
        }
        if definition.has_inputs() && !definition.is_recursive() {
            return self.with_its_choices(definition);
        }
        // A function that calls only itself becomes a recursive `let`, so that its inputs can be chosen.
        if definition.has_inputs()
            && definition.group().definitions().len() == 1
            && !definition.body().parameters().is_empty()
        {
            let variable = self.tree.new_variable(None);
            self.open.push((definition.fingerprint(), variable));
            let value = self.with_its_choices(definition)?;
            self.open.pop();
            let body = self.tree.push(TreeNode::Variable(variable));
            return Ok(self.tree.push(TreeNode::Let { variable, value, body }));
        }
        Ok(self.tree.push_from(TreeNode::Global(definition.clone()), site))
    }

    /// The body of a definition, or one production of a grammar whose parameters mean `arguments`.
    fn expanded(&mut self, definition: &Definition, arguments: &[TreeNode]) -> Result<TreeNodeId, Exhausted> {
        let mut meanings: Vec<Option<TreeNode>> = arguments.iter().cloned().map(Some).collect();
        meanings.resize(definition.body().binder_count as usize, None);
        let root = definition.body().root().unwrap_or_else(|| {
            let productions = &self.instances.productions[&definition.fingerprint()];
            productions[self.choose_constructor(productions.len())]
        });
        self.term(definition, root, &mut meanings)
    }

    fn term(
        &mut self,
        owner: &Definition,
        term: TermId,
        meanings: &mut [Option<TreeNode>],
    ) -> Result<TreeNodeId, Exhausted> {
        self.budget.spend(2)?;
        if owner.body().function_set(term).is_some() {
            return self.function_in(owner, term, meanings);
        }
        let mut bind = |tree: &mut Tree, binder: BinderId| -> TreeVariable {
            let variable = tree.new_variable(Some(owner.binder_site(binder)));
            meanings[binder.0 as usize] = Some(TreeNode::Variable(variable));
            variable
        };
        let variable = match owner.body()[term] {
            Term::Lambda(binder, _) | Term::Let { binder, .. } => bind(&mut self.tree, binder),
            _ => TreeVariable(0),
        };
        let children = (owner.body().children(term).into_iter())
            .map(|child| with_stack(|| self.term(owner, child, meanings)))
            .collect::<Result<Vec<_>, _>>()?;
        let node = match owner.body()[term] {
            Term::Variable(binder) => {
                meanings[binder.0 as usize].clone().expect("a variable is used inside its binder")
            }
            Term::Lambda(..) => TreeNode::Lambda(variable, children[0]),
            Term::Apply(..) => TreeNode::Apply(children[0], children[1]),
            Term::Arithmetic(operator, ..) => TreeNode::Arithmetic(operator, children[0], children[1]),
            Term::If(..) => TreeNode::If(children[0], children[1], children[2]),
            Term::Let { .. } => TreeNode::Let { variable, value: children[0], body: children[1] },
            Term::Global(used) => return with_stack(|| self.global(&owner.used(used), Some(owner.site(term)))),
            Term::Nonterminal { grammar, .. } => {
                let arguments: Vec<TreeNode> = children.iter().map(|&child| self.tree[child].clone()).collect();
                return with_stack(|| self.expanded(&owner.used(grammar), &arguments));
            }
            Term::Number(number) => TreeNode::Number(number),
            Term::Boolean(boolean) => TreeNode::Boolean(boolean),
            Term::Primitive(primitive) => TreeNode::Primitive(primitive),
            Term::Input(set) => return Ok(self.input(set)),
            Term::Opaque => TreeNode::Opaque(owner.site(term)),
        };
        Ok(self.tree.push_from(node, Some(owner.site(term))))
    }

    pub fn input(&mut self, set: InputSet) -> TreeNodeId {
        let Instances { numbers, proposed, .. } = self.instances;
        let sample = match set {
            InputSet::Any if self.keep_any => return self.tree.push(TreeNode::Any),
            InputSet::Nat if !proposed.is_empty() => Sample::Number(proposed[self.choose_in_turn(proposed.len())]),
            InputSet::Nat => Sample::Number(numbers[self.choose(numbers.len())]),
            InputSet::Bool => Sample::Boolean(self.choose(2) == 0),
            InputSet::Any | InputSet::Fun => {
                let larger = &numbers[3..];
                let index = self.choose(SAMPLES.len() + larger.len());
                SAMPLES.get(index).copied().unwrap_or_else(|| Sample::Number(larger[index - SAMPLES.len()]))
            }
        };
        self.sample(sample)
    }

    fn sample(&mut self, sample: Sample) -> TreeNodeId {
        let node = match sample {
            Sample::Number(number) => TreeNode::Number(number),
            Sample::Boolean(boolean) => TreeNode::Boolean(boolean),
            Sample::Identity => {
                let variable = self.tree.new_variable(None);
                TreeNode::Lambda(variable, self.tree.push(TreeNode::Variable(variable)))
            }
            Sample::Constant(result) => TreeNode::Lambda(self.tree.new_variable(None), self.sample(*result)),
        };
        self.tree.push(node)
    }
}
