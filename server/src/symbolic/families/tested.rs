//! Families that a test tells apart: a constant and a cell, on which some definition gives different booleans.
//!
//! `ISNIL = λl. l (λh t. FALSE)` gives `FALSE` on `PAIR x y` and `TRUE` on `NIL = λx. TRUE`. So those two make lists.

use rustc_hash::FxHashMap;

use super::{Candidate, Constructor, Family, Form, Found};
use crate::symbolic::machine::Machine;
use crate::symbolic::machine::heap::Value;
use crate::symbolic::machine::normal::Normal;
use crate::term::Definition;

const TEST_FUEL: u64 = 120;
const MOST_CELLS: usize = 24;
const MOST_CELL_FIELDS: usize = 3;
/// Scott's families come first, and Church numerals too.
const TESTED: u32 = 3;
/// A cell that chooses among its arguments is nearly always in one of Scott's families.
const CHOOSING_CELL: u32 = 36;
/// The constant, the cell and the test are expected among this many definitions. Each further one costs 1.
const USUAL_SPREAD: usize = 4;
/// A pair may be this many times as far away.
const PAIR_LENIENCE: usize = 4;
const HIGHEST_SPREAD_COST: usize = 8;
/// For the constant that is second nearest.
const RUNNER_UP: u32 = 12;
/// For pairs that end in `λa b. b`, which need no test to be taken apart.
const UNTESTED: u32 = 13;

struct Tests<'a, 'b> {
    machine: &'a mut Machine<'b>,
    answers: FxHashMap<(usize, Normal), Option<bool>>,
}

impl Tests<'_, '_> {
    /// The boolean that a test gives on a constructor, whatever its fields are.
    fn answer(&mut self, index: usize, test: &Definition, form: &Normal) -> Option<bool> {
        let ask = || {
            let answer = self.machine.aside(TEST_FUEL, |machine| {
                let blank = Normal::Held(Value::Blank(None));
                let filled =
                    form.with_leaves(&mut |leaf| if matches!(leaf, Normal::Hole(_)) { &blank } else { leaf }.clone());
                let (test, value) = (machine.value_of(test)?, machine.rebuild(&filled)?);
                let answer = machine.apply_to_value(test, value)?;
                machine.normal_form(answer)
            });
            answer?.as_boolean()
        };
        *self.answers.entry((index, form.clone())).or_insert_with(ask)
    }
}

pub(super) fn families(candidates: &[Candidate], forms: &[Form], machine: &mut Machine) -> Vec<Found> {
    let own: Vec<&Form> = forms.iter().filter(|form| !form.candidate.is_foreign).collect();
    let mut cells: Vec<Vec<(&Form, Constructor)>> = Vec::new();
    for &form in &own {
        for cell in (1..=MOST_CELL_FIELDS).filter_map(|fields| form.as_constructor(fields)) {
            match cells.iter().position(|alike| alike[0].1.form == cell.form) {
                Some(index) => cells[index].push((form, cell)),
                None => cells.push(vec![(form, cell)]),
            }
        }
    }
    let constants: Vec<(&Form, Constructor)> =
        own.iter().filter_map(|&form| Some((form, form.as_constructor(0)?))).collect();
    let mut tests = Tests { machine, answers: FxHashMap::default() };
    let mut found = Vec::new();
    for alike in cells.iter().take(MOST_CELLS) {
        let cell = &alike[0].1;
        let base_cost = if cell.form.under_lambdas().0 > 1 { CHOOSING_CELL } else { TESTED };
        let mut choices: Vec<Found> = Vec::new();
        for (index, test) in candidates.iter().enumerate().filter(|(_, test)| !test.is_foreign) {
            let Some(on_cell) = tests.answer(index, &test.definition, &cell.form) else { continue };
            for (end, constant) in &constants {
                if tests.answer(index, &test.definition, &constant.form) != Some(!on_cell) {
                    continue;
                }
                for (form, cell) in alike {
                    let (first, last) = (index.min(end.position), index.max(end.position));
                    let spread = last.max(form.position) - first.min(form.position);
                    // Pairs are often defined long before the lists that are made of them.
                    let is_a_pair = cell.fields == 2 && form.position < first;
                    let apart = if is_a_pair { (last - first).max(spread / PAIR_LENIENCE) } else { spread };
                    let cost = base_cost + apart.saturating_sub(USUAL_SPREAD).min(HIGHEST_SPREAD_COST) as u32;
                    choices.push(Found {
                        family: Family::new(vec![(constant.clone(), Some(end)), (cell.clone(), Some(form))]),
                        cost,
                        spread,
                    });
                }
            }
        }
        choices.sort_by_key(|choice| (choice.cost, choice.spread));
        let mut choices = choices.into_iter();
        if let Some(nearest) = choices.next() {
            let runner_up = choices.find(|choice| choice.family != nearest.family);
            found.push(nearest);
            found.extend(runner_up.map(|choice| Found { cost: choice.cost + RUNNER_UP, ..choice }));
        }
        found.extend(pairs_ending_in_false(alike, &own));
    }
    found
}

fn pairs_ending_in_false(alike: &[(&Form, Constructor)], own: &[&Form]) -> Option<Found> {
    let (last, cell) = alike.last()?;
    let (arms, body) = cell.form.under_lambdas();
    if cell.fields != 2 || arms != 1 || body.leaves().len() != 3 {
        return None;
    }
    let ends = own.iter().filter(|form| form.normal.as_boolean() == Some(false));
    let end = ends.min_by_key(|form| form.position.abs_diff(last.position))?;
    let family = Family::new(vec![(end.as_constructor(0)?, Some(end)), (cell.clone(), Some(last))]);
    Some(Found { family, cost: UNTESTED, spread: end.position.abs_diff(last.position) })
}
