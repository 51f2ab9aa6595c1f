//! Evaluates a [`Tree`] one β-step or primitive at a time, by substitution, so that each state can be shown.
//!
//! It takes the steps that the machine does, but repeats the calls that the machine remembers. A name is unfolded only
//! where the step is inside it or applies it. By value, with `one = 1`:
//!
//! ```text
//! K one (id 2)  →  (λ_. one) (id 2)  →  (λ_. one) 2  →  one
//! ```
//!
//! A recursive `let f = e in f` is treated as such a name.

mod draft;
mod recurrence;
#[cfg(test)]
pub(super) mod tests;

use super::{BinderSite, Computed, Definition, Order, Primitive, Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};
use draft::Draft;
pub(crate) use recurrence::{Recurrence, Watch};

/// Of a term that is worth showing.
const MOST_NODES: usize = 10_000;
/// Of all that is unfolded and copied on the way to one step.
const MOST_DRAFT_NODES: usize = 50 * MOST_NODES;
/// With `a = succ a`, each unfolding leads to the next.
const MOST_NESTED_NAMES: usize = 1000;
/// A larger number, when it is applied, gives up one repetition at a time.
const LARGEST_WRITTEN_OUT: u128 = 16;

/// Why there is no next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The term is a result in this order of evaluation.
    Finished,
    /// A primitive, an operator or an `if` cannot go on with the value that it has.
    Stuck,
    TooLarge,
    /// Names unfold to names, and no step is reached.
    OnlyUnfolds,
    /// An input set stands for many terms.
    NeedsInput,
}

/// What a step does to its redex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// With the binder that the variable was written at.
    Beta(Option<BinderSite>),
    Let,
    /// A primitive or an operator gives this.
    Number(u128),
    Boolean(bool),
    /// An `if` has this condition.
    Branch(bool),
    /// A number is applied.
    Repetition,
    /// This boolean is applied.
    Choice(bool),
}

/// A step that has been taken. Its nodes are those of the term before it.
pub(crate) struct Step {
    before: Draft,
    /// From the root to the redex, or to the folded name that holds it.
    pub path: Vec<TreeNodeId>,
    pub rule: Rule,
    pub is_inside_name: bool,
    /// The normal form of the path's node at this depth is needed. Below it, only a value is.
    normalised_depth: usize,
}

impl Step {
    pub fn term(&self) -> &Tree {
        &self.before.tree
    }

    pub fn redex(&self) -> TreeNodeId {
        self.path[self.path.len() - 1]
    }
}

pub(crate) struct Stepper {
    current: Draft,
    order: Order,
    stuck_at: Option<TreeNodeId>,
}

impl Stepper {
    /// Starts at the body of a check or a definition.
    pub fn new(subject: &Definition, order: Order) -> Result<Stepper, Stop> {
        let mut current = Draft::with_room(MOST_NODES);
        current.unfold(subject)?;
        Ok(Stepper { current, order, stuck_at: None })
    }

    /// Starts at a closed term, in which `Any` is a constant that does nothing.
    pub fn from_tree(term: &Tree, order: Order) -> Result<Stepper, Stop> {
        let draft = Draft { tree: term.clone(), ..Draft::with_room(0) };
        Ok(Stepper { current: draft.extract(term.root(), MOST_NODES)?, order, stuck_at: None })
    }

    /// After [`Stop::Stuck`], the part that cannot go on.
    pub fn stuck_at(&self) -> Option<TreeNodeId> {
        self.stuck_at
    }

    pub fn term(&self) -> &Tree {
        &self.current.tree
    }

    /// After an error the term is as it was.
    pub fn step(&mut self) -> Result<Step, Stop> {
        let root = self.term().root();
        let mut search = Search {
            draft: Draft { room: MOST_DRAFT_NODES, ..self.current.clone() },
            order: self.order,
            nested_names: 0,
            root,
            path: Vec::new(),
            rule: Rule::Let,
            is_inside_name: false,
            path_at_normalising: None,
        };
        let stepped = match self.order {
            Order::ByValue | Order::ByName => search.at_head(root),
            Order::Normal => search.anywhere(root),
        };
        if stepped == Err(Stop::Stuck) {
            self.stuck_at = search.path.first().copied();
        }
        let next = search.draft.extract(stepped?.ok_or(Stop::Finished)?, MOST_NODES)?;
        let Search { mut path, rule, is_inside_name, path_at_normalising, .. } = search;
        path.reverse();
        let normalised_depth = path_at_normalising.map_or(0, |below| path.len() - below);
        Ok(Step { before: std::mem::replace(&mut self.current, next), path, rule, is_inside_name, normalised_depth })
    }
}

/// The term after the step; `None` if it has none to take.
type Stepped = Result<Option<TreeNodeId>, Stop>;

struct Search {
    draft: Draft,
    order: Order,
    nested_names: usize,
    /// The root of the term as it is shown. Later nodes come from unfolding.
    root: TreeNodeId,
    /// From the redex up to the root.
    path: Vec<TreeNodeId>,
    rule: Rule,
    is_inside_name: bool,
    /// How much of `path` there was at the innermost search for a normal form.
    path_at_normalising: Option<usize>,
}

impl Search {
    /// Puts `id` on the path, if the step or the fault is in it.
    fn noting(&mut self, id: TreeNodeId, search: impl FnOnce(&mut Search) -> Stepped) -> Stepped {
        let stepped = with_stack(|| search(self));
        if matches!(stepped, Ok(Some(_)) | Err(Stop::Stuck)) && self.nested_names == 0 && id.0 <= self.root.0 {
            self.path.push(id);
        }
        stepped
    }

    fn computes(&mut self, result: TreeNode) -> Stepped {
        match result {
            TreeNode::Number(number) => self.rule = Rule::Number(number),
            TreeNode::Boolean(holds) => self.rule = Rule::Boolean(holds),
            _ => {}
        }
        self.becomes(result)
    }

    fn node(&self, id: TreeNodeId) -> TreeNode {
        self.draft.tree[id].clone()
    }

    fn becomes(&mut self, node: TreeNode) -> Stepped {
        self.draft.push(node).map(Some)
    }

    fn evaluates_arguments(&self) -> bool {
        match self.order {
            Order::ByValue => true,
            Order::ByName | Order::Normal => false,
        }
    }

    /// A step towards a value, which is never under a λ.
    fn at_head(&mut self, id: TreeNodeId) -> Stepped {
        self.noting(id, |search| match search.node(id) {
            TreeNode::Global(definition) if !definition.body().parameters().is_empty() => Ok(None),
            _ if search.draft.is_name(id) => search.inside_name(id, Search::at_head),
            TreeNode::Apply(operator, operand) => search.application(operator, operand),
            TreeNode::If(condition, yes, no) => search.conditional(id, condition, yes, no),
            TreeNode::Arithmetic(..) => search.arithmetic(id),
            TreeNode::Let { variable, value, body } => search.binding(variable, value, body),
            _ => Ok(None),
        })
    }

    /// The leftmost outermost step.
    fn anywhere(&mut self, id: TreeNodeId) -> Stepped {
        let stepped = match self.at_head(id)? {
            Some(stepped) => Some(stepped),
            None => self.in_parts(id)?,
        };
        if stepped.is_some() {
            self.path_at_normalising.get_or_insert(self.path.len());
        }
        Ok(stepped)
    }

    /// For a term that has no step at its head.
    fn in_parts(&mut self, id: TreeNodeId) -> Stepped {
        self.noting(id, |search| {
            if search.draft.is_name(id) {
                return search.inside_name(id, Search::in_parts);
            }
            let is_function = matches!(search.node(id), TreeNode::Lambda(..));
            for (index, part) in search.draft.parts(id).into_iter().enumerate() {
                // The head of the first part is that of the whole.
                let stepped =
                    if index == 0 && !is_function { search.in_parts(part)? } else { search.anywhere(part)? };
                if let Some(stepped) = stepped {
                    return search.draft.with_part(id, index, stepped).map(Some);
                }
            }
            Ok(None)
        })
    }

    /// If there is no step inside, the name stays folded.
    fn inside_name(&mut self, id: TreeNodeId, search: fn(&mut Search, TreeNodeId) -> Stepped) -> Stepped {
        if self.nested_names == MOST_NESTED_NAMES {
            return Err(Stop::OnlyUnfolds);
        }
        let unfolded = self.draft.unfold_name(id)?;
        self.nested_names += 1;
        let stepped = search(self, unfolded);
        self.nested_names -= 1;
        self.is_inside_name |= matches!(stepped, Ok(Some(_)));
        stepped
    }

    /// What a term with no step at its head is, behind its names.
    fn value(&mut self, mut id: TreeNodeId) -> Result<TreeNode, Stop> {
        while self.draft.is_name(id) {
            id = self.draft.unfold_name(id)?;
        }
        Ok(self.node(id))
    }

    fn application(&mut self, operator: TreeNodeId, operand: TreeNodeId) -> Stepped {
        if let Some(operator) = self.at_head(operator)? {
            return self.becomes(TreeNode::Apply(operator, operand));
        }
        let function = self.value(operator)?;
        if (self.evaluates_arguments() || matches!(function, TreeNode::Primitive(_)))
            && let Some(operand) = self.at_head(operand)?
        {
            return self.becomes(TreeNode::Apply(operator, operand));
        }
        match function {
            TreeNode::Lambda(variable, body) => {
                self.rule = Rule::Beta(self.draft.tree.origin(variable));
                self.draft.substitute(body, variable, operand).map(Some)
            }
            TreeNode::Primitive(primitive) => self.primitive(primitive, operand),
            TreeNode::Number(count) => self.repetition(count, operand),
            TreeNode::Boolean(holds) => {
                self.rule = Rule::Choice(holds);
                let second = self.draft.tree.new_variable(None);
                let chosen = if holds { operand } else { self.draft.push(TreeNode::Variable(second))? };
                self.becomes(TreeNode::Lambda(second, chosen))
            }
            _ => Ok(None),
        }
    }

    fn primitive(&mut self, primitive: Primitive, operand: TreeNodeId) -> Stepped {
        let TreeNode::Number(number) = self.value(operand)? else { return self.wait_for(operand) };
        self.computes(match primitive {
            Primitive::Succ => TreeNode::Number(number + 1),
            Primitive::Pred => TreeNode::Number(number.saturating_sub(1)),
            Primitive::IsZero => TreeNode::Boolean(number == 0),
        })
    }

    fn arithmetic(&mut self, id: TreeNodeId) -> Stepped {
        let TreeNode::Arithmetic(operator, left, right) = self.node(id) else { return Ok(None) };
        let mut numbers = [0; 2];
        for (index, operand) in [left, right].into_iter().enumerate() {
            if let Some(stepped) = self.at_head(operand)? {
                return self.draft.with_part(id, index, stepped).map(Some);
            }
            let TreeNode::Number(number) = self.value(operand)? else { return self.wait_for(operand) };
            numbers[index] = number;
        }
        match operator.apply(numbers[0], numbers[1]) {
            Computed::Number(number) => self.computes(TreeNode::Number(number.into())),
            Computed::Boolean(holds) => self.computes(TreeNode::Boolean(holds)),
            Computed::DivisionByZero | Computed::TooLarge => Err(Stop::Stuck),
        }
    }

    /// `2 f` becomes `λx. f (f x)`, and `99 f` becomes `λx. f (98 f x)`.
    fn repetition(&mut self, count: u128, function: TreeNodeId) -> Stepped {
        self.rule = Rule::Repetition;
        let start = self.draft.tree.new_variable(None);
        let mut body = self.draft.push(TreeNode::Variable(start))?;
        let mut written_out = count;
        if count > LARGEST_WRITTEN_OUT {
            let fewer = self.draft.push(TreeNode::Number(count - 1))?;
            body = self.draft.call(fewer, [function, body])?;
            written_out = 1;
        }
        for _ in 0..written_out {
            body = self.draft.call(function, [body])?;
        }
        self.becomes(TreeNode::Lambda(start, body))
    }

    fn conditional(&mut self, id: TreeNodeId, condition: TreeNodeId, yes: TreeNodeId, no: TreeNodeId) -> Stepped {
        if let Some(condition) = self.at_head(condition)? {
            return self.draft.with_part(id, 0, condition).map(Some);
        }
        match self.value(condition)? {
            TreeNode::Boolean(holds) => {
                self.rule = Rule::Branch(holds);
                Ok(Some(if holds { yes } else { no }))
            }
            TreeNode::Lambda(..) | TreeNode::Primitive(_) if !self.draft.tested.contains(&id) => {
                let answers = [self.draft.push(TreeNode::Boolean(true))?, self.draft.push(TreeNode::Boolean(false))?];
                let test = self.draft.call(condition, answers)?;
                let testing = self.draft.with_part(id, 0, test)?;
                self.draft.tested.insert(testing);
                self.at_head(testing)
            }
            _ => self.wait_for(condition),
        }
    }

    fn binding(&mut self, variable: TreeVariable, value: TreeNodeId, body: TreeNodeId) -> Stepped {
        if !self.draft.mentions(value, variable) {
            if self.evaluates_arguments()
                && let Some(value) = self.at_head(value)?
            {
                return self.becomes(TreeNode::Let { variable, value, body });
            }
            return self.draft.substitute(body, variable, value).map(Some);
        }
        let itself = self.draft.push(TreeNode::Variable(variable))?;
        let name = self.draft.push(TreeNode::Let { variable, value, body: itself })?;
        let body = self.draft.substitute(body, variable, name)?;
        if !self.evaluates_arguments() || matches!(self.node(value), TreeNode::Lambda(..)) {
            return Ok(Some(body));
        }
        // By value it is evaluated first, even if nothing uses it.
        let ignored = self.draft.tree.new_variable(None);
        let rest = self.draft.push(TreeNode::Lambda(ignored, body))?;
        self.becomes(TreeNode::Apply(rest, name))
    }

    /// An operand of the wrong kind is stuck, unless it hangs on a variable: then it is part of a normal form.
    fn wait_for(&mut self, operand: TreeNodeId) -> Stepped {
        let (mut head, mut is_applied) = (operand, false);
        loop {
            match self.value(head)? {
                TreeNode::Apply(operator, _) => (head, is_applied) = (operator, true),
                TreeNode::Primitive(_) if is_applied => return Ok(None),
                // In normal order it is a free variable.
                TreeNode::Any if self.order == Order::Normal => return Ok(None),
                TreeNode::Any => return Err(Stop::NeedsInput),
                TreeNode::Variable(_) | TreeNode::If(..) | TreeNode::Arithmetic(..) => return Ok(None),
                _ => return Err(Stop::Stuck),
            }
        }
    }
}
