//! The machine that runs a call on symbols, and the rule by which it uses a lemma in place of a call.

use std::rc::Rc;

use super::evaluate::{Control, Frame};
use super::limits::{Fuel, Step, Stop, require};
use super::obligations::Situation;
use super::path::{Fields, Path, Use, ValueId};
use super::program::Program;
use super::proof::{Alternative, Head, Point};
use super::statement::{Claim, SetId};

pub(crate) const STUCK: &str = "the run is stuck";

/// What the machine needs to know of a lemma.
#[derive(Clone)]
pub(crate) struct Signature {
    pub lemma: usize,
    pub parameters: Rc<[SetId]>,
    pub result: SetId,
    pub total: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Members {
    None,
    AllEvaluated,
    SomeDelayed,
}

impl Members {
    pub fn of(alternatives: &[Alternative]) -> Members {
        if alternatives.is_empty() {
            Members::None
        } else if alternatives.iter().any(|alternative| alternative.head.is_delayed()) {
            Members::SomeDelayed
        } else {
            Members::AllEvaluated
        }
    }
}

impl Head {
    pub fn is_delayed(self) -> bool {
        matches!(self, Head::Delay(_) | Head::Stream(_))
    }
}

/// Knows the sets and lemmas of a proof, and makes its choices. The defaults are those of a proof that has none.
pub(crate) trait Guide {
    /// The lemma to use for a call. With none, the call is unfolded.
    fn lemma_for(&mut self, path: &mut Path, point: Point, arguments: Fields) -> Step<Option<Signature>>;

    fn alternatives(&mut self, _: SetId) -> Rc<[Alternative]> {
        Rc::default()
    }

    fn members(&mut self, set: SetId) -> Members {
        Members::of(&self.alternatives(set))
    }

    fn includes(&mut self, _part: SetId, _whole: SetId) -> bool {
        false
    }

    /// Whether [`Head::Value`] is its one alternative.
    fn takes_any_value(&self, _: SetId) -> bool {
        false
    }

    /// The alternative of the set to which a value, which is no symbol, is to belong.
    fn alternative_for(&mut self, _: &mut Path, _: ValueId, _: SetId) -> Step<Option<Alternative>> {
        Ok(None)
    }

    /// False if no set has [`Head::Numeral`].
    fn has_numerals(&self) -> bool {
        false
    }

    /// It is told of each fault, before that becomes an obligation.
    fn note_fault(&mut self, _cause: &'static str) -> Step<()> {
        Ok(())
    }

    /// If not, [`Guide::oblige`] is never called.
    fn checks_sizes(&self) -> bool {
        false
    }

    /// Shows what must hold of the sizes at this place of a path.
    fn oblige(&mut self, _: Situation) -> Step<()> {
        Ok(())
    }
}

/// The place of a path at which something must be shown.
pub(super) enum Place<'a> {
    Call(usize, &'a [ValueId]),
    Return(ValueId),
    Numeral(ValueId),
    Fault(&'static str),
}

pub(crate) struct Machine<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) guide: &'a mut dyn Guide,
    pub(super) fuel: &'a Fuel,
    pub(super) path: Path,
    pub(super) stack: Vec<Frame>,
    /// Those of the lemma that is being proved.
    pub(super) parameters: Vec<ValueId>,
    pub(super) is_total: bool,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program<'a>, guide: &'a mut dyn Guide, fuel: &'a Fuel) -> Machine<'a> {
        let (stack, parameters) = (Vec::new(), Vec::new());
        Machine { program, guide, fuel, path: Path::default(), stack, parameters, is_total: false }
    }

    /// **A lemma holds** if, unfolded once on symbols, it gives a member of its result on every path.
    ///
    /// The paths use lemmas, itself among them. Take a call that breaks a lemma. On its path some first call breaks a
    /// lemma too, and so on. For lemmas that must end, `descent.rs` rules out such a chain. The others speak only of
    /// calls that do end, and each call of the chain would end sooner than the one before. Count the steps with every
    /// delayed member already evaluated, and with numerals applied at once: neither makes a run longer.
    pub fn unfold_lemma(&mut self, point: Point, signature: &Signature) -> Step<()> {
        self.on_every_path(point, &signature.parameters, signature.result, signature.total)
    }

    /// Requires the point, on members of the `parameters`, to give a member of the `result`.
    pub fn on_every_path(&mut self, point: Point, parameters: &[SetId], result: SetId, is_total: bool) -> Step<()> {
        self.is_total = is_total;
        loop {
            self.stack.clear();
            let mut followed = self.follow_one_path(point, parameters, result);
            if let Err(Stop::Fault(cause)) = followed {
                followed = self.guide.note_fault(cause).and_then(|()| self.oblige(Place::Fault(cause)));
            }
            if followed != Err(Stop::PathEnds) {
                followed?;
            }
            if !self.path.advance() {
                return Ok(());
            }
        }
    }

    fn follow_one_path(&mut self, point: Point, parameters: &[SetId], result: SetId) -> Step<()> {
        self.parameters = self.new_symbols(parameters)?;
        let arguments = self.path.add_fields(&self.parameters);
        let value = self.run(|machine| machine.unfold(point, arguments))?;
        let member = self.member(value, result)?;
        self.oblige(Place::Return(member))
    }

    /// **A call** gives a member of a lemma's result, if its arguments are members of the parameters, in a state.
    ///
    /// A run that is ahead of the order must not end the path, since the real run may go on without it. So it uses only
    /// total lemmas, as a total lemma does.
    pub(super) fn call(&mut self, point: Point, arguments: Fields) -> Step<Control> {
        self.path.height = self.stack.len();
        let signature = self.guide.lemma_for(&mut self.path, point, arguments)?;
        self.path.lowest = usize::MAX;
        let Some(signature) = signature else { return self.unfold(point, arguments) };
        require(signature.total || !self.must_go_on(), "a lemma that is not total is used where a value is needed")?;
        let arguments = self.members(arguments, &signature.parameters)?;
        self.oblige(Place::Call(signature.lemma, &arguments))?;
        let (result, successors) = (self.new_symbol(signature.result)?, self.path.new_unknown());
        if self.guide.has_numerals() {
            self.count_successors(&successors)?;
        }
        self.path.earlier.push(Use { lemma: signature.lemma, arguments, result, successors });
        Ok(Control::Force(result))
    }

    fn must_go_on(&self) -> bool {
        self.is_total || self.path.ahead > 0
    }

    /// **To be stuck** is to terminate. Where a value is needed all the same, the run goes on with the one given.
    ///
    /// That value is fixed by the step, so there is one longer run of which the real one is the start. If it ends, so
    /// does the real one.
    pub(super) fn stuck(&mut self, instead: ValueId) -> Step<Control> {
        self.path.was_stuck = true;
        match self.program.statement.claim {
            Claim::Diverges => Err(Stop::Fault(STUCK)),
            Claim::Terminates if self.must_go_on() => Ok(Control::Yield(instead)),
            Claim::Terminates => Err(Stop::PathEnds),
        }
    }

    /// Runs something that the order might never ask for.
    pub(super) fn run_ahead(&mut self, start: impl FnOnce(&mut Self) -> Step<Control>) -> Step<ValueId> {
        self.path.ahead += 1;
        self.stack.push(Frame::Pass);
        let value = self.fuel.deeper(|| self.run(start))?;
        self.stack.pop();
        self.path.ahead -= 1;
        Ok(value)
    }
}
