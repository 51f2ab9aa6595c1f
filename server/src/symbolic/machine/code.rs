//! The code that a run can reach, in one arena. A definition is loaded when evaluation first needs it.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Step, Stop};
use crate::term::{
    BinderId, BinderSite, Definition, Fingerprint, InputSet, Operator, Primitive, Site, Term, TermId, with_stack,
};

/// Free variables are kept for each term, which takes quadratic room in the worst case.
const LARGEST_DEFINITION: usize = 20_000;

index_vec::define_index_type! { pub(crate) struct CodeId = u32; }
index_vec::define_index_type! { pub(in crate::symbolic) struct Binder = u32; }
index_vec::define_index_type! {
    /// A definition, grammar or check.
    pub(in crate::symbolic) struct UnitId = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::symbolic) enum Code {
    Variable(Binder),
    Lambda(Binder, CodeId),
    Apply(CodeId, CodeId),
    If(CodeId, CodeId, CodeId),
    Arithmetic(Operator, CodeId, CodeId),
    Let {
        binder: Binder,
        value: CodeId,
        body: CodeId,
    },
    Global(UnitId),
    Number(u64),
    Boolean(bool),
    Primitive(Primitive),
    Opaque,
    Set(SetCode),
    /// What the engine has no meaning for, such as a grammar with free variables.
    Unsupported,
}

/// An occurrence of an input set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::symbolic) enum SetCode {
    Nat,
    Bool,
    Any,
    Grammar(UnitId),
    Fun(CodeId, CodeId),
}

struct Unit {
    definition: Definition,
    /// Its terms follow in their own order, once it is loaded.
    first: Option<CodeId>,
}

#[derive(Clone, Copy, Default)]
pub(in crate::symbolic) struct BinderFacts {
    pub site: Option<BinderSite>,
    /// Its scope has `x x`.
    pub is_self_applied: bool,
    /// The `let` that binds it to a λ.
    pub local_function: Option<CodeId>,
}

#[derive(Default)]
pub(in crate::symbolic) struct Library {
    code: IndexVec<CodeId, Code>,
    /// `None` for code that the engine wrote itself.
    owners: IndexVec<CodeId, Option<UnitId>>,
    binders: IndexVec<Binder, BinderFacts>,
    units: IndexVec<UnitId, Unit>,
    unit_with: FxHashMap<Fingerprint, UnitId>,
    free: FxHashMap<CodeId, Rc<[Binder]>>,
}

impl std::ops::Index<CodeId> for Library {
    type Output = Code;

    fn index(&self, id: CodeId) -> &Code {
        &self.code[id]
    }
}

impl Library {
    pub fn size(&self) -> usize {
        self.code.len()
    }

    pub fn add(&mut self, code: Code) -> CodeId {
        self.owners.push(None);
        self.code.push(code)
    }

    pub fn new_binder(&mut self) -> Binder {
        self.binders.push(BinderFacts::default())
    }

    pub fn binder(&self, binder: Binder) -> BinderFacts {
        self.binders[binder]
    }

    pub fn unit(&mut self, definition: &Definition) -> UnitId {
        let units = &mut self.units;
        let add = || units.push(Unit { definition: definition.clone(), first: None });
        *self.unit_with.entry(definition.fingerprint()).or_insert_with(add)
    }

    pub fn definition(&self, unit: UnitId) -> &Definition {
        &self.units[unit].definition
    }

    pub fn owner(&self, code: CodeId) -> Option<UnitId> {
        self.owners[code]
    }

    /// The definition and the term that `code` was loaded from.
    pub fn origin(&self, code: CodeId) -> Option<(&Definition, TermId)> {
        let unit = &self.units[self.owners[code]?];
        Some((&unit.definition, TermId(code.raw() - unit.first?.raw())))
    }

    pub fn site(&self, code: CodeId) -> Site {
        self.origin(code).map_or(Site::NOWHERE, |(definition, term)| definition.site(term))
    }

    /// A name for `code` that is the same in every library. Unlike its site, it tells two copies of one text apart.
    pub fn key(&self, code: CodeId) -> (Fingerprint, u32) {
        self.origin(code).map_or((Fingerprint(0), 0), |(definition, term)| (definition.fingerprint(), term.0))
    }

    pub fn root(&mut self, unit: UnitId) -> Step<CodeId> {
        let root = self.definition(unit).body().root().ok_or(Stop::Misfit)?;
        self.term(unit, root)
    }

    pub fn term(&mut self, unit: UnitId, term: TermId) -> Step<CodeId> {
        let first = match self.units[unit].first {
            Some(first) => first,
            None => self.load(unit)?,
        };
        Ok(first + term.0 as usize)
    }

    fn load(&mut self, unit: UnitId) -> Step<CodeId> {
        let definition = self.definition(unit).clone();
        let body = definition.body();
        if body.terms.len() > LARGEST_DEFINITION {
            return Err(Stop::Misfit);
        }
        let (first, first_binder) = (self.code.next_idx(), self.binders.next_idx());
        let code = |term: TermId| first + term.0 as usize;
        let variable = |binder: BinderId| first_binder + binder.0 as usize;
        for binder in (0..body.binder_count).map(BinderId) {
            self.binders.push(BinderFacts { site: Some(definition.binder_site(binder)), ..BinderFacts::default() });
        }
        for term in &body.terms {
            let loaded = match *term {
                Term::Variable(binder) => Code::Variable(variable(binder)),
                Term::Lambda(binder, inner) => Code::Lambda(variable(binder), code(inner)),
                Term::Apply(operator, operand) => match (&body[operator], &body[operand]) {
                    (&Term::Apply(head, domain), _) if body[head] == Term::Input(InputSet::Fun) => {
                        Code::Set(SetCode::Fun(code(domain), code(operand)))
                    }
                    (&Term::Variable(left), &Term::Variable(right)) if left == right => {
                        self.binders[variable(left)].is_self_applied = true;
                        Code::Apply(code(operator), code(operand))
                    }
                    _ => Code::Apply(code(operator), code(operand)),
                },
                Term::Arithmetic(operator, left, right) => Code::Arithmetic(operator, code(left), code(right)),
                Term::If(condition, yes, no) => Code::If(code(condition), code(yes), code(no)),
                Term::Let { binder, value, body: inner } => {
                    if matches!(body[value], Term::Lambda(..)) {
                        self.binders[variable(binder)].local_function = Some(self.code.next_idx());
                    }
                    Code::Let { binder: variable(binder), value: code(value), body: code(inner) }
                }
                Term::Global(used) => Code::Global(self.unit(&definition.used(used))),
                Term::Nonterminal { grammar, ref arguments } if arguments.is_empty() => {
                    Code::Set(SetCode::Grammar(self.unit(&definition.used(grammar))))
                }
                Term::Nonterminal { .. } | Term::Input(InputSet::Fun) => Code::Unsupported,
                Term::Number(number) => Code::Number(number),
                Term::Boolean(boolean) => Code::Boolean(boolean),
                Term::Primitive(primitive) => Code::Primitive(primitive),
                Term::Input(InputSet::Nat) => Code::Set(SetCode::Nat),
                Term::Input(InputSet::Bool) => Code::Set(SetCode::Bool),
                Term::Input(InputSet::Any) => Code::Set(SetCode::Any),
                Term::Opaque => Code::Opaque,
            };
            self.code.push(loaded);
            self.owners.push(Some(unit));
        }
        self.units[unit].first = Some(first);
        Ok(first)
    }

    pub fn children(&self, code: CodeId) -> smallvec::SmallVec<[CodeId; 3]> {
        match self[code] {
            Code::Lambda(_, body) => smallvec::smallvec![body],
            Code::Apply(left, right)
            | Code::Arithmetic(_, left, right)
            | Code::Let { value: left, body: right, .. } => smallvec::smallvec![left, right],
            Code::If(condition, yes, no) => smallvec::smallvec![condition, yes, no],
            _ => smallvec::SmallVec::new(),
        }
    }

    /// Sorted, so an outer binder comes before an inner one.
    pub fn free(&mut self, code: CodeId) -> Rc<[Binder]> {
        if let Some(known) = self.free.get(&code) {
            return known.clone();
        }
        let mut free = Vec::new();
        for child in self.children(code) {
            free.extend_from_slice(&with_stack(|| self.free(child)));
        }
        match self[code] {
            Code::Variable(binder) => free.push(binder),
            Code::Lambda(binder, _) | Code::Let { binder, .. } => free.retain(|&other| other != binder),
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        let free: Rc<[Binder]> = free.into();
        self.free.insert(code, free.clone());
        free
    }

    /// The binders of the λs with which `code` starts, and what follows them.
    pub fn lambdas(&self, mut code: CodeId) -> (Vec<Binder>, CodeId) {
        let mut binders = Vec::new();
        while let Code::Lambda(binder, body) = self[code] {
            binders.push(binder);
            code = body;
        }
        (binders, code)
    }
}
