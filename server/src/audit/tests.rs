//! That the checker says no: to the proof of a right program for its slip, and to verdicts that are false.

use std::path::Path;
use std::sync::Arc;

use super::*;
use crate::checker::{Advice, Alternative, Claim, Form, Head, Induction, InputSet, Size};
use crate::explain::{Verdict, results};
use crate::ide::{Code, diagnostics};
use crate::prove::Options;
use crate::resolve::Source;
use crate::syntax::File;
use crate::workspace::{Cache, Files};

pub fn fixture(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../test-fixtures").join(name)).unwrap()
}

fn resolved(text: &str) -> Snapshot {
    let source = Source { path: None, file: Arc::new(File::parse(text.into())) };
    Snapshot::new(source, &Files::default(), Options::default(), &Cache::default(), None)
}

fn analysed(text: &str) -> Snapshot {
    let snapshot = resolved(text);
    snapshot.analyse(&Cache::for_verdicts(), None);
    snapshot
}

pub fn certificates_of(text: &str) -> Vec<Certificate> {
    let mut snapshot = analysed(text);
    let mut certificates = Vec::new();
    for ruling in Audit::of(&mut snapshot).rulings(&snapshot).flatten() {
        if let Ruling::Certified(certificate) = ruling {
            certificates.push((**certificate).clone());
        }
    }
    certificates
}

fn named(snapshot: &Snapshot, name: &str) -> EntityId {
    snapshot.own_entities().rfind(|&id| snapshot.entity(id).name() == Some(name)).unwrap()
}

/// What the outcome of `name` in one file would say of `name` in another.
fn transferred(from: &Snapshot, name: &str, to: &Snapshot) -> Option<(Statement, Hint)> {
    let outcome = judgement(from, named(from, name))?.outcome()?;
    let name_of = |definition: &Definition| (!definition.has_inputs()).then(|| "f".to_owned());
    statement_of(to, named(to, name), outcome, &name_of).filter(|(statement, _)| statement.claim == Claim::Terminates)
}

/// `None` if the right function has no certificate. Else whether the slip is also refuted by the checker.
fn try_on_the_slip(right: &Snapshot, slipped: &str, name: &str) -> Option<bool> {
    let (statement, hint) = transferred(right, name, right)?;
    let effort = Effort::for_budget(1000);
    let Ruling::Certified(certificate) = rule_on(statement, hint, effort) else { return None };
    let (statement, hint) = transferred(right, name, &resolved(slipped))?;
    let forged = Certificate { statement: statement.clone(), ..*certificate };
    assert!(matches!(checker::check(&forged), Err(Rejection::Wrong(_))), "the proof of `{name}` fits its slip");
    match rule_on(statement, hint, effort) {
        Ruling::Certified(_) => panic!("the slip in `{name}` is certified to terminate"),
        ruling => Some(matches!(ruling, Ruling::Rejected(_))),
    }
}

#[test]
fn the_certificate_of_a_textbook_function_is_rejected_for_its_slip() {
    let (index, mut refuted) = (fixture("textbook/index.tsv"), Vec::new());
    for style in ["church-shift.flagged.by-value", "church.pairs.normal-order", "scott.pairs.by-value"] {
        let right = analysed(&fixture(&format!("textbook/{style}.lam")));
        let slipped = fixture(&format!("textbook/{style}.broken.lam"));
        for name in index.lines().skip(1).filter_map(|row| row.split('\t').next()) {
            refuted.extend(try_on_the_slip(&right, &slipped, name));
        }
    }
    assert!(refuted.len() >= 52, "{refuted:?}");
    assert!(refuted.iter().filter(|&&is_refuted| is_refuted).count() >= 48, "{refuted:?}");
}

#[test]
#[ignore = "reads ../shared"]
fn the_certificate_of_a_shared_program_is_rejected_for_its_slip() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/programs");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let (index, mut snapshots, mut refuted) = (read("index.tsv"), FxHashMap::default(), Vec::new());
    let mut rows = index.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    for row in rows {
        let [file, name, old, new] =
            ["file", "name", "old", "new"].map(|it| row[header.iter().position(|&column| column == it).unwrap()]);
        let right = snapshots.entry(file).or_insert_with(|| analysed(&read(file)));
        refuted.extend(try_on_the_slip(right, &read(file).replace(old, new), name));
    }
    println!("{} rejected, {} of them refuted", refuted.len(), refuted.iter().filter(|&&it| it).count());
    assert!(refuted.len() >= 185, "{}", refuted.len());
}

/// Gives `name` in `text` the answer that it has in `other`, as a faulty prover might, and audits the file.
fn audit_with_the_answer_from(other: &str, text: &str, name: &str) -> (Verdict, Vec<String>) {
    let (other, mut snapshot) = (analysed(other), analysed(text));
    let (Some(Answer::Outcome(outcome)), id) = (other.answer(named(&other, name)), named(&snapshot, name)) else {
        panic!("`{name}` has no outcome")
    };
    snapshot.replace_answer(id, Answer::Outcome(outcome.clone()));
    Audit::of(&mut snapshot);
    let internal = diagnostics(&snapshot).into_iter().filter(|diagnostic| diagnostic.code == Code::Internal);
    (results(&snapshot)[0].verdict, internal.map(|diagnostic| diagnostic.message()).collect())
}

#[test]
fn a_false_verdict_becomes_unknown_with_a_warning() {
    let right = "f n = if n == 0 then 0 else f (n - 1)";
    for slip in ["f n = f n", "f n = f (n + 1)"] {
        let (verdict, warnings) = audit_with_the_answer_from(right, slip, "f");
        assert_eq!((verdict, warnings.len()), (Verdict::Unknown, 1), "{slip}");
        assert!(warnings[0].contains("confirmed the opposite") && warnings[0].contains("diverges"), "{warnings:?}");
    }
    assert_eq!(audit_with_the_answer_from(right, right, "f"), (Verdict::Terminates, Vec::new()));
}

#[test]
fn a_named_set_of_some_numbers_keeps_its_bound() {
    let text = "Positive ::= succ Nat\nretry n = if iszero n then retry n else pred n\ncheck retry Positive";
    let claim = checker::claim_of(&certificates_of(text).pop().unwrap().statement);
    assert!(claim.starts_with("`retry (succ x0), with x0 in Nat` terminates"), "{claim}");
}

/// Why the last certificate of the text fails, once it is forged.
fn rejection(text: &str, forge: impl FnOnce(&mut Statement, &mut Induction)) -> String {
    let mut certificate = certificates_of(text).pop().unwrap();
    let Proof::Induction(proof) = &mut certificate.proof else { panic!("it is no proof by induction") };
    forge(&mut certificate.statement, proof);
    checker::check(&certificate).unwrap_err().to_string()
}

#[test]
fn each_rule_of_induction_says_which_step_has_failed() {
    const DOWN: &str = "down n = if n == 0 then 0 else down (n - 1)\ncheck down Nat";
    const RISE: &str = "rise n = if n == 0 then 0 else rise (n + 1)\ncheck rise 1";
    const LAZY: &str = "-- descent: by-name\nlen l = l 0 (λh t. 1 + len t)\ncheck len List";
    let fails = |text, cause: &str, forge: &dyn Fn(&mut Statement, &mut Induction)| {
        let rejection = rejection(text, forge);
        assert!(rejection.contains(cause), "{rejection}");
    };
    fails(DOWN, "nothing shrinks", &|_, proof| {
        proof.lemmas[1].graphs[0].arcs.clear();
        for advice in &mut proof.lemmas[1].advice {
            if let Advice::Holds(_, multipliers) = advice {
                multipliers.clear();
            }
        }
    });
    fails(DOWN, "higher level", &|_, proof| proof.lemmas[1].level = 9);
    fails(DOWN, "no contradiction", &|_, proof| {
        proof.lemmas[1].measures[0] = Form(0, vec![(-1, Size::Parameter(0, 0))])
    });
    fails(DOWN, "speaks of the result", &|_, proof| proof.lemmas[1].measures[0] = Form(0, vec![(1, Size::Result(0))]));
    fails(DOWN, "all its inputs", &|_, proof| proof.lemmas[0].states[0].push(Form(-1, Vec::new())));
    fails(DOWN, "written wrongly", &|_, proof| proof.sets[0][0].head = Head::Number(0));
    fails(DOWN, "typed terms", &|statement, _| statement.sets[0] = InputSet::Typed);
    fails(DOWN, "lets the question return", &|statement, _| statement.claim = Claim::Diverges);
    fails(DOWN, "left over", &|_, proof| proof.lemmas[1].advice.push(Advice::Unfold));
    fails(DOWN, "no part of one", &|_, proof| proof.inclusions.push((0, proof.lemmas[0].result)));
    fails(DOWN, "its own functions", &|_, proof| {
        proof.sets.push(vec![Alternative { head: Head::Function(proof.sets.len(), 0), fields: Vec::new() }]);
    });
    fails(RISE, "nothing shrinks", &|statement, _| statement.claim = Claim::Terminates);
    fails(RISE, "lemma 1", &|_, proof| proof.lemmas[1].states.iter_mut().for_each(Vec::clear));
    fails(LAZY, "the input sets", &|_, proof| drop(proof.sets[0].pop()));
    fails(LAZY, "not total", &|_, proof| (proof.lemmas[0].total, proof.lemmas[1].total) = (true, false));
}
