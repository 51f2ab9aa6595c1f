//! The input sets that a `check` line writes, as sets of the engine.

use std::sync::Arc;

use crate::symbolic::family::{Constructor, Family};
use crate::symbolic::machine::code::{Code, CodeId, SetCode, UnitId};
use crate::symbolic::machine::heap::Value;
use crate::symbolic::machine::normal::Normal;
use crate::symbolic::machine::{Control, Machine, Step, Stop};
use crate::symbolic::sets::{Kind, SetId};
use crate::term::{Definition, Shape, Term, TermId, with_stack};

const PRODUCTION_FUEL: u64 = 2000;

#[derive(Clone)]
pub(super) enum GrammarShape {
    Church,
    /// Its one production is another set.
    Alias(CodeId),
    /// Each production is a constructor. The sets of their fields are written at these places.
    Data(Arc<Family>, Vec<CodeId>),
}

fn productions(grammar: &Definition) -> &[TermId] {
    match &grammar.body().shape {
        Shape::Grammar { productions, .. } => productions,
        Shape::Expression(_) => &[],
    }
}

/// Whether it is `λs z. Body`, with `Body ::= z | s Body`, under whatever names.
pub(crate) fn derives_church_numerals(grammar: &Definition) -> Option<()> {
    let outer = grammar.body();
    let &[production] = productions(grammar) else { return None };
    let Term::Lambda(step, rest) = outer[production] else { return None };
    let Term::Lambda(start, rest) = outer[rest] else { return None };
    let Term::Nonterminal { grammar: used, ref arguments } = outer[rest] else { return None };
    let repeated = grammar.used(used);
    let inner = repeated.body();
    let parameter_for = |binder| {
        let position = arguments.iter().position(|&argument| outer[argument] == Term::Variable(binder))?;
        Some(Term::Variable(crate::term::BinderId(position as u32)))
    };
    let (step, start) = (parameter_for(step)?, parameter_for(start)?);
    let is_itself = |term: TermId| match inner[term] {
        Term::Nonterminal { grammar: used, ref arguments } => {
            let is_passed_on = |(index, &argument): (usize, &TermId)| matches!(inner[argument], Term::Variable(binder) if binder.0 as usize == index);
            repeated.used(used).fingerprint() == repeated.fingerprint()
                && arguments.iter().enumerate().all(is_passed_on)
        }
        _ => false,
    };
    let is_step =
        |term: TermId| matches!(inner[term], Term::Apply(head, rest) if inner[head] == step && is_itself(rest));
    let &[first, second] = productions(&repeated) else { return None };
    let is_match = (inner[first] == start && is_step(second)) || (inner[second] == start && is_step(first));
    if is_match { Some(()) } else { None }
}

impl Machine<'_> {
    /// A grammar that is no set of the engine can still be tried production by production, if it is finite.
    pub fn member_of_written_set(&mut self, at: CodeId) -> Step<Control> {
        let Code::Set(written) = self.library[at] else { unreachable!("only a set has members") };
        self.induction.has_inputs_in_a_function |=
            self.induction.reading.points[self.induction.current.0].function.is_some();
        if let Some(set) = self.written_set(at, written) {
            return Ok(Control::Yield(self.new_symbol(set)));
        }
        let SetCode::Grammar(unit) = written else { return Err(Stop::Misfit) };
        let grammar = self.library.definition(unit).clone();
        if grammar.is_recursive() {
            return Err(Stop::Misfit);
        }
        let production = productions(&grammar)[self.pick(productions(&grammar).len())?];
        Ok(Control::Evaluate(self.library.term(unit, production)?, None))
    }

    fn written_set(&mut self, at: CodeId, written: SetCode) -> Option<SetId> {
        if let Some(&known) = self.induction.reading.local_sets.get(&self.library.key(at)) {
            return Some(known);
        }
        let set = self.set_for(written)?;
        self.induction.reading.local_sets.insert(self.library.key(at), set);
        Some(set)
    }

    pub fn set_for(&mut self, written: SetCode) -> Option<SetId> {
        self.require_known_shapes(written)?;
        Some(self.build_set(written))
    }

    fn set_code(&self, code: CodeId) -> Option<SetCode> {
        match self.library[code] {
            Code::Set(written) => Some(written),
            _ => None,
        }
    }

    fn require_known_shapes(&mut self, written: SetCode) -> Option<()> {
        let (mut pending, mut seen) = (vec![written], Vec::new());
        while let Some(next) = pending.pop() {
            let parts = match next {
                SetCode::Fun(domain, range) => vec![domain, range],
                SetCode::Grammar(unit) if !seen.contains(&unit) => {
                    seen.push(unit);
                    match self.grammar_shape(unit)? {
                        GrammarShape::Church => Vec::new(),
                        GrammarShape::Alias(other) => vec![other],
                        GrammarShape::Data(_, fields) => fields,
                    }
                }
                _ => Vec::new(),
            };
            for part in parts {
                pending.push(self.set_code(part)?);
            }
        }
        Some(())
    }

    fn build_set(&mut self, written: SetCode) -> SetId {
        let part = |machine: &mut Self, code: CodeId| {
            let written = machine.set_code(code).expect("the parts are known to be sets");
            with_stack(|| machine.build_set(written))
        };
        let kind = match written {
            SetCode::Nat => Kind::Nat,
            SetCode::Any => Kind::Any,
            SetCode::Bool => Kind::Data(Family::booleans(), Default::default()),
            SetCode::Fun(domain, range) => Kind::Fun(part(self, domain), part(self, range)),
            SetCode::Grammar(unit) => match self.grammar_shape(unit).expect("the shapes are known") {
                GrammarShape::Church => Kind::Church,
                GrammarShape::Alias(other) => return part(self, other),
                GrammarShape::Data(family, fields) => {
                    let grammar = self.library.definition(unit).fingerprint();
                    if let Some(&known) = self.induction.reading.grammar_sets.get(&grammar) {
                        return known;
                    }
                    let set = self.induction.reading.sets.add(Kind::Undecided);
                    self.induction.reading.grammar_sets.insert(grammar, set);
                    let fields = fields.into_iter().map(|field| part(self, field)).collect();
                    self.induction.reading.sets.decide(set, Kind::Data(family, fields));
                    return set;
                }
            },
        };
        self.induction.reading.sets.add(kind)
    }

    fn grammar_shape(&mut self, unit: UnitId) -> Option<GrammarShape> {
        if let Some(known) = self.induction.memory.grammars.get(&unit) {
            return known.clone();
        }
        let shape = self.read_grammar(unit);
        self.induction.memory.grammars.insert(unit, shape.clone());
        shape
    }

    fn read_grammar(&mut self, unit: UnitId) -> Option<GrammarShape> {
        let grammar = self.library.definition(unit).clone();
        if derives_church_numerals(&grammar).is_some() {
            return Some(GrammarShape::Church);
        }
        // With `g = B` and `B ::= nil | cons 0 g`, one member of `B` is endless.
        let is_tied = grammar.group().definitions().any(|member| member.body().root().is_some());
        if is_tied {
            return None;
        }
        let mut constructors = Vec::new();
        for &production in productions(&grammar) {
            let code = self.library.term(unit, production).ok()?;
            if productions(&grammar).len() == 1 && self.set_code(code).is_some() {
                return Some(GrammarShape::Alias(code));
            }
            constructors.push(self.read_production(code)?);
        }
        constructors.sort_by(|(left, _), (right, _)| left.order().cmp(&right.order()));
        let (constructors, fields): (Vec<Constructor>, Vec<Vec<CodeId>>) = constructors.into_iter().unzip();
        let is_itself = |code: CodeId| self.library[code] == Code::Set(SetCode::Grammar(unit));
        let folds_itself = |(constructor, fields): (&Constructor, &Vec<CodeId>)| {
            constructor.folded_fields().into_iter().all(|field| is_itself(fields[field]))
        };
        let is_a_set = constructors.iter().zip(&fields).all(folds_itself);
        let family = Family::new(constructors);
        (is_a_set && family.is_well_formed()).then(|| GrammarShape::Data(family.into(), fields.concat()))
    }

    /// A production is a constructor if its normal form is a λ that holds each of its sets once.
    fn read_production(&mut self, code: CodeId) -> Option<(Constructor, Vec<CodeId>)> {
        let (form, evaluated) = self.aside(PRODUCTION_FUEL, |machine| {
            machine.blanks = Some(Vec::new());
            let value = machine.evaluate(code, None)?;
            Ok((machine.exact_normal_form(value)?, machine.blanks.take().unwrap_or_default()))
        })?;
        let mut fields = Vec::new();
        for leaf in form.leaves() {
            match *leaf {
                Normal::Held(Value::Blank(Some(field))) if !fields.contains(&field) => fields.push(field),
                Normal::Held(_) => return None,
                _ => {}
            }
        }
        // A set that is evaluated and then dropped may have a member that loops.
        if evaluated.iter().any(|set| !fields.contains(set)) {
            return None;
        }
        fields.sort_unstable();
        let form = form.with_leaves(&mut |leaf| match *leaf {
            Normal::Held(Value::Blank(field)) => Normal::Hole(fields.partition_point(|&other| Some(other) < field)),
            _ => leaf.clone(),
        });
        if matches!(form, Normal::Hole(_)) || *form.head().0 == Normal::Opaque {
            return None;
        }
        Some((Constructor::unnamed(form, fields.len()), fields))
    }
}
