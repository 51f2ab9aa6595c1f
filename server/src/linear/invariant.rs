//! The facts that keep a loop from its ways out.
//!
//! `far a b = if a > b + 9 then far (a + 2) (b + 1) else 0`, called on (10, 0), has states with many bounds. One of them,
//! a − b ≥ 10, holds in all and rules out the path that returns. It is all that a reader needs.

use super::form::Form;
use super::polyhedron::Polyhedron;
use super::solver::Solver;
use super::states::State;
use super::system::System;
use super::templates;
use crate::budget::{Budget, Exhausted};

/// [`Form::substituted`] has room for no larger one.
const LARGEST_FACTOR: i64 = 1000;
const MOST_TESTED_FORMS: usize = 8;

/// Its variables are the parameters of one procedure.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Invariant {
    pub bounds: Vec<Form>,
    pub modulus: i64,
    pub divided: Vec<usize>,
    /// Each has one remainder for each of `divided`.
    pub remainders: Vec<Vec<i64>>,
}

impl System {
    /// The sums of parameters with larger factors that the tests of a procedure look at: a − 3b for `a > 3 * b`.
    ///
    /// They are only tried as facts, so an unknown that is no parameter is just left out.
    pub(super) fn tested_forms(&self, procedure: usize) -> Vec<Form> {
        let mut forms = Vec::new();
        for (_, path) in self.paths_of(procedure) {
            let parameters = &path.rule.parameters;
            let parameter_for = |unknown: usize| parameters.iter().position(|form| form.terms() == [(unknown, 1)]);
            let over_parameters = |form: &Form| {
                Form::new(
                    0,
                    form.terms().iter().filter_map(|&(unknown, factor)| Some((parameter_for(unknown)?, factor))),
                )
            };
            let mut tested: Vec<Form> = path.constraints().iter().map(over_parameters).collect();
            for (index, parameter) in parameters.iter().enumerate() {
                tested.push(Form::variable(index).minus(&over_parameters(parameter)));
            }
            for form in tested {
                let largest = form.terms().iter().map(|&(_, factor)| factor.abs()).max().unwrap_or(0);
                let is_new =
                    form.terms().len() > 1 && (2..=LARGEST_FACTOR).contains(&largest) && !forms.contains(&form);
                if is_new && forms.len() < MOST_TESTED_FORMS {
                    forms.extend([form.negated(), form]);
                }
            }
        }
        forms
    }
}

impl Solver<'_> {
    /// A few bounds that hold in all these states of `procedure`, and leave none of `exits` open; `None` if there are none.
    pub(super) fn bounds_that_close(
        &mut self,
        exits: &[usize],
        procedure: usize,
        states: &[&State],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Form>>, Exhausted> {
        let dimensions = &self.system.procedures[procedure].parameters;
        let variables: Vec<Form> = (0..dimensions.len()).map(Form::variable).collect();
        let mut hulls = Vec::new();
        for state in states {
            if let Some(part) = Polyhedron::everything(dimensions.len())?.within(&state.constraints, budget)? {
                hulls.push(part.image(&variables, budget)?);
            }
        }
        let mut common = State { procedure, constraints: Vec::new() };
        for form in
            templates::facts(dimensions, dimensions.len()).into_iter().chain(self.system.tested_forms(procedure))
        {
            budget.spend(hulls.len())?;
            let bound = hulls.iter().map(|hull| hull.least(&form)).min().flatten().map(|least| form.plus(-least));
            common.constraints.extend(bound.filter(|bound| !bound.plainly_holds()));
        }
        if self.has_an_exit(&common, exits, budget)? {
            return Ok(None);
        }
        // The most intricate come last, and go first.
        for index in (0..common.constraints.len()).rev() {
            let bound = common.constraints.remove(index);
            if self.has_an_exit(&common, exits, budget)? {
                common.constraints.insert(index, bound);
            }
        }
        Ok(Some(common.constraints))
    }

    fn has_an_exit(&mut self, state: &State, exits: &[usize], budget: &mut Budget) -> Result<bool, Exhausted> {
        for &exit in exits {
            if !self.pieces_in(state, exit, budget)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
