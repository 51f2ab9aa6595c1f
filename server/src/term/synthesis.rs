//! Terms that nobody wrote: what numbers and booleans do when applied, and the stand-ins of helpers.

use super::{
    Definition, Domain, InputSet, Laziness, Node, NodeId, Primitive, Program, Role, Site, SliceId, TermId, Variable,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Template {
    Iterator,
    Selector(bool),
    Test,
}

/// All that a caller can tell about a terminating function that never calls its arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Summary {
    pub arity: usize,
    pub results: Vec<SummaryResult>,
    /// It may be stuck on an argument that is not a number.
    pub inspects_arguments: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SummaryResult {
    Argument(usize),
    NumberWithin { argument: usize, strict: bool },
    Number,
    Boolean(bool),
}

impl Program {
    /// `λf x. if iszero n then x else f (…the same, with pred n)`, in which only `n` is free.
    pub fn iterator(&mut self, applied_at: NodeId) -> NodeId {
        self.synthesise(applied_at, Template::Iterator, |writer| {
            let [count, function, start] =
                [Role::Count, Role::Repeated, Role::Argument].map(|role| writer.program.new_variable(role));
            let free = writer.program.variable_set([count, function, start]);
            let again = writer.program.add_with_free(Node::Opaque, free, writer.site);
            let rebind = writer.add(Node::Lambda(count, again));
            let counter = writer.add(Node::Variable(count));
            let fewer = writer.operation(Primitive::Pred, counter, true);
            let mut rest = writer.add(Node::Apply(rebind, fewer));
            if writer.program.laziness == Laziness::Always {
                rest = writer.add(Node::Delay(rest));
            }
            let (repeated, done) = (writer.value_of(function), writer.value_of(start));
            let step = writer.add(Node::Apply(repeated, rest));
            let is_done = writer.operation(Primitive::IsZero, counter, false);
            let body = writer.add(Node::If(is_done, done, step));
            writer.program.patch(again, Node::Jump(body));
            writer.lambdas(&[function, start], body)
        })
    }

    /// The Church boolean.
    pub fn selector(&mut self, applied_at: NodeId, boolean: bool) -> NodeId {
        self.synthesise(applied_at, Template::Selector(boolean), |writer| {
            let pair = [Role::Argument; 2].map(|role| writer.program.new_variable(role));
            let body = writer.value_of(pair[usize::from(!boolean)]);
            writer.lambdas(&pair, body)
        })
    }

    /// `λc. c true false`, which `if` applies to a condition that is a function.
    pub fn test(&mut self, conditional: NodeId) -> NodeId {
        self.synthesise(conditional, Template::Test, |writer| {
            let condition = writer.program.new_variable(Role::Argument);
            let mut body = writer.add(Node::Variable(condition));
            for boolean in [true, false] {
                let argument = writer.add(Node::Boolean(boolean));
                body = writer.add(Node::Apply(body, argument));
            }
            writer.lambdas(&[condition], body)
        })
    }

    /// `function Any … Any`.
    pub fn applied_to_any(&mut self, function: NodeId, count: usize) -> NodeId {
        let site = Site::NOWHERE;
        let any = self.add(Node::Input(InputSet::Any), site);
        (0..count).fold(function, |operator, _| self.add(Node::Apply(operator, any), site))
    }

    /// `function` applied to all members of these domains.
    pub fn applied_to_domains(&mut self, function: NodeId, domains: &[Domain]) -> NodeId {
        let mut writer = Writer { program: self, site: Site::NOWHERE };
        let mut applied = function;
        for domain in domains {
            let argument = match domain {
                Domain::Anything => writer.add(Node::Input(InputSet::Any)),
                Domain::Number => writer.add(Node::Input(InputSet::Nat)),
                Domain::Zero => writer.add(Node::Number(0)),
                Domain::Positive => {
                    let number = writer.add(Node::Input(InputSet::Nat));
                    writer.operation(Primitive::Succ, number, false)
                }
            };
            applied = writer.add(Node::Apply(applied, argument));
        }
        applied
    }

    /// `λx. primitive x`, since a primitive cannot force a delayed argument by itself.
    pub(super) fn forcing_primitive(&mut self, primitive: Primitive, site: Site) -> NodeId {
        self.write(site, |writer| {
            let argument = writer.program.new_variable(Role::Argument);
            let operand = writer.value_of(argument);
            let body = writer.operation(primitive, operand, false);
            writer.lambdas(&[argument], body)
        })
    }

    pub(super) fn link_summary(&mut self, definition: &Definition, summary: &Summary) -> NodeId {
        self.write(definition.site(TermId(0)), |writer| {
            let parameters: Vec<Variable> =
                (0..summary.arity).map(|_| writer.program.new_variable(Role::Argument)).collect();
            let arguments: Vec<NodeId> = parameters.iter().map(|&parameter| writer.value_of(parameter)).collect();
            let mut alternatives: Vec<NodeId> = (summary.results.iter())
                .map(|&result| match result {
                    SummaryResult::Argument(index) => arguments[index],
                    SummaryResult::NumberWithin { argument, strict } => {
                        writer.operation(Primitive::Pred, arguments[argument], strict)
                    }
                    SummaryResult::Number => writer.add(Node::Input(InputSet::Nat)),
                    SummaryResult::Boolean(boolean) => writer.add(Node::Boolean(boolean)),
                })
                .collect();
            if summary.inspects_arguments {
                // These yield nothing, but are stuck wherever the helper itself might be.
                let nothing = writer.add(Node::Choice(SliceId::EMPTY));
                for &argument in &arguments {
                    let probe = writer.operation(Primitive::IsZero, argument, false);
                    alternatives.push(writer.add(Node::If(probe, nothing, nothing)));
                }
            }
            writer.function_of_any_of(&parameters, &alternatives)
        })
    }

    /// It gives nothing where each argument is in its domain, and else it is stuck.
    pub(super) fn link_endless(&mut self, definition: &Definition, domains: &[Domain]) -> NodeId {
        self.write(definition.site(TermId(0)), |writer| {
            let parameters: Vec<Variable> =
                domains.iter().map(|_| writer.program.new_variable(Role::Argument)).collect();
            let nothing = writer.add(Node::Choice(SliceId::EMPTY));
            let no_number = writer.add(Node::Boolean(true));
            let stuck = writer.operation(Primitive::Succ, no_number, false);
            // Each is tested by itself. By name, one that has no value must not hide that another is outside its domain.
            let mut tests = Vec::new();
            for (&parameter, domain) in parameters.iter().zip(domains) {
                let (on_zero, on_positive) = match domain {
                    Domain::Anything => continue,
                    Domain::Number => (nothing, nothing),
                    Domain::Zero => (nothing, stuck),
                    Domain::Positive => (stuck, nothing),
                };
                let argument = writer.value_of(parameter);
                let is_zero = writer.operation(Primitive::IsZero, argument, false);
                tests.push(writer.add(Node::If(is_zero, on_zero, on_positive)));
            }
            writer.function_of_any_of(&parameters, &tests)
        })
    }

    /// Synthetic code shares one copy, or a number applied inside an iterator would never stop making more.
    fn owner(&self, at: NodeId) -> Option<NodeId> {
        if self.is_synthetic(at) { None } else { Some(at) }
    }

    fn synthesise(&mut self, at: NodeId, template: Template, build: impl FnOnce(&mut Writer) -> NodeId) -> NodeId {
        let owner = self.owner(at);
        if let Some(&known) = self.synthesised.get(&(owner, template)) {
            return known;
        }
        let built = self.write(self.site(at), build);
        self.synthesised.insert((owner, template), built);
        built
    }

    fn write(&mut self, site: Site, build: impl FnOnce(&mut Writer) -> NodeId) -> NodeId {
        let first = self.points.len();
        let built = build(&mut Writer { program: self, site });
        for point in &mut self.points[first..] {
            point.synthetic = true;
        }
        built
    }
}

struct Writer<'a> {
    program: &'a mut Program,
    site: Site,
}

impl Writer<'_> {
    fn add(&mut self, node: Node) -> NodeId {
        self.program.add(node, self.site)
    }

    fn value_of(&mut self, variable: Variable) -> NodeId {
        let mention = self.add(Node::Variable(variable));
        match self.program.laziness {
            Laziness::Never => mention,
            _ => self.add(Node::Force(mention)),
        }
    }

    fn operation(&mut self, primitive: Primitive, operand: NodeId, guarded: bool) -> NodeId {
        let operator = self.add(Node::Primitive(primitive));
        self.add(Node::Operation { operator, primitive, operand, guarded })
    }

    /// A function whose body is any one of the alternatives.
    fn function_of_any_of(&mut self, parameters: &[Variable], alternatives: &[NodeId]) -> NodeId {
        let free = self.program.variable_set(parameters.iter().copied());
        let choice = Node::Choice(self.program.choices.intern(alternatives));
        let body = self.program.add_with_free(choice, free, self.site);
        self.lambdas(parameters, body)
    }

    fn lambdas(&mut self, parameters: &[Variable], body: NodeId) -> NodeId {
        (parameters.iter().rev()).fold(body, |body, &parameter| self.add(Node::Lambda(parameter, body)))
    }
}
