//! Finds the redex that the order of evaluation takes next, and contracts it.

use super::{Rule, Step, Stepper, Stop};
use crate::rewrite::terms::{Id, Node, Origin};
use crate::term::{Computed, Order, with_stack};

/// With `a = succ a`, each unfolding leads to the next.
const MOST_NESTED_NAMES: usize = 1000;
/// A larger number, when it is applied, gives up one repetition at a time.
const LARGEST_WRITTEN_OUT: u64 = 16;
/// A constructor that needs more steps to take its fields is stepped through like any function.
const MOST_STEPS_TO_BUILD: usize = 100;

/// One part of a term, with the names written out that its step needs, and after that step.
#[derive(Clone, Copy)]
struct Rewrite {
    unfolded: Id,
    next: Id,
}

/// `None` if the part has no step to take.
type Found = Result<Option<Rewrite>, Stop>;

struct Search<'a, 'b> {
    stepper: &'a mut Stepper<'b>,
    /// How many names have been unfolded, or tests made up, on the way here. What is in them is on no path.
    unseen: usize,
    /// The binders round the part that is being searched, innermost last.
    scope: Vec<Origin>,
    /// From the redex up to the root.
    path: Vec<u8>,
    rule: Rule,
    is_inside_name: bool,
    /// How much of `path` there was at the innermost search for a normal form.
    path_at_normalising: Option<usize>,
}

impl Stepper<'_> {
    /// The step of `before`, and the term after it.
    pub(super) fn search(&mut self, before: Id) -> Result<(Step, Id), Stop> {
        let mut search = Search {
            stepper: self,
            unseen: 0,
            scope: Vec::new(),
            path: Vec::new(),
            rule: Rule::Let,
            is_inside_name: false,
            path_at_normalising: None,
        };
        let found = match search.stepper.order {
            Order::ByValue | Order::ByName => search.at_head(before),
            Order::Normal => search.anywhere(before),
        };
        let Search { mut path, rule, is_inside_name, path_at_normalising, .. } = search;
        path.reverse();
        self.stopped_at = matches!(found, Err(Stop::Stuck | Stop::NumberTooLarge)).then(|| path.clone());
        let Rewrite { unfolded, next } = found?.ok_or(Stop::Finished)?;
        let normalised_depth = path_at_normalising.map_or(0, |below| path.len() - below);
        Ok((Step { before, unfolded, path, rule, is_inside_name, normalised_depth }, next))
    }

    /// What a closed term comes to in `order` within so many plain steps.
    pub(super) fn evaluated(&mut self, mut term: Id, order: Order, steps: usize) -> Option<Id> {
        let (words, own_order) = (self.words.take(), std::mem::replace(&mut self.order, order));
        let values = (order != own_order).then(|| std::mem::take(&mut self.values));
        let mut result = None;
        for _ in 0..steps {
            match self.search(term) {
                Ok((_, next)) => term = next,
                Err(stop) => {
                    result = (stop == Stop::Finished).then_some(term);
                    break;
                }
            }
        }
        (self.words, self.order) = (words, own_order);
        if let Some(values) = values {
            self.values = values;
        }
        result
    }
}

impl Search<'_, '_> {
    fn node(&self, id: Id) -> Node {
        self.stepper.terms[id]
    }

    fn add(&mut self, node: Node) -> Result<Id, Stop> {
        Ok(self.stepper.terms.add(node, &mut self.stepper.budget)?)
    }

    fn call(&mut self, function: Id, arguments: &[Id]) -> Result<Id, Stop> {
        Ok(self.stepper.terms.call(function, arguments, &mut self.stepper.budget)?)
    }

    fn with_part(&mut self, id: Id, index: usize, part: Id) -> Result<Id, Stop> {
        Ok(self.stepper.terms.with_part(id, index, part, &mut self.stepper.budget)?)
    }

    fn contracts(&mut self, redex: Id, rule: Rule, next: Id) -> Found {
        self.rule = rule;
        Ok(Some(Rewrite { unfolded: redex, next }))
    }

    /// Searches one part of `id`, and gives the whole.
    fn in_part(&mut self, id: Id, index: usize, search: impl FnOnce(&mut Self, Id) -> Found) -> Found {
        let part = self.node(id).parts()[index];
        let found = with_stack(|| search(self, part));
        if matches!(found, Ok(Some(_)) | Err(Stop::Stuck | Stop::NumberTooLarge)) && self.unseen == 0 {
            self.path.push(index as u8);
        }
        let Some(Rewrite { unfolded, next }) = found? else { return Ok(None) };
        let unfolded = if unfolded == part { id } else { self.with_part(id, index, unfolded)? };
        Ok(Some(Rewrite { unfolded, next: self.with_part(id, index, next)? }))
    }

    fn is_name(&self, id: Id) -> bool {
        matches!(self.node(id), Node::Name(_) | Node::Recursive(_))
    }

    fn unfold(&mut self, id: Id) -> Result<Id, Stop> {
        let Stepper { terms, budget, .. } = self.stepper;
        match terms[id] {
            Node::Name(name) => {
                let body = terms.unfold(name, budget)?;
                self.stepper.fold_fixpoint(id, name, body);
                Ok(body)
            }
            Node::Recursive(value) => Ok(terms.substituted(value, id, budget)?),
            _ => Ok(id),
        }
    }

    /// What a term with no step at its head is, behind its names.
    fn value(&mut self, mut id: Id) -> Result<Id, Stop> {
        while self.is_name(id) {
            id = self.unfold(id)?;
        }
        Ok(id)
    }

    fn unseen(&mut self, id: Id, search: fn(&mut Self, Id) -> Found) -> Found {
        if self.unseen == MOST_NESTED_NAMES {
            return Err(Stop::OnlyUnfolds);
        }
        self.unseen += 1;
        let found = with_stack(|| search(self, id));
        self.unseen -= 1;
        found
    }

    /// If there is no step inside, the name stays folded.
    fn inside_name(&mut self, id: Id, search: fn(&mut Self, Id) -> Found) -> Found {
        let body = self.unfold(id)?;
        let found = self.unseen(body, search)?;
        self.is_inside_name |= found.is_some();
        Ok(found)
    }

    /// A step towards a value, which is never under a λ.
    fn at_head(&mut self, id: Id) -> Found {
        self.stepper.budget.spend(1)?;
        if self.stepper.values.contains(&id) {
            return Ok(None);
        }
        let found = match self.node(id) {
            Node::Name(name) if !self.stepper.terms.definition(name).body().parameters().is_empty() => None,
            Node::Name(_) | Node::Apply(..) if self.is_to_be_built(id) => self.build(id)?,
            Node::Name(_) | Node::Recursive(_) => self.inside_name(id, Search::at_head)?,
            Node::Apply(..) => self.application(id)?,
            Node::If { .. } => self.conditional(id)?,
            Node::Arithmetic(..) => self.arithmetic(id)?,
            _ => return Ok(None),
        };
        if found.is_none() {
            self.stepper.values.insert(id);
        }
        Ok(found)
    }

    /// The leftmost outermost step.
    fn anywhere(&mut self, id: Id) -> Found {
        let found = match self.at_head(id)? {
            Some(found) => Some(found),
            None => self.in_parts(id)?,
        };
        if found.is_some() {
            self.path_at_normalising.get_or_insert(self.path.len());
        }
        Ok(found)
    }

    /// For a term that has no step at its head.
    fn in_parts(&mut self, id: Id) -> Found {
        if self.stepper.normal_forms.contains(&id) {
            return Ok(None);
        }
        let mut found = None;
        if self.is_name(id) {
            found = self.inside_name(id, Search::in_parts)?;
        } else if let Node::Lambda(_) = self.node(id) {
            self.scope.push(self.stepper.terms.origin(id));
            found = self.in_part(id, 0, Search::anywhere)?;
            self.scope.pop();
        } else {
            for index in 0..self.node(id).parts().len() {
                // The head of the first part is that of the whole.
                found = self.in_part(id, index, if index == 0 { Search::in_parts } else { Search::anywhere })?;
                if found.is_some() {
                    break;
                }
            }
        }
        if found.is_none() {
            self.stepper.normal_forms.insert(id);
        }
        Ok(found)
    }

    /// Whether it is a constructor with all its fields, by value.
    fn is_to_be_built(&self, id: Id) -> bool {
        let Stepper { words: Some(words), order: Order::ByValue, terms, .. } = &*self.stepper else { return false };
        let (head, fields) = terms.spine(id);
        matches!(terms[head], Node::Name(name) if words.constructors.get(&terms.definition(name).fingerprint()) == Some(&fields.len()))
    }

    /// The next step in a field, or else all the steps to the value, which is from then on shown as `id`.
    fn build(&mut self, id: Id) -> Found {
        if let Some(found) = self.in_fields(id)? {
            return Ok(Some(found));
        }
        match self.stepper.evaluated(id, Order::ByValue, MOST_STEPS_TO_BUILD) {
            Some(built) if built != id && matches!(self.node(built), Node::Lambda(_)) => {
                self.stepper.folds.built.insert(built, id);
                self.contracts(id, Rule::Build, built)
            }
            _ if self.is_name(id) => self.inside_name(id, Search::at_head),
            _ => self.application(id),
        }
    }

    fn in_fields(&mut self, id: Id) -> Found {
        let Node::Apply(..) = self.node(id) else { return Ok(None) };
        match self.in_part(id, 0, Search::in_fields)? {
            None => self.in_part(id, 1, Search::at_head),
            found => Ok(found),
        }
    }

    fn application(&mut self, id: Id) -> Found {
        let Node::Apply(operator, operand) = self.node(id) else { return Ok(None) };
        if let Some(found) = self.in_part(id, 0, Search::at_head)? {
            return Ok(Some(found));
        }
        let function = self.value(operator)?;
        if (self.stepper.order == Order::ByValue || matches!(self.node(function), Node::Primitive(_)))
            && let Some(found) = self.in_part(id, 1, Search::at_head)?
        {
            return Ok(Some(found));
        }
        let redex = self.with_part(id, 0, function)?;
        match self.node(function) {
            Node::Lambda(body) => self.beta(redex, function, body, operand),
            Node::Primitive(primitive) => match self.number(operand)? {
                Some(number) => self.computes(redex, primitive.apply(number.into())),
                None => Ok(None),
            },
            Node::Number(count) => {
                let next = self.repetition(count, operand)?;
                self.contracts(redex, Rule::Repetition, next)
            }
            Node::Boolean(holds) => {
                let chosen = if holds { self.raised(operand)? } else { self.add(Node::Bound(0))? };
                let next = self.add(Node::Lambda(chosen))?;
                self.contracts(redex, Rule::Choice(holds), next)
            }
            _ => Ok(None),
        }
    }

    fn beta(&mut self, redex: Id, function: Id, body: Id, argument: Id) -> Found {
        if let Some((renamed, names)) = self.stepper.renamed_for(function, argument, &self.scope)? {
            let next = self.with_part(redex, 0, renamed)?;
            return self.contracts(redex, Rule::Rename(names), next);
        }
        let origin = self.stepper.terms.origin(function);
        let next = self.stepper.terms.substituted(body, argument, &mut self.stepper.budget)?;
        self.contracts(redex, if origin.is_let { Rule::Let } else { Rule::Beta(origin.binder) }, next)
    }

    fn raised(&mut self, id: Id) -> Result<Id, Stop> {
        Ok(self.stepper.terms.raised(id, 1, &mut self.stepper.budget)?)
    }

    fn computes(&mut self, redex: Id, result: Computed) -> Found {
        let (rule, node) = match result {
            Computed::Number(number) => {
                let number = u64::try_from(number).map_err(|_| Stop::NumberTooLarge)?;
                (Rule::Number(number), Node::Number(number))
            }
            Computed::Boolean(holds) => (Rule::Boolean(holds), Node::Boolean(holds)),
            Computed::DivisionByZero => return Err(Stop::Stuck),
            Computed::TooLarge => return Err(Stop::NumberTooLarge),
        };
        let next = self.add(node)?;
        self.contracts(redex, rule, next)
    }

    fn arithmetic(&mut self, id: Id) -> Found {
        let Node::Arithmetic(operator, left, right) = self.node(id) else { return Ok(None) };
        let mut numbers = [0; 2];
        for (index, operand) in [left, right].into_iter().enumerate() {
            if let Some(found) = self.in_part(id, index, Search::at_head)? {
                return Ok(Some(found));
            }
            let Some(number) = self.number(operand)? else { return Ok(None) };
            numbers[index] = number.into();
        }
        self.computes(id, operator.apply(numbers[0], numbers[1]))
    }

    /// `2 f` becomes `λx. f (f x)`, and `99 f` becomes `λx. f (98 f x)`.
    fn repetition(&mut self, count: u64, function: Id) -> Result<Id, Stop> {
        let (function, mut body) = (self.raised(function)?, self.add(Node::Bound(0))?);
        let mut written_out = count;
        if count > LARGEST_WRITTEN_OUT {
            let fewer = self.add(Node::Number(count - 1))?;
            body = self.call(fewer, &[function, body])?;
            written_out = 1;
        }
        for _ in 0..written_out {
            body = self.call(function, &[body])?;
        }
        self.add(Node::Lambda(body))
    }

    fn conditional(&mut self, id: Id) -> Found {
        let Node::If { condition, yes, no, is_tested } = self.node(id) else { return Ok(None) };
        if let Some(found) = self.in_part(id, 0, Search::at_head)? {
            return Ok(Some(found));
        }
        let value = self.value(condition)?;
        match self.node(value) {
            Node::Boolean(holds) => self.contracts(id, Rule::Branch(holds), if holds { yes } else { no }),
            Node::Lambda(_) | Node::Primitive(_) if !is_tested => {
                let answers = [self.add(Node::Boolean(true))?, self.add(Node::Boolean(false))?];
                let condition = self.call(condition, &answers)?;
                let testing = self.add(Node::If { condition, yes, no, is_tested: true })?;
                self.unseen(testing, Search::at_head)
            }
            _ => self.wait_for(condition).map(|()| None),
        }
    }

    /// `None` if the operand is part of a normal form.
    fn number(&mut self, operand: Id) -> Result<Option<u64>, Stop> {
        let value = self.value(operand)?;
        match self.node(value) {
            Node::Number(number) => Ok(Some(number)),
            _ => self.wait_for(operand).map(|()| None),
        }
    }

    /// An operand of the wrong kind is stuck, unless it hangs on a variable: then it is part of a normal form.
    fn wait_for(&mut self, operand: Id) -> Result<(), Stop> {
        let (mut head, mut is_applied) = (operand, false);
        loop {
            let value = self.value(head)?;
            match self.node(value) {
                Node::Apply(operator, _) => (head, is_applied) = (operator, true),
                Node::Primitive(_) if is_applied => return Ok(()),
                // In normal order it is a free variable.
                Node::Any if self.stepper.order == Order::Normal => return Ok(()),
                Node::Any => return Err(Stop::NeedsInput),
                Node::Bound(_) | Node::If { .. } | Node::Arithmetic(..) => return Ok(()),
                _ => return Err(Stop::Stuck),
            }
        }
    }
}
