//! What a path asks of a set that is undecided. The machine only reports it: deciding is for its caller.

use super::look::Look;
use crate::symbolic::machine::code::{Code, CodeId};
use crate::symbolic::machine::heap::{SymbolId, ThunkId, Value};
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::symbolic::sets::{Kind, SetId};
use crate::term::{Definition, Site};

#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub set: SetId,
    /// The last call in the subject's own text before it.
    pub place: Site,
    pub requirement: Requirement,
}

#[derive(Clone, Debug)]
pub(crate) enum Requirement {
    /// Its members are applied like this. The path cannot go on.
    Applied(Application),
    /// This value is one of its members.
    Holds(Look),
}

#[derive(Clone, Debug)]
pub(crate) struct Application {
    pub arguments: Vec<Look>,
    /// How many of them stand in one application. The others wait for its result.
    pub written: usize,
    /// The helper in whose text it stands; `None` in the subject's own group.
    pub helper: Option<Definition>,
    /// The definitions that this path has given the member to, the first one first.
    pub given_to: Vec<Definition>,
    /// The member is applied while a value is compared with this kind of set.
    pub expected: Option<Kind>,
}

/// Tells a demand from those that other paths have made already.
pub(super) type DemandKey = (SetId, Option<CodeId>, Option<CodeId>);

impl Machine<'_> {
    fn is_new_demand(&self, key: DemandKey) -> bool {
        !self.induction.demands.iter().any(|&(known, _)| known == key)
    }

    fn add_demand(&mut self, key: DemandKey, requirement: Requirement) {
        let place = key.2.map_or(Site::NOWHERE, |code| self.library.site(code));
        self.induction.demands.push((key, Demand { set: key.0, place, requirement }));
    }

    /// For a symbol of an undecided set that is applied to `arguments`, of which `written` stand together at `at`.
    pub(in crate::symbolic) fn demand_use(
        &mut self,
        symbol: SymbolId,
        at: Option<CodeId>,
        arguments: &[ThunkId],
        written: usize,
    ) -> Stop {
        if self.induction.is_glancing {
            return Stop::Misfit;
        }
        let key = (self.induction.reading.sets.find(self.heap.symbols[symbol].set), at, self.induction.place);
        if self.is_new_demand(key) {
            match self.application(symbol, at, arguments, written) {
                Ok(application) => self.add_demand(key, Requirement::Applied(application)),
                Err(stop) => return stop,
            }
        }
        Stop::Undecided
    }

    fn application(
        &mut self,
        symbol: SymbolId,
        at: Option<CodeId>,
        arguments: &[ThunkId],
        written: usize,
    ) -> Step<Application> {
        let mut given_to = Vec::new();
        for &(thunk, unit) in &self.induction.given {
            if self.heap.value(thunk) == Some(Value::Symbol(symbol)) {
                given_to.push(self.library.definition(unit).clone());
            }
        }
        let owner = at.and_then(|at| self.library.origin(at)).map(|(owner, _)| owner.clone());
        let helper = owner.filter(|owner| Some(owner.group().fingerprint()) != self.induction.group);
        let arguments = arguments.iter().map(|&argument| self.look_at(argument)).collect::<Step<_>>()?;
        Ok(Application { arguments, written, helper, given_to, expected: self.induction.expected.clone() })
    }

    pub(super) fn demand_member(&mut self, set: SetId, value: Value) -> Step<()> {
        let code = if let Value::Closure(code, _) = value { Some(code) } else { None };
        let key = (self.induction.reading.sets.find(set), code, self.induction.place);
        // Values that are no closures are told apart by their looks, which cost nothing.
        if code.is_some() && !self.is_new_demand(key) {
            return Ok(());
        }
        let thunk = self.heap.ready(value);
        let look = self.look_at(thunk)?;
        let is_repeated = |(known, demand): &(DemandKey, Demand)| {
            *known == key && matches!(&demand.requirement, Requirement::Holds(other) if other.outline == look.outline)
        };
        if !self.induction.demands.iter().any(is_repeated) {
            self.add_demand(key, Requirement::Holds(look));
        }
        Ok(())
    }

    /// Notes which definition an argument is given to, if the application starts with a name.
    pub(in crate::symbolic) fn note_argument(&mut self, mut application: CodeId, argument: ThunkId) {
        while let Code::Apply(operator, _) = self.library[application] {
            application = operator;
        }
        if let Code::Global(unit) = self.library[application] {
            self.induction.given.push((argument, unit));
        }
    }
}
