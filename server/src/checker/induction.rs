//! A proof by induction: lemmas about calls, each of which may use them all.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::limits::{Fuel, Step, Stop, entry, require};
use super::machine::{Guide, Machine, Members, Signature};
use super::obligations::{End, Situation};
use super::path::{Fields, Path, ValueId};
use super::program::Program;
use super::proof::{Advice, Alternative, Head, Induction, Lemma, Point};
use super::statement::{Claim, SetId};
use super::{descent, inputs, sets};

/// Stands for [`Advice::Unfold`] among the choices of a path.
pub(crate) const UNFOLD: usize = usize::MAX;

pub(super) fn check(program: &Program, proof: &Induction, fuel: &Fuel) -> Step<()> {
    let inclusions = sets::check(program, proof, fuel)?;
    inputs::check_built_in(program.statement, proof)?;
    check_signatures(program, proof)?;
    let mut reader = Reader {
        proof,
        fuel,
        sets: proof.sets.iter().map(|alternatives| (alternatives[..].into(), Members::of(alternatives))).collect(),
        inclusions,
        points: proof.lemmas.iter().map(|lemma| lemma.point).collect(),
        has_numerals: proof.has_numerals(),
        lemma: None,
        advice: proof.advice.iter(),
    };
    let mut machine = Machine::new(program, &mut reader, fuel);
    let followed = machine.follow_productions().and_then(|()| machine.check_domains());
    followed.and_then(|()| reader.finish()).map_err(|stop| stop.within("the input sets"))?;
    for (index, lemma) in proof.lemmas.iter().enumerate() {
        (reader.lemma, reader.advice) = (Some(lemma), lemma.advice.iter());
        let unfolded = Machine::new(program, &mut reader, fuel).unfold_lemma(lemma.point, &lemma.signature(index));
        unfolded.and_then(|()| reader.finish()).map_err(|stop| stop.within(format!("lemma {index}")))?;
    }
    descent::check(&proof.lemmas, program.statement.claim, fuel)
}

/// **The first lemma is the statement.** It is about the question, on all its inputs. For `terminates` that is enough, as
/// every lemma then ends. For `diverges` no lemma is ever stuck, and this one has a summary that no result can meet.
fn check_signatures(program: &Program, proof: &Induction) -> Step<()> {
    for lemma in &proof.lemmas {
        let count = program.count_parameters(lemma.point)?;
        require(count == lemma.parameters.len(), "a lemma has the wrong number of parameters")?;
        for &set in lemma.parameters.iter().chain([&lemma.result]) {
            entry(&proof.sets, set, "set")?;
        }
    }
    let first = entry(&proof.lemmas, 0, "lemma")?;
    let inputs = program.statement.question.sets();
    let is_the_question = first.point == Point::Question && first.parameters == inputs && first.states == [[]];
    require(is_the_question, "the first lemma is not about the question and all its inputs")?;
    let never_returns = first.summaries.iter().any(Vec::is_empty);
    require(never_returns || program.statement.claim == Claim::Terminates, "the first lemma lets the question return")
}

impl Induction {
    pub fn has_numerals(&self) -> bool {
        self.sets.iter().flatten().any(|alternative| alternative.head == Head::Numeral)
    }

    pub fn takes_any_value(&self, set: SetId) -> bool {
        matches!(self.sets[set][..], [Alternative { head: Head::Value, .. }])
    }
}

impl Lemma {
    pub fn signature(&self, index: usize) -> Signature {
        Signature { lemma: index, parameters: self.parameters[..].into(), result: self.result, total: self.total }
    }
}

/// Guides the machine by what a certificate says.
struct Reader<'a> {
    proof: &'a Induction,
    fuel: &'a Fuel,
    sets: Vec<(Rc<[Alternative]>, Members)>,
    inclusions: BTreeSet<(SetId, SetId)>,
    points: BTreeSet<Point>,
    has_numerals: bool,
    /// The one that is being proved. Productions use none.
    lemma: Option<&'a Lemma>,
    advice: std::slice::Iter<'a, Advice>,
}

impl Reader<'_> {
    fn finish(&mut self) -> Step<()> {
        require(self.advice.next().is_none(), "some advice is left over")
    }
}

impl Guide for Reader<'_> {
    fn lemma_for(&mut self, path: &mut Path, point: Point, _: Fields) -> Step<Option<Signature>> {
        if self.lemma.is_none() || !self.points.contains(&point) {
            return Ok(None);
        }
        let index = path.advised(|| match self.advice.next() {
            Some(&Advice::Lemma(index)) => Ok(index),
            Some(Advice::Unfold) => Ok(UNFOLD),
            _ => Err(Stop::Wrong("the advice does not say what to do with a call".into())),
        })?;
        if index == UNFOLD {
            return Ok(None);
        }
        let lemma = entry(&self.proof.lemmas, index, "lemma")?;
        require(lemma.point == point, "a lemma is used for a call of something else")?;
        Ok(Some(lemma.signature(index)))
    }

    fn alternatives(&mut self, set: SetId) -> Rc<[Alternative]> {
        self.sets[set].0.clone()
    }

    fn members(&mut self, set: SetId) -> Members {
        self.sets[set].1
    }

    fn includes(&mut self, part: SetId, whole: SetId) -> bool {
        part == whole || self.inclusions.contains(&(part, whole))
    }

    fn takes_any_value(&self, set: SetId) -> bool {
        self.proof.takes_any_value(set)
    }

    fn alternative_for(&mut self, path: &mut Path, value: ValueId, set: SetId) -> Step<Option<Alternative>> {
        self.fuel.spend(self.proof.sets[set].len() / 4)?;
        let candidates = sets::candidates(&self.proof.sets[set], path.head(value).expect("it is no symbol"));
        if candidates.len() <= 1 {
            return Ok(candidates.first().copied().cloned());
        }
        let index = path.advised(|| match self.advice.next() {
            Some(&Advice::Alternative(index)) => Ok(index),
            _ => Err(Stop::Wrong("the advice does not say which alternative a value belongs to".into())),
        })?;
        Ok(Some((*entry(&candidates, index, "alternative")?).clone()))
    }

    fn has_numerals(&self) -> bool {
        self.has_numerals
    }

    fn checks_sizes(&self) -> bool {
        true
    }

    fn oblige(&mut self, situation: Situation) -> Step<()> {
        let place = match &situation.end {
            End::Calls(call) => format!("the sizes at a call of lemma {}", call.lemma),
            End::Returns(_) => "the summaries at a return".into(),
            End::Needs(_) => "the calls that a numeral makes".into(),
            End::Fault(cause) => format!("on one path {cause}"),
        };
        let Some(lemma) = self.lemma else { return require(situation.end.is_a_return(), &place) };
        for problem in self.proof.problems(lemma, &situation, self.fuel)? {
            problem.check(&mut self.advice, self.fuel).map_err(|stop| stop.within(&place))?;
        }
        Ok(())
    }
}
