//! Makes equal sets one, and then equal lemmas.

use rustc_hash::{FxHashMap, FxHashSet};

use super::explore::{EarlyCall, Explorer};
use super::grammar::{Key, alternative};
use super::plan::CallKey;
use crate::checker::{Claim, Fuel, Induction, Lemma, Program, SetId};

/// A proof that has its sets and signatures, and nothing about sizes yet.
pub(super) struct Outline {
    pub proof: Induction,
    /// Those of each set's alternatives.
    pub keys: Vec<Vec<Key>>,
    /// For each lemma, the one that each of its calls uses.
    pub callees: Vec<FxHashMap<CallKey, usize>>,
    pub early_calls: Vec<EarlyCall>,
}

pub(super) fn outline(program: &Program, mut explorer: Explorer, fuel: &Fuel) -> Option<Outline> {
    let mut outline =
        Outline { proof: Induction::default(), keys: Vec::new(), callees: Vec::new(), early_calls: Vec::new() };
    let sets = outline.add_sets(program.statement.sets.len(), &mut explorer, fuel)?;
    let signature_of = |draft: usize| {
        let (point, signature) = (explorer.drafts[draft].point, &explorer.drafts[draft].signature);
        let parameters = signature.parameters.iter().map(|set| if draft == 0 { *set } else { sets[set] });
        (point, parameters.collect::<Vec<_>>(), sets[&signature.result])
    };
    let (mut lemmas, mut drafts) = (FxHashMap::from_iter([(signature_of(0), 0)]), vec![0]);
    while let Some(&draft) = drafts.get(outline.callees.len()) {
        let mut calls: Vec<(CallKey, usize)> = explorer.drafts[draft].callees.clone().into_iter().collect();
        calls.sort_unstable_by_key(|&(key, callee)| (callee, key));
        for (_, callee) in &mut calls {
            let lemma = *lemmas.entry(signature_of(*callee)).or_insert(drafts.len());
            if lemma == drafts.len() {
                drafts.push(*callee);
            }
            *callee = lemma;
        }
        outline.callees.push(calls.into_iter().collect());
        let (point, parameters, result) = signature_of(draft);
        let (states, summaries, measures, graphs, advice) = (vec![Vec::new()], vec![], vec![], vec![], vec![]);
        let lemma =
            Lemma { point, parameters, result, total: false, states, summaries, level: 0, measures, graphs, advice };
        outline.proof.lemmas.push(lemma);
    }
    for call in &explorer.early_calls {
        if let (Some(&caller), Some(&callee)) =
            (lemmas.get(&signature_of(call.caller)), lemmas.get(&signature_of(call.callee)))
        {
            outline.early_calls.push(EarlyCall { caller, callee, ..*call });
        }
    }
    outline.mark_total_lemmas(program);
    Some(outline)
}

impl Outline {
    /// Splits the sets into classes until the members of each are alike (Moore, 1956). Gives each its index in the proof.
    fn add_sets(&mut self, inputs: usize, explorer: &mut Explorer, fuel: &Fuel) -> Option<FxHashMap<SetId, SetId>> {
        let mut reached: Vec<SetId> = (0..inputs).collect();
        for draft in &explorer.drafts {
            reached.extend(draft.signature.parameters.iter().chain([&draft.signature.result]));
        }
        let (mut positions, mut views, mut next) = (FxHashMap::default(), Vec::new(), 0);
        while let Some(&set) = reached.get(next) {
            next += 1;
            if *positions.entry(set).or_insert(views.len()) == views.len() {
                let view = explorer.grammar.view(set);
                fuel.spend(1 + std::mem::take(&mut explorer.grammar.steps)).ok()?;
                reached.extend(view.fields.iter().flatten());
                views.push(view);
            }
        }
        let mut fields: Vec<Vec<usize>> = Vec::new();
        for view in &views {
            fields.push(view.fields.iter().flatten().map(|field| positions[field]).collect());
        }
        let mut classes = classes_by(views.len(), |set| views[set].keys.clone());
        loop {
            fuel.spend(next).ok()?;
            let finer = classes_by(views.len(), |set| {
                (classes[set], fields[set].iter().map(|&field| classes[field]).collect::<Vec<_>>())
            });
            if std::mem::replace(&mut classes, finer) == classes {
                break;
            }
        }
        // The statement's sets keep their places, even where two of them are equal.
        let written: Vec<usize> = (0..views.len()).filter(|&set| set < inputs || classes[set] == set).collect();
        let index_of = |position: usize| written.binary_search(&classes[position]).expect("a class is written");
        for &set in &written {
            let renamed = |(&key, fields): (&Key, &Vec<SetId>)| {
                alternative(key, fields.iter().map(|field| index_of(positions[field])).collect())
            };
            self.proof.sets.push(views[set].keys.iter().zip(&*views[set].fields).map(renamed).collect());
            self.keys.push(views[set].keys.to_vec());
        }
        Some(positions.iter().map(|(&set, &position)| (set, index_of(position))).collect())
    }

    /// A lemma is total if it is called early, or by one that is. Lazily, `terminates` was explored with all of them total.
    fn mark_total_lemmas(&mut self, program: &Program) {
        let mut pending: Vec<usize> = self.early_calls.iter().map(|call| call.callee).collect();
        if program.is_lazy() && program.statement.claim == Claim::Terminates {
            pending.extend(1..self.callees.len());
        }
        while let Some(lemma) = pending.pop() {
            if !std::mem::replace(&mut self.proof.lemmas[lemma].total, true) {
                pending.extend(self.callees[lemma].values());
            }
        }
    }

    /// The lemmas whose results have cells, but no last one.
    pub fn endless_lemmas(&self) -> FxHashSet<usize> {
        let sets = &self.proof.sets;
        let mut is_finite: Vec<bool> = sets.iter().map(Vec::is_empty).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for set in (0..sets.len()).rev() {
                if !is_finite[set] && sets[set].iter().any(|it| it.fields.iter().all(|&field| is_finite[field])) {
                    (is_finite[set], has_changed) = (true, true);
                }
            }
        }
        (0..self.callees.len()).filter(|&lemma| !is_finite[self.proof.lemmas[lemma].result]).collect()
    }
}

/// For each item, the first with its key.
fn classes_by<Key: std::hash::Hash + Eq>(items: usize, key_of: impl Fn(usize) -> Key) -> Vec<usize> {
    let mut firsts = FxHashMap::default();
    (0..items).map(|item| *firsts.entry(key_of(item)).or_insert(item)).collect()
}
