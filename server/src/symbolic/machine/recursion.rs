//! Recursive functions, however their knot is tied. The variables that one captures are its first parameters.
//!
//! In `find x = Y (λself l. … x … self …)` the function is the one tied at `Y (…)`, and its parameters are `x` and `l`.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::code::{Binder, Code, CodeId, UnitId};
use super::heap::{Call, CallId, Environment, ThunkId, Value, Work};
use super::{Calls, Control, Machine, Step, Stop};
use crate::symbolic::graph::Header;
use crate::term::{Definition, Fingerprint, TermId};

/// How many names are followed to find the λs that an expression stands for.
const LONGEST_ALIAS: usize = 16;

index_vec::define_index_type! { pub(in crate::symbolic) struct FunctionId = u32; }

/// How a function reaches itself, and so what its code is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Knot {
    /// The body of a definition of a recursive group, or of a link.
    Name,
    /// A `let` of a λ that mentions its own name.
    Let,
    /// `D F`, where `D` is a fixpoint combinator.
    Fixpoint,
    /// A λ that is given itself.
    SelfApplication,
    /// Data that is its own fold, and takes so many handlers. It has no code: its member is its first argument.
    Fold(u8),
}

/// A recursive function, apart from any machine.
#[derive(Clone, Debug)]
pub(crate) struct FunctionSite {
    pub definition: Definition,
    pub term: TermId,
    pub knot: Knot,
}

impl FunctionSite {
    pub fn key(&self) -> (Fingerprint, TermId, Knot) {
        (self.definition.fingerprint(), self.term, self.knot)
    }
}

impl PartialEq for FunctionSite {
    fn eq(&self, other: &FunctionSite) -> bool {
        self.key() == other.key()
    }
}

impl Eq for FunctionSite {}

impl std::hash::Hash for FunctionSite {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.key().hash(hasher);
    }
}

pub(in crate::symbolic) struct Function {
    pub knot: Knot,
    pub code: CodeId,
    pub captured: Vec<Binder>,
    /// The `let`s of the local functions that it uses, outermost first. They are code, and no parameters.
    locals: Vec<CodeId>,
    /// The arguments that it takes before it does anything.
    pub written: Vec<Binder>,
    /// They are those of another function, to which it gives some arguments.
    pub borrows_parameters: bool,
    /// The variable by which it calls itself, if it has one.
    pub own_name: Option<Binder>,
    /// What follows its parameters.
    pub body: CodeId,
}

#[derive(Default)]
pub(in crate::symbolic) struct Functions {
    all: IndexVec<FunctionId, Rc<Function>>,
    tied: FxHashMap<(Knot, CodeId), Option<FunctionId>>,
    /// By the code of a combinator: how many arguments it waits for before it unfolds, if it is a fixpoint combinator.
    pub(super) combinators: FxHashMap<CodeId, Option<usize>>,
}

impl std::ops::Index<FunctionId> for Functions {
    type Output = Rc<Function>;

    fn index(&self, id: FunctionId) -> &Rc<Function> {
        &self.all[id]
    }
}

impl Machine<'_> {
    /// The variables that `code` waits for before it does anything, and the body under them.
    pub fn awaited(&mut self, mut code: CodeId) -> (Vec<Binder>, CodeId) {
        let (whole, mut given, mut names) = (code, 0, 0);
        loop {
            match self.library[code] {
                Code::Apply(operator, operand) if self.is_lazy() || self.is_a_value(operand) => {
                    given += 1;
                    code = operator;
                }
                Code::Global(unit) if names < LONGEST_ALIAS && !self.library.definition(unit).is_recursive() => {
                    let Ok(root) = self.library.root(unit) else { return (Vec::new(), whole) };
                    names += 1;
                    code = root;
                }
                _ => break,
            }
        }
        let (binders, body) = self.library.lambdas(code);
        if binders.len() > given { (binders[given..].to_vec(), body) } else { (Vec::new(), whole) }
    }

    fn is_a_value(&self, code: CodeId) -> bool {
        match self.library[code] {
            Code::Global(unit) => !self.library.definition(unit).body().parameters().is_empty(),
            Code::Variable(_) | Code::Lambda(..) | Code::Number(_) | Code::Boolean(_) | Code::Primitive(_) => true,
            _ => false,
        }
    }

    pub fn function(&mut self, knot: Knot, code: CodeId) -> Option<FunctionId> {
        if let Some(&known) = self.functions.tied.get(&(knot, code)) {
            return known;
        }
        let function = self.describe(knot, code).map(|function| self.functions.all.push(Rc::new(function)));
        self.functions.tied.insert((knot, code), function);
        function
    }

    fn describe(&mut self, knot: Knot, code: CodeId) -> Option<Function> {
        if let Knot::Fold(handlers) = knot {
            let written = (0..=handlers).map(|_| self.library.new_binder()).collect();
            let (captured, locals, body) = (Vec::new(), Vec::new(), self.library.add(Code::Unsupported));
            return Some(Function {
                knot,
                code,
                captured,
                locals,
                written,
                borrows_parameters: false,
                own_name: None,
                body,
            });
        }
        let mut scope = code;
        let mut own_name = None;
        let (written, body) = match (knot, self.library[code]) {
            (Knot::Name, _) => self.awaited(code),
            (Knot::Let, Code::Let { binder, value, .. }) => {
                scope = value;
                own_name = Some(binder);
                self.awaited(value)
            }
            (Knot::Fixpoint, Code::Apply(combinator, functional)) => {
                let delay = self.fixpoint_delay(combinator)?;
                let (binders, body) = self.awaited(functional);
                own_name = binders.first().copied();
                let written = binders.get(1..).unwrap_or_default().to_vec();
                // A combinator that waits for more arguments than the function does would put off some of its work.
                if written.len() < delay {
                    return None;
                }
                (written, body)
            }
            (Knot::SelfApplication, Code::Lambda(binder, body)) => {
                own_name = Some(binder);
                self.awaited(body)
            }
            _ => return None,
        };
        if written.is_empty() && !self.is_lazy() && knot != Knot::Name {
            return None;
        }
        let text = match (knot, self.library[scope]) {
            (Knot::Fixpoint, Code::Apply(_, functional)) => self.library.lambdas(functional).1,
            (Knot::SelfApplication, Code::Lambda(_, body)) => body,
            _ => scope,
        };
        let borrows_parameters = text != body && matches!(self.library[text], Code::Apply(..));
        let (captured, locals) = self.captured_by(scope, own_name);
        Some(Function { knot, code, captured, locals, written, borrows_parameters, own_name, body })
    }

    fn captured_by(&mut self, scope: CodeId, own_name: Option<Binder>) -> (Vec<Binder>, Vec<CodeId>) {
        let mut reached: Vec<Binder> = self.library.free(scope).to_vec();
        let mut next = 0;
        while let Some(&binder) = reached.get(next) {
            next += 1;
            if let Some(Code::Let { value, .. }) = self.library.binder(binder).local_function.map(|at| self.library[at])
            {
                for &other in self.library.free(value).iter() {
                    if !reached.contains(&other) {
                        reached.push(other);
                    }
                }
            }
        }
        reached.sort_unstable();
        let (mut captured, mut locals) = (Vec::new(), Vec::new());
        for binder in reached {
            match self.library.binder(binder).local_function {
                _ if Some(binder) == own_name => {}
                Some(binding) => locals.push(binding),
                None => captured.push(binder),
            }
        }
        (captured, locals)
    }

    /// Whether a use of the definition is a call, and does not just stand for its text.
    pub(super) fn is_named_function(&self, unit: UnitId) -> bool {
        let definition = self.library.definition(unit);
        let is_link = || self.induction.reading.presets.links.contains(&definition.fingerprint());
        definition.is_recursive() || (self.calls == Calls::Assumed && is_link())
    }

    /// `None` for code that the engine wrote itself.
    pub fn site_of(&self, function: FunctionId) -> Option<FunctionSite> {
        let function = &self.functions[function];
        let (definition, term) = self.library.origin(function.code)?;
        Some(FunctionSite { definition: definition.clone(), term, knot: function.knot })
    }

    /// False for a link.
    pub fn is_recursive(&self, function: FunctionId) -> bool {
        let function = &self.functions[function];
        function.knot != Knot::Name || self.library.origin(function.code).is_some_and(|(own, _)| own.is_recursive())
    }

    pub(super) fn named_function(&mut self, root: CodeId) -> FunctionId {
        self.function(Knot::Name, root).expect("every recursive definition is a function")
    }

    /// The function that `application` makes, if its operator is a fixpoint combinator.
    pub fn function_tied_at(&mut self, application: CodeId) -> Option<FunctionId> {
        let Code::Apply(operator, _) = self.library[application] else { return None };
        let may_be_combinator = match self.library[operator] {
            Code::Global(_) | Code::Lambda(..) => true,
            Code::Apply(inner, _) => matches!(self.library[inner], Code::Lambda(..)),
            _ => false,
        };
        if self.calls == Calls::Plain || !may_be_combinator {
            return None;
        }
        self.function(Knot::Fixpoint, application)
    }

    pub(super) fn self_applied_function(&mut self, lambda: CodeId) -> Option<FunctionId> {
        match self.library[lambda] {
            Code::Lambda(binder, _) if self.calls != Calls::Plain && self.library.binder(binder).is_self_applied => {
                self.function(Knot::SelfApplication, lambda)
            }
            _ => None,
        }
    }

    /// The recursive function that a definition is, or is another name for.
    pub fn function_defined_by(&mut self, definition: &Definition) -> Option<FunctionId> {
        let mut unit = self.library.unit(definition);
        for _ in 0..LONGEST_ALIAS {
            let root = self.library.root(unit).ok()?;
            match self.library[root] {
                _ if self.is_named_function(unit) => return Some(self.named_function(root)),
                Code::Global(other) => unit = other,
                _ => return self.function_tied_at(root),
            }
        }
        None
    }

    /// Binds the variable of a `let` without evaluating anything.
    pub(super) fn bind_let(&mut self, binding: CodeId, outer: Environment) -> Step<Environment> {
        let Code::Let { binder, value, .. } = self.library[binding] else { unreachable!("only `let` binds") };
        let is_recursive = self.library.free(value).contains(&binder);
        if is_recursive && self.calls != Calls::Plain && matches!(self.library[value], Code::Lambda(..)) {
            let function = self.function(Knot::Let, binding).ok_or(Stop::Misfit)?;
            let call = self.call_without_arguments(function, binding, outer)?;
            let partial = Value::Partial(self.heap.calls.push(call));
            let thunk = self.heap.ready(partial);
            return Ok(self.heap.bind(binder, thunk, outer));
        }
        let thunk = self.heap.delayed(Work::None);
        let inner = self.heap.bind(binder, thunk, outer);
        self.heap.thunks[thunk].work = Work::Evaluate(value, inner);
        Ok(inner)
    }

    fn call_without_arguments(&mut self, function: FunctionId, mention: CodeId, scope: Environment) -> Step<Call> {
        let captured = self.functions[function].captured.iter().map(|&binder| self.heap.look_up(binder, scope));
        Ok(Call { function, mention, at: mention, arguments: captured.collect::<Option<_>>().ok_or(Stop::Misfit)? })
    }

    pub(super) fn mention(&mut self, function: FunctionId, at: CodeId, scope: Environment) -> Step<Control> {
        let call = self.call_without_arguments(function, at, scope)?;
        self.proceed(call)
    }

    pub(super) fn add_argument(&mut self, call: CallId, at: Option<CodeId>, argument: ThunkId) -> Step<Control> {
        let mut call = self.heap.calls[call].clone();
        call.arguments.push(argument);
        // The application inside `compose` or `Z` would tell a reader nothing.
        let homes = [call.mention, self.functions[call.function].body].map(|code| self.library.owner(code));
        if let Some(at) = at
            && homes.contains(&self.library.owner(at))
        {
            call.at = at;
        }
        self.proceed(call)
    }

    /// How many arguments a call takes, with the captured ones.
    pub fn arity(&mut self, function: FunctionId) -> Step<usize> {
        match self.calls {
            _ if self.is_a_fold(function) => Ok(self.written_arity(function)),
            Calls::Assumed => self.assumed_arity(function),
            Calls::Plain | Calls::Watched => Ok(self.written_arity(function)),
        }
    }

    pub fn is_a_fold(&self, function: FunctionId) -> bool {
        matches!(self.functions[function].knot, Knot::Fold(_))
    }

    pub fn written_arity(&self, function: FunctionId) -> usize {
        self.functions[function].captured.len() + self.functions[function].written.len()
    }

    pub(super) fn proceed(&mut self, call: Call) -> Step<Control> {
        self.spend(1)?;
        let arity = self.arity(call.function)?;
        if call.arguments.len() < arity {
            return Ok(Control::Yield(Value::Partial(self.heap.calls.push(call))));
        }
        if self.is_a_fold(call.function) {
            return self.fold(call);
        }
        if call.arguments.len() > arity {
            return Err(Stop::Misfit);
        }
        if self.calls == Calls::Assumed {
            return self.assume(&call);
        }
        self.observe(&call)?;
        self.unfold(call.function, &call.arguments)
    }

    /// Enters the function's body.
    pub fn unfold(&mut self, function: FunctionId, arguments: &[ThunkId]) -> Step<Control> {
        if self.is_a_fold(function) {
            return self.unfold_one_cell(arguments);
        }
        let function = self.functions[function].clone();
        let (captured, given) = arguments.split_at(function.captured.len());
        self.spend(1 + function.locals.len())?;
        let mut scope = None;
        for (&binder, &thunk) in function.captured.iter().zip(captured) {
            scope = self.heap.bind(binder, thunk, scope);
        }
        for &local in &function.locals {
            scope = self.bind_let(local, scope)?;
        }
        for &argument in given.iter().rev() {
            self.push_argument(argument);
        }
        Ok(match (function.knot, self.library[function.code]) {
            (Knot::Let, Code::Let { value, .. }) => Control::Evaluate(value, self.bind_let(function.code, scope)?),
            (Knot::Fixpoint, Code::Apply(_, functional)) => {
                let itself = self.heap.delayed(Work::Evaluate(function.code, scope));
                self.push_argument(itself);
                Control::Evaluate(functional, scope)
            }
            (Knot::SelfApplication, Code::Lambda(binder, body)) => {
                let itself = self.heap.ready(Value::Closure(function.code, scope));
                Control::Evaluate(body, self.heap.bind(binder, itself, scope))
            }
            _ => Control::Evaluate(function.code, None),
        })
    }

    /// The function as a reader knows it, if a call has `arity` arguments.
    pub fn header(&self, function: FunctionId, arity: usize) -> Header {
        let function = &self.functions[function];
        let named = function.captured.iter().chain(&function.written).map(|&binder| self.library.binder(binder).site);
        let parameters = named.chain(std::iter::repeat(None)).take(arity).collect();
        Header { body: self.library.site(function.body), parameters, measures: None, is_specialised: false }
    }
}
