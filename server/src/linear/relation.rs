//! What is known of a procedure's arguments and results, whenever it returns.

use super::form::Form;
use super::polyhedron::Polyhedron;
use crate::budget::{Budget, Exhausted};

/// Its variables are the parameters, and then the results.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub(super) variables: usize,
    /// All constraints of one case, at least, hold.
    pub(super) cases: Vec<Vec<Form>>,
    /// These hold in every case.
    pub(super) common: Vec<Form>,
}

impl Relation {
    pub(super) fn anything(variables: usize) -> Relation {
        Relation { variables, cases: vec![Vec::new()], common: Vec::new() }
    }

    pub(super) fn nothing(variables: usize) -> Relation {
        Relation { variables, cases: Vec::new(), common: vec![Form::new(-1, [])] }
    }

    /// Whether all of `claims` hold wherever all of `given` do.
    pub fn implies(&self, given: &[Form], claims: &[Form], budget: &mut Budget) -> Result<bool, Exhausted> {
        let Some(start) = Polyhedron::everything(self.variables)?.within(given, budget)? else { return Ok(true) };
        for case in &self.cases {
            if let Some(part) = start.within(case, budget)?
                && !claims.iter().all(|claim| part.implies(claim))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
