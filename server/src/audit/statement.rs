//! Writes a verdict down as a statement for the checker. `descent verify` prints it back, for a reader to compare.

use rustc_hash::FxHashMap;

use crate::checker::{self, Claim, InputSet, SetId, Statement, Template, TermId, Variable};
use crate::prove::{InferredInputs, InferredSet, Input, Outcome, Termination};
use crate::symbolic::derives_church_numerals;
use crate::term::{self, Definition, Fingerprint, Operator, Order, Primitive, Shape, Term, TreeNode, with_stack};

/// Inside a `Fun`, `Any` means every value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Outside,
    InAFunction,
}

#[derive(PartialEq, Eq, Hash)]
enum Data {
    Grammar(Fingerprint),
    Inferred(usize),
}

/// The inputs of a term that is being written.
struct Inputs {
    first: Variable,
    sets: Vec<SetId>,
    place: Place,
}

pub(super) struct Writer<'a> {
    name_of: &'a dyn Fn(&Definition) -> Option<String>,
    statement: Statement,
    definitions: FxHashMap<Fingerprint, usize>,
    data: FxHashMap<(Data, Place), SetId>,
}

impl<'a> Writer<'a> {
    pub fn new(order: Order, name_of: &'a dyn Fn(&Definition) -> Option<String>) -> Writer<'a> {
        let order = match order {
            Order::ByValue => checker::Order::ByValue,
            Order::ByName => checker::Order::ByName,
            Order::Normal => checker::Order::Normal,
        };
        let question = Template { term: 0, inputs: Vec::new() };
        let (sets, definitions, terms) = Default::default();
        let statement = Statement { claim: Claim::Terminates, order, question, sets, definitions, terms };
        Writer { name_of, statement, definitions: FxHashMap::default(), data: FxHashMap::default() }
    }

    /// `None` if a set stands in a recursive definition, or a grammar other than Church's has free variables.
    pub fn termination(mut self, subject: &Definition, outcome: &Outcome, method: Termination) -> Option<Statement> {
        let (mut inputs, inferred) = (Inputs::of(subject, Place::Outside), outcome.inferred.as_deref());
        let mut question = match (self.name_of)(subject) {
            Some(_) if !subject.has_inputs() => self.name(subject)?,
            _ => self.term(subject, subject.body().root()?, &mut inputs)?,
        };
        let mut inferred_sets = inferred.iter().flat_map(|inferred| &inferred.sets);
        for input in &outcome.inputs {
            let set = match (input, method) {
                (Input::Declared(_), _) => continue,
                (Input::Inferred, _) => self.inferred_set(inferred_sets.next()?, inferred?, Place::Outside)?,
                (Input::Any, Termination::SimpleTypes | Termination::TypedValue) => self.built_in(InputSet::Typed),
                (Input::Any, _) => self.built_in(InputSet::Any),
            };
            question = self.applied_to_a_member(question, set, &mut inputs);
        }
        Some(Statement { question: inputs.template(question), ..self.statement })
    }

    pub fn divergence(mut self, witness: &Definition) -> Option<Statement> {
        let mut inputs = Inputs::of(witness, Place::Outside);
        let question = self.term(witness, witness.body().root()?, &mut inputs)?;
        Some(Statement { claim: Claim::Diverges, question: inputs.template(question), ..self.statement })
    }

    fn add(&mut self, term: checker::Term) -> TermId {
        self.statement.terms.push(term);
        self.statement.terms.len() - 1
    }

    fn member(&mut self, set: SetId, inputs: &mut Inputs) -> TermId {
        inputs.sets.push(set);
        self.add(checker::Term::Variable(inputs.first + inputs.sets.len() as Variable - 1))
    }

    fn applied_to_a_member(&mut self, function: TermId, set: SetId, inputs: &mut Inputs) -> TermId {
        let member = self.member(set, inputs);
        self.add(checker::Term::Apply(function, member))
    }

    /// A definition is written where it is first named, and so before its users.
    fn name(&mut self, definition: &Definition) -> Option<TermId> {
        let next = self.statement.definitions.len();
        let index = *self.definitions.entry(definition.fingerprint()).or_insert(next);
        if index == next {
            let root = definition.body().root().filter(|_| !definition.has_inputs())?;
            let name = (self.name_of)(definition).unwrap_or_default();
            self.statement.definitions.push(checker::Definition { name, term: 0 });
            self.statement.definitions[index].term =
                self.term(definition, root, &mut Inputs::of(definition, Place::Outside))?;
        }
        Some(self.add(checker::Term::Name(index)))
    }

    fn term(&mut self, owner: &Definition, id: term::TermId, inputs: &mut Inputs) -> Option<TermId> {
        if let Some((grammar, production)) = abbreviation(owner, id) {
            return self.term(&grammar, production, inputs);
        }
        if is_a_set(owner, id) {
            let set = with_stack(|| self.written_set(owner, id, inputs.place))?;
            return Some(self.member(set, inputs));
        }
        let mut parts = Vec::new();
        for part in owner.body().children(id) {
            parts.push(with_stack(|| self.term(owner, part, inputs))?);
        }
        let term = match owner.body()[id] {
            Term::Variable(binder) => checker::Term::Variable(binder.0),
            Term::Lambda(binder, _) => checker::Term::Lambda(binder.0, parts[0]),
            Term::Apply(..) => checker::Term::Apply(parts[0], parts[1]),
            Term::If(..) => checker::Term::If(parts[0], parts[1], parts[2]),
            Term::Let { binder, value, .. } if mentions(owner, value, binder) => {
                checker::Term::Let(binder.0, self.add(checker::Term::Fix(binder.0, parts[0])), parts[1])
            }
            Term::Let { binder, .. } => checker::Term::Let(binder.0, parts[0], parts[1]),
            Term::Global(used) => return self.name(&owner.used(used)),
            Term::Number(number) => checker::Term::Number(number),
            Term::Boolean(holds) => checker::Term::Boolean(holds),
            Term::Primitive(Primitive::Succ) => checker::Term::Primitive(checker::Primitive::Succ),
            Term::Primitive(Primitive::Pred) => checker::Term::Primitive(checker::Primitive::Pred),
            Term::Primitive(Primitive::IsZero) => checker::Term::Primitive(checker::Primitive::IsZero),
            Term::Arithmetic(operator, ..) => checker::Term::Arithmetic(same_operator(operator), parts[0], parts[1]),
            Term::Opaque => checker::Term::Opaque,
            Term::Input(_) | Term::Nonterminal { .. } => return None,
        };
        Some(self.add(term))
    }

    fn built_in(&mut self, set: InputSet) -> SetId {
        let sets = &mut self.statement.sets;
        sets.iter().position(|known| *known == set).unwrap_or_else(|| {
            sets.push(set);
            sets.len() - 1
        })
    }

    fn any(&mut self, place: Place) -> SetId {
        self.built_in(if place == Place::InAFunction { InputSet::Value } else { InputSet::Any })
    }

    /// `write` may lead back to the same set.
    fn data(&mut self, key: (Data, Place), write: impl FnOnce(&mut Self) -> Option<InputSet>) -> Option<SetId> {
        let next = self.statement.sets.len();
        let set = *self.data.entry(key).or_insert(next);
        if set == next {
            self.statement.sets.push(InputSet::Data(Vec::new()));
            self.statement.sets[set] = with_stack(|| write(self))?;
        }
        Some(set)
    }

    fn written_set(&mut self, owner: &Definition, id: term::TermId, place: Place) -> Option<SetId> {
        if let Some((domain, range)) = owner.body().function_set(id) {
            let [domain, range] = [domain, range].map(|part| self.written_set(owner, part, Place::InAFunction));
            return Some(self.built_in(InputSet::Function(domain?, range?)));
        }
        match owner.body()[id] {
            Term::Input(term::InputSet::Nat) => Some(self.built_in(InputSet::Nat)),
            Term::Input(term::InputSet::Bool) => Some(self.built_in(InputSet::Bool)),
            Term::Input(term::InputSet::Any) => Some(self.any(place)),
            Term::Nonterminal { grammar, ref arguments } if arguments.is_empty() => {
                self.grammar(&owner.used(grammar), place)
            }
            _ => None,
        }
    }

    fn grammar(&mut self, grammar: &Definition, place: Place) -> Option<SetId> {
        let Shape::Grammar { productions, .. } = &grammar.body().shape else { return None };
        if derives_church_numerals(grammar).is_some() {
            return Some(self.built_in(InputSet::Church));
        }
        if let [only] = productions[..]
            && is_a_set(grammar, only)
            && !grammar.is_recursive()
        {
            return with_stack(|| self.written_set(grammar, only, place));
        }
        self.data((Data::Grammar(grammar.fingerprint()), place), |writer| {
            let mut templates = Vec::new();
            for &production in productions {
                let mut inputs = Inputs::of(grammar, place);
                let term = writer.term(grammar, production, &mut inputs)?;
                templates.push(inputs.template(term));
            }
            Some(InputSet::Data(templates))
        })
    }

    fn inferred_set(&mut self, set: &InferredSet, inferred: &InferredInputs, place: Place) -> Option<SetId> {
        match *set {
            InferredSet::Any => Some(self.any(place)),
            InferredSet::Nat => Some(self.built_in(InputSet::Nat)),
            InferredSet::Bool => Some(self.built_in(InputSet::Bool)),
            InferredSet::Church => Some(self.built_in(InputSet::Church)),
            InferredSet::Fun(ref domain, ref range) => {
                let [domain, range] = [domain, range].map(|part| self.inferred_set(part, inferred, Place::InAFunction));
                Some(self.built_in(InputSet::Function(domain?, range?)))
            }
            InferredSet::Data(index) => self.data((Data::Inferred(index), place), |writer| {
                let (data, mut templates) = (&inferred.data[index], Vec::new());
                for (constructor, fields) in &data.constructors {
                    let mut inputs = Inputs { first: 0, sets: Vec::new(), place };
                    let mut cell = match &constructor[constructor.root()] {
                        TreeNode::Global(definition) => writer.name(definition)?,
                        _ => writer.name(&constructor.to_check())?,
                    };
                    for field in fields {
                        let set = writer.inferred_set(field, inferred, place)?;
                        cell = writer.applied_to_a_member(cell, set, &mut inputs);
                    }
                    templates.push(inputs.template(cell));
                }
                Some(if data.is_stream { InputSet::Stream(templates.pop()?) } else { InputSet::Data(templates) })
            }),
        }
    }
}

impl Inputs {
    fn of(owner: &Definition, place: Place) -> Inputs {
        Inputs { first: owner.body().binder_count, sets: Vec::new(), place }
    }

    fn template(self, term: TermId) -> Template {
        Template { term, inputs: (self.first..).zip(self.sets).collect() }
    }
}

fn is_a_set(owner: &Definition, id: term::TermId) -> bool {
    matches!(owner.body()[id], Term::Input(_) | Term::Nonterminal { .. }) || owner.body().function_set(id).is_some()
}

/// A set such as `Positive ::= succ Nat` is written out, since the checker has no set for only some of the numbers.
/// It has one production, binds nothing that could capture an input, and names no other grammar.
fn abbreviation(owner: &Definition, id: term::TermId) -> Option<(Definition, term::TermId)> {
    let Term::Nonterminal { grammar, ref arguments } = owner.body()[id] else { return None };
    let grammar = owner.used(grammar);
    let body = grammar.body();
    let Shape::Grammar { productions, .. } = &body.shape else { return None };
    let [only] = productions[..] else { return None };
    let names_a_grammar = body.terms.iter().any(|term| matches!(term, Term::Nonterminal { .. }));
    let is_plain = arguments.is_empty() && body.binder_count == 0 && !names_a_grammar && !grammar.is_recursive();
    is_plain.then_some((grammar, only))
}

fn mentions(owner: &Definition, id: term::TermId, binder: term::BinderId) -> bool {
    let mut pending = vec![id];
    while let Some(part) = pending.pop() {
        if owner.body()[part] == Term::Variable(binder) {
            return true;
        }
        pending.extend(owner.body().children(part));
    }
    false
}

fn same_operator(operator: Operator) -> checker::Operator {
    match operator {
        Operator::Add => checker::Operator::Add,
        Operator::Subtract => checker::Operator::Subtract,
        Operator::Multiply => checker::Operator::Multiply,
        Operator::Divide => checker::Operator::Divide,
        Operator::Remainder => checker::Operator::Remainder,
        Operator::Equal => checker::Operator::Equal,
        Operator::Unequal => checker::Operator::Unequal,
        Operator::Less => checker::Operator::Less,
        Operator::AtMost => checker::Operator::AtMost,
        Operator::Greater => checker::Operator::Greater,
        Operator::AtLeast => checker::Operator::AtLeast,
    }
}
