//! The lemmas that are linked in place of a helper's text: a constant's value, and "no value" for a loop.

use std::sync::Arc;

use super::bottom_up::{Known, bottom_up};
use super::endless::{self, Endless};
use crate::budget::Budget;
use crate::prove::question::Posed;
use crate::prove::{Cancelled, budgets};
use crate::term::{Definition, Fingerprint, Laziness, Machine, Order, Program, StandIn};

/// A group passes on this many lemmas of what it uses, for users that reach those through it.
const MOST_INHERITED: usize = 8;

#[derive(Clone)]
enum Lemma {
    /// What a constant evaluates to, by value.
    Value(Definition),
    Endless(Arc<Endless>),
}

/// Lemmas, each with the fingerprint of the definition that it is about.
#[derive(Default)]
pub(in crate::prove) struct StandIns(Vec<(Fingerprint, Lemma)>);

impl StandIns {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn about(&self, definition: Fingerprint) -> Option<&Lemma> {
        self.0.iter().find(|(about, _)| *about == definition).map(|(_, lemma)| lemma)
    }

    pub(super) fn endless(&self) -> impl Iterator<Item = (Fingerprint, &Endless)> {
        self.0.iter().filter_map(|(about, lemma)| match lemma {
            Lemma::Endless(endless) => Some((*about, &**endless)),
            Lemma::Value(_) => None,
        })
    }

    /// Says whether there was any.
    pub fn link_values(&self, program: &mut Program) -> bool {
        let mut has_values = false;
        for (helper, lemma) in &self.0 {
            if let Lemma::Value(value) = lemma {
                program.stand_in(*helper, StandIn::Value(value.clone()));
                has_values = true;
            }
        }
        has_values
    }

    /// Takes in what the group of `used` exports to its user.
    fn import(&mut self, used: &Definition, exported: &StandIns) {
        for (about, lemma) in &exported.0 {
            // An input set inside a helper stands for one member at a time, which a stand-in would not keep apart.
            let is_of_the_group = used.group().contains(*about);
            if !is_of_the_group || (*about == used.fingerprint() && !used.has_inputs()) {
                self.0.push((*about, lemma.clone()));
            }
        }
    }
}

/// Those of all that the subject of the question uses.
pub(in crate::prove) fn helpers_of(question: &Posed) -> Result<StandIns, Cancelled> {
    let mut helpers = StandIns::default();
    if question.lemmas.has_an_open_helper {
        for used in question.subject.uses().filter(|used| !question.subject.group().contains(used.fingerprint())) {
            helpers.import(&used, &*exported_by(question, &used, question.laziness())?);
        }
    }
    Ok(helpers)
}

pub(in crate::prove) fn value_of(question: &Posed, constant: &Definition) -> Result<Option<Definition>, Cancelled> {
    Ok(match exported_by(question, constant, question.laziness())?.about(constant.fingerprint()) {
        Some(Lemma::Value(value)) => Some(value.clone()),
        Some(Lemma::Endless(_)) | None => None,
    })
}

/// That the subject of the question has no value on some arguments. A constant is taken for the function that it gives.
pub(in crate::prove) fn endless_of(question: &Posed, laziness: Laziness) -> Result<Option<Arc<Endless>>, Cancelled> {
    let lemma_of = |definition: &Definition| -> Result<Option<Lemma>, Cancelled> {
        Ok(exported_by(question, definition, laziness)?.about(definition.fingerprint()).cloned())
    };
    let value = match lemma_of(question.subject)? {
        Some(Lemma::Endless(endless)) => return Ok(Some(endless)),
        Some(Lemma::Value(value)) => value,
        None => return Ok(None),
    };
    let Some(Lemma::Endless(endless)) = lemma_of(&value)? else { return Ok(None) };
    let way_in = question.subject.body().root().map(|root| question.subject.site(root));
    Ok(Some(Arc::new(Endless { cycle: endless.cycle.entered_by(way_in.into_iter()).into(), ..(*endless).clone() })))
}

/// Those of the members of its group, and then some of what the group uses. Of `question`, the subject is not used.
fn exported_by(question: &Posed, definition: &Definition, laziness: Laziness) -> Result<Arc<StandIns>, Cancelled> {
    let slot_of = |member: &Definition| {
        Ok(question.lemmas_of(member)?.on_demand().stand_ins[usize::from(laziness != Laziness::Never)].clone())
    };
    let work_out = |member: &Definition, known: &Known<StandIns>| work_out(member, known, laziness, question);
    bottom_up(definition, slot_of, work_out, question.cancelled)
}

fn work_out(definition: &Definition, known: &Known<StandIns>, laziness: Laziness, question: &Posed) -> StandIns {
    let (group, mut helpers, mut exported) = (definition.group(), StandIns::default(), StandIns::default());
    let Ok(lemmas) = question.lemmas_of(definition) else { return exported };
    for used in group.dependencies() {
        helpers.import(used, &known[&used.group().fingerprint()]);
    }
    let budget = |steps: budgets::Steps| {
        Budget::cancellable(question.options.scaled(steps.for_terms(group.term_count())), question.cancelled)
    };
    if lemmas.is_open() && group.definitions().all(|member| member.body().root().is_some()) {
        if !lemmas.applies_an_argument {
            for (member, endless) in endless::find(definition, &helpers, laziness, || budget(budgets::ENDLESS)) {
                exported.0.push((member, Lemma::Endless(endless.into())));
            }
        }
        let is_constant = definition.body().parameters().is_empty() && !definition.has_inputs();
        if is_constant && exported.is_empty() && group.definitions().len() == 1 {
            let run =
                budget(if laziness == Laziness::Never { budgets::LONG_RUN } else { budgets::RUN_OF_LAZY_CONSTANT });
            let value = evaluated(definition, &helpers, run, budget(budgets::VALUE));
            exported.0.extend(value.map(|value| (definition.fingerprint(), Lemma::Value(value))));
        }
    }
    // No user gets past the stand-in of a loop.
    let is_opaque = exported.endless().count() == group.definitions().len() && !definition.has_inputs();
    let room = exported.0.len() + if is_opaque { 0 } else { MOST_INHERITED };
    for (helper, lemma) in helpers.0 {
        if exported.0.len() < room && exported.about(helper).is_none() {
            exported.0.push((helper, lemma));
        }
    }
    exported.0.shrink_to_fit();
    exported
}

fn evaluated(constant: &Definition, helpers: &StandIns, mut run: Budget, mut copying: Budget) -> Option<Definition> {
    let mut machine = Machine::new(Order::ByValue);
    helpers.link_values(&mut machine.program);
    let root = machine.program.link(constant, &mut run).ok()?;
    let value = machine.evaluate(root, &mut run, &mut |_| {}).ok()?;
    machine.as_definition(value, root, &mut copying)
}
