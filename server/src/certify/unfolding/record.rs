//! Unfolds each lemma just as the checker will, and writes down each choice and each place where sizes matter.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::compact::Outline;
use super::plan::{Calls, Plan, Treatment};
use super::text::Text;
use crate::checker::{
    Advice, Alternative, Fields, Fuel, Guide, Machine, Path, Point, SetId, Signature, Situation, Step, Stop, UNFOLD,
    ValueId, candidates, require_no_circles,
};

pub(in crate::certify) enum Entry {
    Choice(Advice),
    Obligation(Situation),
}

struct Recorder<'a> {
    text: &'a Text<'a>,
    plan: &'a Plan,
    outline: &'a Outline,
    sets: Vec<Rc<[Alternative]>>,
    points: FxHashSet<Point>,
    has_numerals: bool,
    inclusions: FxHashSet<(SetId, SetId)>,
    /// `None` while the productions are followed.
    current: Option<usize>,
    calls: Calls,
    entries: Vec<Entry>,
}

/// Gives the entries of each lemma, and adds to the proof what does not depend on sizes.
pub(super) fn record(text: &Text, plan: &Plan, outline: &mut Outline, fuel: &Fuel) -> Step<Vec<Vec<Entry>>> {
    let proof = &outline.proof;
    let mut recorder = Recorder {
        text,
        plan,
        outline,
        sets: proof.sets.iter().map(|alternatives| alternatives[..].into()).collect(),
        points: proof.lemmas.iter().map(|lemma| lemma.point).collect(),
        has_numerals: proof.has_numerals(),
        inclusions: FxHashSet::default(),
        current: None,
        calls: Calls::default(),
        entries: Vec::new(),
    };
    require_no_circles(&proof.sets, fuel)?;
    let mut machine = Machine::new(text.program, &mut recorder, fuel);
    machine.follow_productions()?;
    machine.check_domains()?;
    let mut advice = Vec::new();
    for entry in std::mem::take(&mut recorder.entries) {
        match entry {
            Entry::Choice(choice) => advice.push(choice),
            Entry::Obligation(situation) if situation.end.is_a_return() => {}
            Entry::Obligation(_) => return Err(Stop::Fault("a production needs an argument about sizes")),
        }
    }
    let mut entries = Vec::new();
    for (index, lemma) in proof.lemmas.iter().enumerate() {
        recorder.current = Some(index);
        Machine::new(text.program, &mut recorder, fuel).unfold_lemma(lemma.point, &lemma.signature(index))?;
        entries.push(std::mem::take(&mut recorder.entries));
    }
    let mut inclusions: Vec<_> = recorder.inclusions.into_iter().collect();
    inclusions.sort_unstable();
    (outline.proof.inclusions, outline.proof.advice) = (inclusions, advice);
    Ok(entries)
}

impl Recorder<'_> {
    /// The pairs of sets that must be inclusions for this one to be.
    fn simulation(&self, part: SetId, whole: SetId) -> Option<FxHashSet<(SetId, SetId)>> {
        let (mut pending, mut pairs) = (vec![(part, whole)], FxHashSet::default());
        while let Some((part, whole)) = pending.pop() {
            if part == whole || self.inclusions.contains(&(part, whole)) || !pairs.insert((part, whole)) {
                continue;
            }
            for (narrow, key) in self.sets[part].iter().zip(&self.outline.keys[part]) {
                let wide = self.outline.keys[whole].iter().position(|it| key.0.is_within(it.0) && key.1 == it.1)?;
                let wide = Some(&self.sets[whole][wide]).filter(|wide| narrow.head.is_within(wide.head))?;
                pending.extend(narrow.fields.iter().copied().zip(wide.fields.iter().copied()));
            }
        }
        Some(pairs)
    }
}

impl Guide for Recorder<'_> {
    fn lemma_for(&mut self, path: &mut Path, point: Point, arguments: Fields) -> Step<Option<Signature>> {
        let Some(current) = self.current else { return Ok(None) };
        let mut callee = None;
        if let Treatment::Lemma(key, _) =
            self.calls.treat(self.text, self.plan, self.outline.proof.lemmas[current].point, path, (point, arguments))
        {
            callee = Some(*self.outline.callees[current].get(&key).ok_or(Stop::Limit("the calls that were explored"))?);
        }
        if self.points.contains(&point) {
            path.advised(|| {
                self.entries.push(Entry::Choice(callee.map_or(Advice::Unfold, Advice::Lemma)));
                Ok(callee.unwrap_or(UNFOLD))
            })?;
        }
        Ok(callee.map(|callee| self.outline.proof.lemmas[callee].signature(callee)))
    }

    fn alternatives(&mut self, set: SetId) -> Rc<[Alternative]> {
        self.sets[set].clone()
    }

    fn includes(&mut self, part: SetId, whole: SetId) -> bool {
        self.simulation(part, whole).map(|pairs| self.inclusions.extend(pairs)).is_some()
    }

    fn takes_any_value(&self, set: SetId) -> bool {
        self.outline.proof.takes_any_value(set)
    }

    fn alternative_for(&mut self, path: &mut Path, value: ValueId, set: SetId) -> Step<Option<Alternative>> {
        let candidates = candidates(&self.sets[set], path.head(value).expect("it is no symbol"));
        let mut index = 0;
        if candidates.len() > 1 {
            let key = self.plan.key_of(self.text, path, value);
            let wanted = self.outline.keys[set].iter().position(|&known| known == key).map(|at| &self.sets[set][at]);
            index = path.advised(|| {
                let index = candidates.iter().position(|&candidate| Some(candidate) == wanted).unwrap_or(0);
                self.entries.push(Entry::Choice(Advice::Alternative(index)));
                Ok(index)
            })?;
        }
        Ok(candidates.get(index).copied().cloned())
    }

    fn has_numerals(&self) -> bool {
        self.has_numerals
    }

    fn checks_sizes(&self) -> bool {
        true
    }

    fn oblige(&mut self, situation: Situation) -> Step<()> {
        self.entries.push(Entry::Obligation(situation));
        Ok(())
    }
}
