//! Notes the calls that the strategy makes, and how much of each call's result it needs.
//!
//! That a call is made says only that its weak head normal form is needed. `HEAD (f l)` never needs the rest.

use std::rc::Rc;

use super::pattern::Pattern;
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::Call;
use crate::symbolic::machine::recursion::FunctionId;
use crate::symbolic::machine::{Machine, Pending, Step, Stop};

const MOST_ENTRIES: usize = 400;

/// How far the evaluation of the watched expression has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Phase {
    #[default]
    Value,
    /// Under its leading λs.
    Head,
    /// In the arguments of the variable at its head.
    Parts,
}

/// What a call is shown to lack, since it would first need the same of another call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Need {
    /// A value, or a weak head normal form: the other call is made on the way to it.
    Value,
    /// A head normal form: the other call is at the head, with any arguments.
    Head,
    /// A normal form: the other call stands in it, applied to variables at most.
    Whole,
}

pub(super) struct Entry {
    pub call: Call,
    pub pending: Pending,
}

struct Goal {
    function: FunctionId,
    patterns: Rc<[Pattern]>,
    /// `None` for any call at all.
    need: Option<Need>,
}

#[derive(Default)]
pub(in crate::symbolic) struct Watch {
    pub(super) phase: Phase,
    entries: Vec<Entry>,
    goal: Option<Goal>,
    /// The calls, since the goal was set, of functions that are defined with the goal's.
    way_round: Vec<CodeId>,
}

impl Watch {
    pub fn for_any_call_of(function: FunctionId) -> Watch {
        Watch { goal: Some(Goal { function, patterns: Rc::new([]), need: None }), ..Watch::default() }
    }

    pub(super) fn for_calls(function: FunctionId, patterns: Vec<Pattern>, need: Need) -> Watch {
        Watch { goal: Some(Goal { function, patterns: patterns.into(), need: Some(need) }), ..Watch::default() }
    }

    /// Each once, in the order of their first calls.
    pub fn called(&self) -> Vec<FunctionId> {
        let mut called = Vec::new();
        for entry in &self.entries {
            if !called.contains(&entry.call.function) {
                called.push(entry.call.function);
            }
        }
        called
    }

    pub(super) fn take_entries(&mut self) -> Vec<Entry> {
        std::mem::take(&mut self.entries)
    }

    pub(super) fn way_round(&self) -> Vec<CodeId> {
        self.way_round.clone()
    }
}

impl Machine<'_> {
    /// Stops the run if this is the call that is watched for.
    pub fn observe(&mut self, call: &Call) -> Step<()> {
        if !self.follows_strategy {
            return Ok(());
        }
        let Some(goal) = &self.watch.goal else {
            if self.watch.entries.len() < MOST_ENTRIES {
                self.watch.entries.push(Entry { call: call.clone(), pending: self.pending() });
            }
            return Ok(());
        };
        let (function, patterns, need) = (goal.function, goal.patterns.clone(), goal.need);
        let group_of = |function: FunctionId| {
            self.library.origin(self.functions[function].code).map(|(definition, _)| definition.group().fingerprint())
        };
        if call.function != function {
            if group_of(call.function) == group_of(function) && !self.watch.way_round.contains(&call.at) {
                self.watch.way_round.push(call.at);
            }
            return Ok(());
        }
        let is_needed = match need {
            None => true,
            Some(Need::Value) => self.watch.phase == Phase::Value,
            // A primitive that waits for the call might be stuck on it, which is an end.
            Some(Need::Head) => self.watch.phase != Phase::Parts && self.pending() != Pending::Inspection,
            Some(Need::Whole) => self.pending() == Pending::Variables,
        };
        if is_needed && self.all_fit(&call.arguments, &patterns)? {
            self.watch.way_round.push(call.at);
            return Err(Stop::Reached);
        }
        Ok(())
    }
}
