//! Unfolds a fit once more, and writes down each path as a clause.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::layout::{Layout, View};
use crate::clauses::{Clause, Label, Returned, Term};
use crate::linear::{Callee, End, Sum, Unknown};
use crate::symbolic::family::{Constructor, Family};
use crate::symbolic::graph::Header;
use crate::symbolic::induction::calls::Target;
use crate::symbolic::induction::subject::Start;
use crate::symbolic::induction::symbols::{Makeup, Sizes};
use crate::symbolic::induction::{ConstructorKey, Context, Fit};
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::SymbolId;
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::symbolic::sets::{Kind, SetId};
use crate::term::Site;

/// Terms are trees on the call stack. Nothing is known of what lies deeper.
const DEEPEST_TERM: usize = 128;

/// The clauses of one fit. Its procedures are its points, and then its `open` helpers.
#[derive(Debug, Default)]
pub(in crate::symbolic::induction) struct Recorded {
    pub(super) points: Vec<Outline>,
    /// The helpers that are not known to end on all of their sets.
    pub(super) open: Vec<Arc<Fit>>,
    /// What each [`Callee::Known`] is.
    pub(super) proved: Vec<Arc<Fit>>,
    pub(super) clauses: Vec<Clause>,
    /// What each label of a call is.
    pub(super) sites: Vec<Site>,
    pub(super) constructors: Vec<(Label, Constructor)>,
}

impl Recorded {
    /// Whether the first point starts by calling one, on arguments about which it knows nothing.
    pub(super) fn gives_anything_to_an_open_helper(&self) -> bool {
        self.clauses.iter().any(|clause| {
            clause.procedure == 0
                && clause.callee().is_some_and(|callee| callee >= self.points.len())
                && clause.earlier.is_empty()
                && clause.bounds.is_empty()
                && are_new_unknowns(&clause.values, &mut Vec::new())
        })
    }
}

/// Whether each is an unknown that is not `seen` elsewhere, or a tuple of such.
fn are_new_unknowns(terms: &[Term], seen: &mut Vec<Unknown>) -> bool {
    terms.iter().all(|term| match (term, term.as_unknown()) {
        (Term::Cell(label, fields), _) => label.is_tuple && are_new_unknowns(fields, seen),
        (_, Some(unknown)) if !seen.contains(&unknown) => {
            seen.push(unknown);
            true
        }
        _ => false,
    })
}

#[derive(Clone, Debug)]
pub(super) struct Outline {
    /// `None` for the expression that a question starts with.
    pub header: Option<Header>,
    /// By view.
    pub layouts: [Layout; 3],
}

#[derive(Default)]
pub(in crate::symbolic) struct Recording {
    recorded: Recorded,
    labels: FxHashMap<ConstructorKey, Label>,
    /// This and the rest are of the path that is under way. Each call has its arguments and its result.
    earlier: Vec<(Callee, Vec<Sizes>, SymbolId)>,
    bounds: Vec<[Sum; 2]>,
    /// The cells that it has built, with their fields.
    cells: Vec<(Label, Vec<Sizes>)>,
    /// The body has its value, and what runs now only looks into that.
    has_value: bool,
}

/// How many there are of each.
#[derive(Clone, Copy, Default)]
pub(in crate::symbolic) struct RecordingMark {
    earlier: usize,
    bounds: usize,
    cells: usize,
    clauses: usize,
}

impl Recording {
    pub fn mark(&self) -> RecordingMark {
        let (earlier, bounds, cells) = (self.earlier.len(), self.bounds.len(), self.cells.len());
        RecordingMark { earlier, bounds, cells, clauses: self.recorded.clauses.len() }
    }

    pub fn rewind(&mut self, mark: RecordingMark) {
        self.earlier.truncate(mark.earlier);
        self.bounds.truncate(mark.bounds);
        self.cells.truncate(mark.cells);
    }

    pub fn forget(&mut self, mark: RecordingMark) {
        self.recorded.clauses.truncate(mark.clauses);
    }

    pub fn note_bound(&mut self, small: Sum, large: Sum) {
        self.bounds.push([small, large]);
    }

    /// The reading keeps each family, so no other takes its address.
    fn label(&mut self, family: &Arc<Family>, index: usize) -> Label {
        *self.labels.entry((Arc::as_ptr(family), index)).or_insert_with(|| {
            let constructor = &family.constructors[index];
            let label = Label {
                key: FxBuildHasher.hash_one(&constructor.form),
                index: index as u32,
                fields: constructor.fields as u32,
                is_tuple: family.constructors.len() == 1,
            };
            self.recorded.constructors.push((label, constructor.clone()));
            label
        })
    }
}

/// Unfolds under the fit's own reading. `None` if the steps run out.
pub(super) fn record(fit: &Fit, context: Context) -> Option<Recorded> {
    let attempt = |may_inline: bool| {
        let (mut machine, start) = fit.subject.load(context)?;
        machine.induction.restart(fit.reading());
        machine.record(start, may_inline).ok()
    };
    // Inlining multiplies the paths, and may ask more of a set than the fit has.
    let reading = fit.reading();
    let is_mutual = reading.points.iter().filter(|point| point.function.is_some()).count() > 1;
    if is_mutual
        && !reading.is_specialised()
        && let Some(recorded) = attempt(true)
    {
        return Some(recorded);
    }
    attempt(false)
}

pub(super) fn index_among<T: Clone>(items: &mut Vec<T>, item: &T, are_same: fn(&T, &T) -> bool) -> usize {
    items.iter().position(|known| are_same(known, item)).unwrap_or_else(|| {
        items.push(item.clone());
        items.len() - 1
    })
}

impl Machine<'_> {
    fn record(&mut self, start: Start, may_inline: bool) -> Step<Recorded> {
        let (points, changes) = (self.induction.reading.points.len(), self.sets().changes);
        let mut is_inlined = vec![false; points];
        if may_inline {
            self.unfold_every_point(start, false)?;
            is_inlined = self.induction.points_to_inline();
        }
        let mut recording = Recording::default();
        for (point, &is_inlined) in is_inlined.iter().enumerate() {
            let signature = &self.induction.reading.points[point].signature;
            let layouts = View::ALL.map(|view| Layout::new(self.sets(), signature, view));
            recording.recorded.points.push(Outline { header: self.header_of(point)?, layouts });
            if let Some(function) = self.function_of(point)?.filter(|_| is_inlined) {
                self.induction.targets.insert(function, Target::Inlined);
            }
        }
        self.induction.recording = Some(recording);
        // Nothing calls a point that is inlined, but the question starts with the first.
        for point in (0..points).filter(|&point| point == 0 || !is_inlined[point]) {
            self.on_every_path(|machine| machine.unfold_point(point, start))?;
        }
        let is_same_reading = self.sets().changes == changes && self.induction.demands.is_empty();
        if !is_same_reading || !self.sets_mut().settle() {
            return Err(Stop::Misfit);
        }
        Ok(std::mem::take(&mut self.recording().recorded))
    }

    fn recording(&mut self) -> &mut Recording {
        self.induction.recording.as_mut().expect("a recording is under way")
    }

    pub(in crate::symbolic::induction) fn record_start(&mut self) -> Step<()> {
        self.recording().has_value = false;
        self.induction.current.1.clone().into_iter().try_for_each(|symbol| self.split_tuples(symbol))
    }

    pub(in crate::symbolic::induction) fn record_value(&mut self) {
        self.recording().has_value = true;
    }

    pub(in crate::symbolic::induction) fn record_return(&mut self, result: Sizes) -> Step<()> {
        self.add_clause(End::Returns, &[result])
    }

    /// For a cell of `set`, made by the constructor `index`. It does nothing unless a recording is under way.
    pub(in crate::symbolic::induction) fn record_cell(
        &mut self,
        set: SetId,
        index: usize,
        fields: Vec<(SetId, Sizes)>,
    ) -> Makeup {
        let induction = &mut self.induction;
        let (Some(recording), Kind::Data(family, _)) = (&mut induction.recording, induction.reading.sets.kind(set))
        else {
            return Makeup::Number;
        };
        let label = recording.label(family, index);
        recording.cells.push((label, fields.into_iter().map(|(_, sizes)| sizes).collect()));
        Makeup::Cell(recording.cells.len() - 1)
    }

    pub(in crate::symbolic::induction) fn record_call(
        &mut self,
        target: &Target,
        at: CodeId,
        arguments: Vec<Sizes>,
        result: SymbolId,
    ) -> Step<()> {
        let callee = self.callee(target)?;
        if let Callee::Own(procedure) = callee {
            let site = self.library.site(at);
            let label = index_among(&mut self.recording().recorded.sites, &site, Site::eq);
            // Any inner run may be the engine's own look at something that the strategy leaves alone.
            let is_needed = self.nested_runs == 1 && !self.recording().has_value;
            self.add_clause(End::Calls { procedure, label, is_needed }, &arguments)?;
        }
        self.split_tuples(result)?;
        self.recording().earlier.push((callee, arguments, result));
        Ok(())
    }

    fn callee(&mut self, target: &Target) -> Step<Callee> {
        let recorded = &mut self.recording().recorded;
        match target {
            &Target::Point(point) if point < recorded.points.len() => Ok(Callee::Own(point)),
            // The first passes did not have this point.
            Target::Point(_) => Err(Stop::Abandoned),
            Target::Helper(fit) => Ok(match fit.doubt {
                None => Callee::Known(index_among(&mut recorded.proved, fit, Arc::ptr_eq)),
                Some(_) => Callee::Own(recorded.points.len() + index_among(&mut recorded.open, fit, Arc::ptr_eq)),
            }),
            Target::Inlined => unreachable!("a call that is inlined is not assumed"),
        }
    }

    /// With all that the path has learnt since the member was measured.
    fn term(&mut self, member: &Sizes, depth: usize) -> Step<Term> {
        let (label, fields) = match member.makeup {
            Makeup::Number => return Ok(Term::Number(self.solved(&member.total)?)),
            _ if depth == DEEPEST_TERM => return Ok(Term::Variable(self.heap.new_unknown())),
            Makeup::Cell(cell) => self.recording().cells[cell].clone(),
            Makeup::Symbol(symbol) => {
                let known = self.heap.symbols[symbol];
                let (Some(_), Kind::Data(family, _)) = (known.case, self.sets().kind(known.set).clone()) else {
                    return Ok(Term::Variable(known.total));
                };
                let label = self.recording().label(&family, known.constructor);
                (label, (0..label.fields as usize).map(|field| self.sizes_of(known.first_field + field)).collect())
            }
        };
        self.spend(1)?;
        Ok(Term::Cell(label, self.terms(&fields, depth + 1)?.into()))
    }

    fn terms(&mut self, members: &[Sizes], depth: usize) -> Step<Vec<Term>> {
        members.iter().map(|member| self.term(member, depth)).collect()
    }

    fn add_clause(&mut self, end: End, values: &[Sizes]) -> Step<()> {
        let parameters: Vec<Sizes> = self.induction.current.1.iter().map(|&symbol| self.sizes_of(symbol)).collect();
        let (parameters, values) = (self.terms(&parameters, 0)?, self.terms(values, 0)?);
        let (mut earlier, mut bounds) = (Vec::new(), Vec::new());
        for (callee, arguments, result) in self.recording().earlier.clone() {
            let (arguments, result) = (self.terms(&arguments, 0)?, self.term(&self.sizes_of(result), 0)?);
            earlier.push(Returned { callee, arguments, result });
        }
        for [small, large] in self.recording().bounds.clone() {
            bounds.push([self.solved(&small)?, self.solved(&large)?]);
        }
        let (procedure, unknowns) = (self.induction.current.0, self.heap.count_unknowns());
        self.recording().recorded.clauses.push(Clause {
            procedure,
            parameters,
            earlier,
            bounds,
            end,
            values,
            unknowns,
        });
        Ok(())
    }
}
