//! Infers a simple type for every term of a statement (Damas and Milner, 1982).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::checker::{Fuel, InputSet, Primitive, Program, Proof, Term, TermId, Type, Typing, Variable};
use crate::term::with_stack;

const STEPS: u64 = 1_000_000;
const NAT: usize = 0;
const BOOL: usize = 1;

struct Inference<'a> {
    program: &'a Program<'a>,
    types: Vec<Type>,
    /// For a variable, the type that it has turned out to be.
    solutions: Vec<Option<usize>>,
    /// For a variable, the number of `let`s round the outermost λ whose type holds it.
    levels: Vec<usize>,
    level: usize,
    of_terms: Vec<Option<usize>>,
    /// Each variable in scope, its type, and the level above which the variables of that type are generic.
    scope: Vec<(Variable, usize, usize)>,
    fuel: Fuel,
}

pub(super) fn infer(program: &Program) -> Option<Proof> {
    let statement = program.statement;
    let mut inference = Inference {
        program,
        types: vec![Type::Nat, Type::Bool],
        solutions: vec![None; 2],
        levels: vec![0; 2],
        level: 1,
        of_terms: vec![None; statement.terms.len()],
        scope: Vec::new(),
        fuel: Fuel::new(STEPS),
    };
    let mut roots: Vec<TermId> = statement.definitions.iter().map(|definition| definition.term).collect();
    roots.sort_unstable();
    for root in roots {
        inference.term(root)?;
    }
    let mut inputs = Vec::new();
    for &(variable, set) in &statement.question.inputs {
        let of_input = inference.member_of(&statement.sets[set])?;
        inference.scope.push((variable, of_input, usize::MAX));
        inputs.push(of_input);
    }
    inference.term(statement.question.term)?;
    let mut table = Table::default();
    let inputs = inputs.into_iter().map(|input| table.add(&inference, input)).collect();
    let terms = inference.of_terms.iter().map(|&term| Some(table.add(&inference, term?))).collect::<Option<_>>()?;
    Some(Proof::SimpleTypes(Typing { types: table.types, inputs, terms }))
}

impl Inference<'_> {
    fn add(&mut self, new: Type) -> usize {
        self.types.push(new);
        self.solutions.push(None);
        self.levels.push(self.level);
        self.types.len() - 1
    }

    fn find(&self, mut id: usize) -> usize {
        while let Some(solution) = self.solutions[id] {
            id = solution;
        }
        id
    }

    fn member_of(&mut self, set: &InputSet) -> Option<usize> {
        match set {
            InputSet::Typed | InputSet::Any => Some(self.add(Type::Variable)),
            InputSet::Nat => Some(NAT),
            InputSet::Bool => Some(BOOL),
            InputSet::Church => {
                let base = self.add(Type::Variable);
                let step = self.add(Type::Function(base, base));
                Some(self.add(Type::Function(step, step)))
            }
            _ => None,
        }
    }

    fn term(&mut self, term: TermId) -> Option<usize> {
        self.of_terms[term] = with_stack(|| self.by_its_rule(term));
        self.of_terms[term]
    }

    fn term_of_type(&mut self, term: TermId, wanted: usize) -> Option<()> {
        let found = self.term(term)?;
        self.unify(found, wanted)
    }

    fn by_its_rule(&mut self, term: TermId) -> Option<usize> {
        match self.program.term(term) {
            Term::Variable(variable) => match *self.scope.iter().rfind(|binding| binding.0 == variable)? {
                (_, own, usize::MAX) => Some(own),
                (_, general, level) => self.instance(general, level, &mut FxHashMap::default()),
            },
            Term::Lambda(variable, body) => {
                let parameter = self.add(Type::Variable);
                let result = self.under_binding((variable, parameter, usize::MAX), body)?;
                Some(self.add(Type::Function(parameter, result)))
            }
            Term::Apply(operator, operand) => {
                let (parameter, result) = (self.term(operand)?, self.add(Type::Variable));
                let function = self.add(Type::Function(parameter, result));
                self.term_of_type(operator, function).map(|()| result)
            }
            Term::If(condition, yes, no) => {
                self.term_of_type(condition, BOOL)?;
                let result = self.term(yes)?;
                self.term_of_type(no, result).map(|()| result)
            }
            Term::Let(variable, value, body) => {
                self.level += 1;
                let general = self.term(value)?;
                self.level -= 1;
                self.under_binding((variable, general, self.level), body)
            }
            Term::Fix(..) => None,
            Term::Name(name) => {
                let general = self.of_terms[self.program.statement.definitions[name].term]?;
                self.instance(general, 0, &mut FxHashMap::default())
            }
            Term::Number(_) => Some(NAT),
            Term::Boolean(_) => Some(BOOL),
            Term::Primitive(Primitive::IsZero) => Some(self.add(Type::Function(NAT, BOOL))),
            Term::Primitive(_) => Some(self.add(Type::Function(NAT, NAT))),
            Term::Arithmetic(operator, left, right) => {
                self.term_of_type(left, NAT)?;
                self.term_of_type(right, NAT)?;
                Some(if operator.compares() { BOOL } else { NAT })
            }
            Term::Opaque => Some(self.add(Type::Variable)),
        }
    }

    fn under_binding(&mut self, binding: (Variable, usize, usize), body: TermId) -> Option<usize> {
        self.scope.push(binding);
        let result = self.term(body);
        self.scope.pop();
        result
    }

    fn instance(&mut self, general: usize, level: usize, copies: &mut FxHashMap<usize, usize>) -> Option<usize> {
        self.fuel.spend(1).ok()?;
        let general = self.find(general);
        if let Some(&copy) = copies.get(&general) {
            return Some(copy);
        }
        let copy = match self.types[general] {
            Type::Variable if self.levels[general] > level => self.add(Type::Variable),
            Type::Function(parameter, result) => {
                let parameter = with_stack(|| self.instance(parameter, level, copies))?;
                let result = with_stack(|| self.instance(result, level, copies))?;
                self.add(Type::Function(parameter, result))
            }
            _ => general,
        };
        copies.insert(general, copy);
        Some(copy)
    }

    fn unify(&mut self, left: usize, right: usize) -> Option<()> {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            self.fuel.spend(1).ok()?;
            let (left, right) = (self.find(left), self.find(right));
            match (self.types[left], self.types[right]) {
                _ if left == right => {}
                (Type::Variable, _) => self.solve(left, right)?,
                (_, Type::Variable) => self.solve(right, left)?,
                (Type::Function(parameter, result), Type::Function(other_parameter, other_result)) => {
                    pending.extend([(parameter, other_parameter), (result, other_result)]);
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn solve(&mut self, variable: usize, solution: usize) -> Option<()> {
        let (mut pending, mut seen) = (vec![solution], FxHashSet::default());
        while let Some(part) = pending.pop() {
            self.fuel.spend(1).ok()?;
            let part = self.find(part);
            match self.types[part] {
                _ if part == variable => return None,
                Type::Function(parameter, result) if seen.insert(part) => pending.extend([parameter, result]),
                _ => self.levels[part] = self.levels[part].min(self.levels[variable]),
            }
        }
        self.solutions[variable] = Some(solution);
        Some(())
    }
}

/// The types of a certificate, in which equal types are one entry.
#[derive(Default)]
struct Table {
    types: Vec<Type>,
    entries: FxHashMap<usize, usize>,
    functions: FxHashMap<Type, usize>,
}

impl Table {
    fn add(&mut self, inference: &Inference, id: usize) -> usize {
        let id = inference.find(id);
        if let Some(&entry) = self.entries.get(&id) {
            return entry;
        }
        let mut new = inference.types[id];
        if let Type::Function(parameter, result) = new {
            new = with_stack(|| Type::Function(self.add(inference, parameter), self.add(inference, result)));
        }
        let next = self.types.len();
        let entry = if let Type::Function(..) = new { *self.functions.entry(new).or_insert(next) } else { next };
        if entry == next {
            self.types.push(new);
        }
        self.entries.insert(id, entry);
        entry
    }
}
