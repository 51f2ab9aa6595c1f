//! Recognises a fixpoint combinator by what it does to a variable.
//!
//! Curry's `Y f` reduces to `f t₀`, where `t₀` is `x x`. That reduces to `f t₁`, and `t₁` is `t₀` again: the same code
//! with the same values. So each `tᵢ` is `f` of itself. With `Z`, each `tᵢ` waits for an argument `v`, and gives `f tᵢ₊₁ v`.

use super::code::{Code, CodeId};
use super::heap::{Environment, Neutral, NeutralId, ThunkId, Value, Work};
use super::{Machine, Step, Stop};

const FUEL: u64 = 600;
const MOST_UNFOLDINGS: usize = 5;
const LONGEST_DELAY: usize = 3;
/// Environments are compared this many levels down.
const DEPTH: usize = 8;

impl Machine<'_> {
    /// If `combinator` is a fixpoint combinator: the most arguments that it waits for before it unfolds.
    pub fn fixpoint_delay(&mut self, mut combinator: CodeId) -> Option<usize> {
        if let Code::Global(unit) = self.library[combinator] {
            combinator = self.library.root(unit).ok()?;
        }
        if let Some(&known) = self.functions.combinators.get(&combinator) {
            return known;
        }
        // A variable that is not bound inside the combinator stops the run.
        let delay = self.aside(FUEL, |machine| machine.unfold_for_ever(combinator));
        self.functions.combinators.insert(combinator, delay);
        delay
    }

    fn unfold_for_ever(&mut self, combinator: CodeId) -> Step<usize> {
        if !self.library.free(combinator).is_empty() {
            return Err(Stop::Misfit);
        }
        let functional = self.heap.new_variable();
        let combinator = self.evaluate(combinator, None)?;
        let mut value = self.apply_to_value(combinator, Value::Neutral(functional))?;
        let mut longest_delay = 0;
        let mut seen: Vec<ThunkId> = Vec::new();
        while seen.len() < MOST_UNFOLDINGS {
            let (itself, delay) = self.handed_to(functional, value)?;
            longest_delay = longest_delay.max(delay);
            for &earlier in &seen {
                if self.are_alike(earlier, itself, DEPTH)? {
                    return Ok(longest_delay);
                }
            }
            seen.push(itself);
            value = self.force(itself)?;
        }
        Err(Stop::Misfit)
    }

    /// Requires that `value` is `λv₁ … vₖ. functional t v₁ … vₖ`, and gives `t` and k.
    fn handed_to(&mut self, functional: NeutralId, mut value: Value) -> Step<(ThunkId, usize)> {
        let mut variables = Vec::new();
        while matches!(value, Value::Closure(..)) && variables.len() < LONGEST_DELAY && self.heap.effects.is_empty() {
            let variable = Value::Neutral(self.heap.new_variable());
            variables.push(variable);
            value = self.apply_to_value(value, variable)?;
        }
        let Value::Neutral(result) = value else { return Err(Stop::Misfit) };
        let (head, arguments) = self.heap.spine(result);
        // By value it makes these applications, now, and no others.
        let effects = std::mem::take(&mut self.heap.effects);
        let is_only_effect = self.is_lazy() || (effects.len() == arguments.len() && effects.last() == Some(&result));
        if head != functional || arguments.len() != 1 + variables.len() || !is_only_effect || self.has_power(result) {
            return Err(Stop::Misfit);
        }
        for (&argument, &variable) in arguments[1..].iter().zip(&variables) {
            if self.force(argument)? != variable {
                return Err(Stop::Misfit);
            }
        }
        if !self.is_lazy() && !matches!(self.force(arguments[0])?, Value::Closure(..)) {
            return Err(Stop::Misfit);
        }
        Ok((arguments[0], variables.len()))
    }

    fn has_power(&self, mut neutral: NeutralId) -> bool {
        while let Neutral::Applied(operator, _) = self.heap.neutrals[neutral] {
            neutral = operator;
        }
        matches!(self.heap.neutrals[neutral], Neutral::Power { .. })
    }

    /// Whether two thunks are the same code with the same values. It may miss that.
    fn are_alike(&mut self, left: ThunkId, right: ThunkId, depth: usize) -> Step<bool> {
        self.spend(1)?;
        let (left_thunk, right_thunk) = (self.heap.thunks[left], self.heap.thunks[right]);
        if left == right || (left_thunk.value.is_some() && left_thunk.value == right_thunk.value) {
            return Ok(true);
        }
        if let (Work::Evaluate(code, scope), Work::Evaluate(other, other_scope)) = (left_thunk.work, right_thunk.work)
            && code == other
            && self.have_alike_variables(code, [scope, other_scope], depth)?
        {
            return Ok(true);
        }
        match (left_thunk.value, right_thunk.value) {
            (Some(Value::Closure(code, scope)), Some(Value::Closure(other, other_scope))) if code == other => {
                self.have_alike_variables(code, [scope, other_scope], depth)
            }
            _ => Ok(false),
        }
    }

    fn have_alike_variables(&mut self, code: CodeId, scopes: [Environment; 2], depth: usize) -> Step<bool> {
        for &binder in self.library.free(code).iter() {
            let [Some(left), Some(right)] = scopes.map(|scope| self.heap.look_up(binder, scope)) else {
                return Ok(false);
            };
            if depth == 0 || !self.are_alike(left, right, depth - 1)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
