//! Puts a term into what the end of the file can name: hidden definitions are written out, and built-ins got round.
//!
//! After `one = 1`, `g n = g one`, `one = 0` and `g = 0`, the term `g one` of the first two lines becomes
//! `let g' n = g' 1 in g' 1`.

use rustc_hash::FxHashMap;

use super::liberties::{Liberties, StandIn};
use crate::explain::naming::Naming;
use crate::explain::print::primitive_name;
use crate::resolve::{EntityId, ROOT};
use crate::syntax::normalised;
use crate::term::{
    BinderId, Computed, Definition, Fingerprint, InputSet, Primitive, Site, Term, TermId, Tree, TreeNode, TreeNodeId,
    TreeVariable, with_stack,
};

/// Each item of a long chain of hidden definitions would otherwise repeat the whole chain.
const MOST_HIDDEN: usize = 1000;
/// Each of a group of hidden definitions that call one another is handed all the others.
const LARGEST_GROUP: usize = 50;

pub(super) struct WrittenOut {
    pub tree: Tree,
    /// For the variables that stand for hidden definitions.
    pub names: FxHashMap<TreeVariable, String>,
}

struct Hidden {
    definition: Definition,
    entity: EntityId,
    uses: usize,
}

/// How a hidden definition is bound. A `let` evaluates its value at once, and a top-level name only where it is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// Not bound at all, but written where it is used.
    InPlace,
    /// `let f = λx. e`, used as `f`.
    Function,
    /// `let x _ = e`, used as `x 0`.
    Delayed,
    /// `let f f g = e`, used as `f f g`, since a `let` cannot mention a later one.
    Mutual,
}

struct Writer<'a> {
    naming: Naming<'a>,
    liberties: Liberties,
    /// The term as it was found, which knows where each of its variables was copied from, and as a check.
    whole: (&'a Tree, Fingerprint),
    hidden: FxHashMap<Fingerprint, Hidden>,
    /// The hidden members of each group.
    groups: FxHashMap<Fingerprint, Vec<Fingerprint>>,
    /// What each hidden definition is called at the place that is being written.
    variables: FxHashMap<Fingerprint, TreeVariable>,
    written: WrittenOut,
}

type Locals = FxHashMap<BinderId, TreeVariable>;

/// `None` if there is no way, or only a very long one.
pub(super) fn write_out(naming: Naming, tree: &Tree, liberties: Liberties) -> Option<WrittenOut> {
    let term = &tree.to_check();
    let mut writer = Writer {
        naming,
        liberties,
        whole: (tree, term.fingerprint()),
        hidden: FxHashMap::default(),
        groups: FxHashMap::default(),
        variables: FxHashMap::default(),
        written: WrittenOut { tree: Tree::default(), names: FxHashMap::default() },
    };
    let mut hidden = writer.find_hidden(term)?;
    hidden.retain(|&definition| writer.form(definition) != Form::InPlace);
    hidden.sort_by_key(|definition| naming.snapshot.entity(writer.hidden[definition].entity).rank);
    hidden.iter().for_each(|&definition| _ = writer.name_anew(definition));
    let mut bindings = Vec::new();
    for definition in hidden {
        bindings.push((writer.variables[&definition], writer.bound_value(definition)?));
    }
    let mut body = writer.body_of(term)?;
    for (variable, value) in bindings.into_iter().rev() {
        body = writer.push(TreeNode::Let { variable, value, body });
    }
    Some(writer.written)
}

impl Writer<'_> {
    fn at_end(&self, name: &str) -> Option<EntityId> {
        self.naming.snapshot.resolution.meaning_at_end(ROOT, name)
    }

    /// Whether the opaque constant at `site` is written as one that a check at the end of the file can have too.
    fn is_free_variable(&self, site: Site) -> bool {
        let is_in_a_check = self.naming.owner(site).is_some_and(|owner| self.naming.snapshot.entity(owner).is_check());
        is_in_a_check && self.at_end(&normalised(&self.naming.code(site))).is_none()
    }

    fn is_reached(&self, id: EntityId, definition: &Definition) -> bool {
        let meant = self.naming.snapshot.entity(id).name().and_then(|name| self.at_end(&normalised(name)));
        let meant = meant.and_then(|meant| self.naming.snapshot.entity(meant).definition.as_ref());
        meant.is_some_and(|meant| meant.fingerprint() == definition.fingerprint())
    }

    /// The definitions that `term` needs and that their names no longer reach, in the order in which they are met.
    fn find_hidden(&mut self, term: &Definition) -> Option<Vec<Fingerprint>> {
        let mut found = Vec::new();
        let mut pending = vec![(term.clone(), term.body().root()?)];
        while let Some((owner, term)) = pending.pop() {
            let Term::Global(used) = owner.body()[term] else {
                pending.extend(owner.body().children(term).into_iter().rev().map(|child| (owner.clone(), child)));
                continue;
            };
            let definition = owner.used(used);
            let fingerprint = definition.fingerprint();
            if let Some(hidden) = self.hidden.get_mut(&fingerprint) {
                hidden.uses += 1;
                continue;
            }
            let entity = self.naming.snapshot.resolution.entity_with(fingerprint, self.naming.subject)?;
            if self.is_reached(entity, &definition) {
                continue;
            }
            let group = self.groups.entry(definition.group().fingerprint()).or_default();
            if found.len() == MOST_HIDDEN || group.len() == LARGEST_GROUP {
                return None;
            }
            group.push(fingerprint);
            found.push(fingerprint);
            pending.push((definition.clone(), definition.body().root()?));
            self.hidden.insert(fingerprint, Hidden { definition, entity, uses: 1 });
        }
        Some(found)
    }

    fn group_of(&self, hidden: Fingerprint) -> &[Fingerprint] {
        &self.groups[&self.hidden[&hidden].definition.group().fingerprint()]
    }

    fn form(&self, hidden: Fingerprint) -> Form {
        let Hidden { definition, uses, .. } = &self.hidden[&hidden];
        let body = definition.body();
        match body.root().map(|root| &body[root]) {
            _ if self.group_of(hidden).len() > 1 => Form::Mutual,
            Some(Term::Lambda(..)) => Form::Function,
            Some(Term::Number(_) | Term::Boolean(_) | Term::Primitive(_) | Term::Opaque) => Form::InPlace,
            // One that mentions itself has two uses at least.
            _ if *uses == 1 => Form::InPlace,
            _ => Form::Delayed,
        }
    }

    fn name_anew(&mut self, hidden: Fingerprint) -> TreeVariable {
        let name = self.naming.snapshot.entity(self.hidden[&hidden].entity).name();
        let name = name.filter(|name| name.starts_with(char::is_alphabetic)).unwrap_or("f");
        let variable = self.variable(&format!("{name}'"));
        self.variables.insert(hidden, variable);
        variable
    }

    fn bound_value(&mut self, hidden: Fingerprint) -> Option<TreeNodeId> {
        let definition = self.hidden[&hidden].definition.clone();
        match self.form(hidden) {
            Form::InPlace | Form::Function => self.body_of(&definition),
            Form::Delayed => {
                let body = self.body_of(&definition)?;
                Some(self.delayed(body))
            }
            Form::Mutual => {
                let group = self.group_of(hidden).to_vec();
                let outer: Vec<_> = group.iter().map(|&member| (member, self.variables[&member])).collect();
                let parameters: Vec<_> = group.iter().map(|&member| self.name_anew(member)).collect();
                let body = self.body_of(&definition)?;
                self.variables.extend(outer);
                Some(self.lambdas(&parameters, body))
            }
        }
    }

    fn global(&mut self, definition: Definition) -> Option<TreeNodeId> {
        let hidden = definition.fingerprint();
        if !self.hidden.contains_key(&hidden) {
            return Some(self.push(TreeNode::Global(definition)));
        }
        let arguments = match self.form(hidden) {
            Form::InPlace => return self.body_of(&definition),
            Form::Function => Vec::new(),
            Form::Delayed => vec![TreeNode::Number(0)],
            Form::Mutual => {
                self.group_of(hidden).iter().map(|member| TreeNode::Variable(self.variables[member])).collect()
            }
        };
        Some(self.call(TreeNode::Variable(self.variables[&hidden]), arguments))
    }

    fn body_of(&mut self, definition: &Definition) -> Option<TreeNodeId> {
        self.term(definition, definition.body().root()?, &mut Locals::default())
    }

    fn term(&mut self, owner: &Definition, term: TermId, locals: &mut Locals) -> Option<TreeNodeId> {
        let body = owner.body();
        if let Term::Lambda(binder, _) | Term::Let { binder, .. } = body[term] {
            let (tree, whole) = self.whole;
            let is_own = owner.fingerprint() == whole;
            let origin = if is_own { tree.origin(TreeVariable(binder.0)) } else { Some(owner.binder_site(binder)) };
            locals.insert(binder, self.written.tree.new_variable(origin));
        }
        let mut part = |writer: &mut Self, part: TermId| with_stack(|| writer.term(owner, part, locals));
        let node = match body[term] {
            Term::Variable(binder) => TreeNode::Variable(locals[&binder]),
            Term::Lambda(binder, inner) => {
                let inner = part(self, inner)?;
                TreeNode::Lambda(locals[&binder], inner)
            }
            Term::Apply(operator, operand) => {
                let operand = part(self, operand)?;
                match (&body[operator], &self.written.tree[operand]) {
                    (&Term::Primitive(primitive), &TreeNode::Number(number)) if !self.has_primitive(primitive) => {
                        return self.result_of(primitive, number);
                    }
                    _ => TreeNode::Apply(part(self, operator)?, operand),
                }
            }
            Term::Arithmetic(operator, left, right) => {
                TreeNode::Arithmetic(operator, part(self, left)?, part(self, right)?)
            }
            Term::If(condition, yes, no) => {
                let parts = [part(self, condition)?, part(self, yes)?, part(self, no)?];
                return self.conditional(parts);
            }
            Term::Let { binder, value, body } => {
                let (value, body) = (part(self, value)?, part(self, body)?);
                TreeNode::Let { variable: locals[&binder], value, body }
            }
            Term::Global(used) => return self.global(owner.used(used)),
            Term::Number(number) => TreeNode::Number(number),
            Term::Boolean(holds) => return self.boolean(holds),
            Term::Primitive(primitive) => return self.primitive(primitive),
            Term::Input(InputSet::Any) if self.at_end("Any").is_none() => TreeNode::Any,
            Term::Input(InputSet::Any) => return Some(self.stand_in(self.liberties.for_any?)),
            // A set that is left in a witness is one for all of whose members the claim holds.
            Term::Input(InputSet::Nat) => TreeNode::Number(0),
            Term::Input(InputSet::Bool) => return self.boolean(true),
            Term::Input(InputSet::Fun) | Term::Nonterminal { .. } => return None,
            Term::Opaque if self.is_free_variable(owner.site(term)) => TreeNode::Opaque(owner.site(term)),
            Term::Opaque if self.liberties.any_for_opaque && self.at_end("Any").is_none() => TreeNode::Any,
            Term::Opaque => return Some(self.stand_in(self.liberties.for_opaque?)),
        };
        Some(self.push(node))
    }

    fn conditional(&mut self, [condition, yes, no]: [TreeNodeId; 3]) -> Option<TreeNodeId> {
        if self.naming.snapshot.resolution.root().file.has_conditionals() {
            return Some(self.push(TreeNode::If(condition, yes, no)));
        }
        if !self.liberties.calls_for_if {
            return None;
        }
        let (answers, start) = ([self.boolean(true)?, self.boolean(false)?], self.push(TreeNode::Number(0)));
        let arguments = [answers[0], answers[1], self.delayed(yes), self.delayed(no), start];
        Some(arguments.into_iter().fold(condition, |function, argument| self.push(TreeNode::Apply(function, argument))))
    }

    fn boolean(&mut self, holds: bool) -> Option<TreeNodeId> {
        if self.at_end(&holds.to_string()).is_none() {
            return Some(self.push(TreeNode::Boolean(holds)));
        }
        if self.liberties.church_booleans {
            let pair = [self.variable("a"), self.variable("b")];
            let chosen = self.push(TreeNode::Variable(pair[usize::from(!holds)]));
            return Some(self.lambdas(&pair, chosen));
        }
        let (test, number) = (self.primitive(Primitive::IsZero)?, self.push(TreeNode::Number((!holds).into())));
        Some(self.push(TreeNode::Apply(test, number)))
    }

    fn has_primitive(&self, primitive: Primitive) -> bool {
        self.at_end(primitive_name(primitive)).is_none()
            || (primitive == Primitive::IsZero && self.at_end("ztst").is_none())
    }

    /// The prelude keeps the built-ins that it was written with, so `add 1` is still `succ`.
    fn primitive(&mut self, primitive: Primitive) -> Option<TreeNodeId> {
        if self.has_primitive(primitive) {
            return Some(self.push(TreeNode::Primitive(primitive)));
        }
        let variable = self.variable("n");
        let (helper, arguments) = match primitive {
            Primitive::Succ => ("add", [TreeNode::Number(1), TreeNode::Variable(variable)]),
            Primitive::Pred => ("sub", [TreeNode::Variable(variable), TreeNode::Number(1)]),
            Primitive::IsZero => ("leq", [TreeNode::Variable(variable), TreeNode::Number(0)]),
        };
        let snapshot = self.naming.snapshot;
        let helper = snapshot.entity(self.at_end(helper)?);
        let helper = helper.definition.clone().filter(|_| snapshot.resolution.is_prelude(helper.module))?;
        let body = self.call(TreeNode::Global(helper), arguments);
        Some(self.lambdas(&[variable], body))
    }

    fn result_of(&mut self, primitive: Primitive, number: u64) -> Option<TreeNodeId> {
        match primitive.apply(number.into()) {
            Computed::Number(result) => Some(self.push(TreeNode::Number(result.try_into().ok()?))),
            Computed::Boolean(holds) => self.boolean(holds),
            Computed::DivisionByZero | Computed::TooLarge => None,
        }
    }

    fn stand_in(&mut self, stand_in: StandIn) -> TreeNodeId {
        match stand_in {
            StandIn::Zero => self.push(TreeNode::Number(0)),
            StandIn::Sink => {
                let variable = self.variable("any");
                let [again, body] = [(); 2].map(|()| self.push(TreeNode::Variable(variable)));
                let value = self.delayed(again);
                self.push(TreeNode::Let { variable, value, body })
            }
        }
    }

    fn push(&mut self, node: TreeNode) -> TreeNodeId {
        self.written.tree.push(node)
    }

    fn variable(&mut self, name: &str) -> TreeVariable {
        let variable = self.written.tree.new_variable(None);
        self.written.names.insert(variable, name.into());
        variable
    }

    fn delayed(&mut self, body: TreeNodeId) -> TreeNodeId {
        let ignored = self.variable("_");
        self.lambdas(&[ignored], body)
    }

    fn lambdas(&mut self, parameters: &[TreeVariable], body: TreeNodeId) -> TreeNodeId {
        parameters.iter().rev().fold(body, |body, &parameter| self.push(TreeNode::Lambda(parameter, body)))
    }

    fn call(&mut self, function: TreeNode, arguments: impl IntoIterator<Item = TreeNode>) -> TreeNodeId {
        let mut call = self.push(function);
        for argument in arguments {
            let argument = self.push(argument);
            call = self.push(TreeNode::Apply(call, argument));
        }
        call
    }
}
