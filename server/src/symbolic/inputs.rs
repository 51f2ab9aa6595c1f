//! The inputs of a fit, in a form that needs no engine to read.

use super::families::{Constants, Constructor, Families, Family};
use super::machine::normal::Normal;
use super::sets::{Kind, SetId, Sets, Signature};
use crate::term::{BinderSite, Definition, Fingerprint, Tree, TreeNode, TreeNodeId, TreeVariable};

const MOST_USED: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum InferredSet {
    /// Nothing looks into it.
    Any,
    Nat,
    Bool,
    Church,
    Fun(Box<InferredSet>, Box<InferredSet>),
    /// An index into [`InferredInputs::data`].
    Data(usize),
}

impl InferredSet {
    /// What a function gives once it has all its arguments.
    pub fn result(&self) -> &InferredSet {
        let mut result = self;
        while let InferredSet::Fun(_, rest) = result {
            result = rest;
        }
        result
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DataSet {
    /// A grammar in scope that derives just this set.
    pub grammar: Option<Definition>,
    /// Each constructor, as a name or as a λ, with the sets of its fields.
    pub constructors: Vec<(Tree, Vec<InferredSet>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct InferredInputs {
    /// One for each argument.
    pub sets: Vec<InferredSet>,
    /// The variables that the first of them are bound to, where those are known.
    pub parameters: Vec<Option<BinderSite>>,
    pub data: Vec<DataSet>,
    pub constants: Constants,
    /// One of the functions is handed something that is no member of a set, and is taken not to look into it.
    pub trusts_a_function: bool,
}

struct Describer {
    sets: Sets,
    /// What the subject uses, the nearest first.
    used: Vec<Fingerprint>,
    names: Vec<(SetId, Definition)>,
    described: Vec<SetId>,
    data: Vec<DataSet>,
}

impl InferredInputs {
    pub(super) fn new(
        fitted: &Sets,
        signature: &Signature,
        families: &Families,
        subject: &Definition,
    ) -> InferredInputs {
        let used = used_by(subject);
        let mut sets = Sets::default();
        let parameters = sets.import(fitted, &signature.uncurried(fitted).parameters);
        let names = take_names(&mut sets, &parameters, families, &used);
        let parts = sets.reachable(parameters.iter().copied());
        let takes_any =
            |&part: &SetId| matches!(*sets.kind(part), Kind::Fun(domain, _) if matches!(sets.kind(domain), Kind::Any));
        let trusts_a_function = parts.iter().any(takes_any);
        for &part in &parts {
            if matches!(sets.kind(part), Kind::Undecided) {
                sets.decide(part, Kind::Any);
            }
        }
        // Nothing is undecided now, so two sets unify only if they are equal. Those are then shown once.
        for (index, &part) in parts.iter().enumerate() {
            for &earlier in &parts[..index] {
                sets.unify(earlier, part);
            }
        }
        let mut describer = Describer { sets, used, names, described: Vec::new(), data: Vec::new() };
        let sets = parameters.into_iter().map(|set| describer.describe(set)).collect();
        InferredInputs {
            sets,
            parameters: Vec::new(),
            data: describer.data,
            constants: families.constants.clone(),
            trusts_a_function,
        }
    }
}

/// Narrows data to a grammar that is in scope, where only undecided parts differ: the prelude's lists become `List`.
fn take_names(
    sets: &mut Sets,
    parameters: &[SetId],
    families: &Families,
    used: &[Fingerprint],
) -> Vec<(SetId, Definition)> {
    let mut names: Vec<(SetId, Definition)> = Vec::new();
    for set in sets.reachable(parameters.iter().copied()) {
        for named in &families.named {
            let is_open = matches!(sets.kind(set), Kind::Data(family, _) if is_written_with(&named.grammar, spelling_of(family, used)))
                && names.iter().all(|&(other, _)| other != set);
            if is_open && !families.named_sets.holds_functions(named.set) {
                let declared = sets.import(&families.named_sets, &[named.set])[0];
                if sets.unify(set, declared) {
                    names.push((set, named.grammar.clone()));
                }
            }
        }
    }
    names
}

/// A file's own `CONS` may be the prelude's `cons` in all but name. Its lists are then still its own.
fn is_written_with(grammar: &Definition, spelling: &[Option<Definition>]) -> bool {
    let Some(Some(cell)) = spelling.last() else { return true };
    grammar.uses().any(|used| used.fingerprint() == cell.fingerprint())
}

fn used_by(subject: &Definition) -> Vec<Fingerprint> {
    let (mut used, mut next) = (vec![subject.clone()], 0);
    while next < used.len() && used.len() < MOST_USED {
        for other in used[next].clone().uses() {
            if used.len() < MOST_USED && used.iter().all(|known| known.fingerprint() != other.fingerprint()) {
                used.push(other);
            }
        }
        next += 1;
    }
    used.iter().map(Definition::fingerprint).collect()
}

/// The names whose widest constructor the subject uses most directly; else those that the file makes likeliest.
fn spelling_of<'a>(family: &'a Family, used: &[Fingerprint]) -> &'a [Option<Definition>] {
    let distance = |name: &Option<Definition>| {
        let position = name.as_ref().and_then(|name| used.iter().position(|&other| other == name.fingerprint()));
        position.unwrap_or(usize::MAX)
    };
    let nearest = family.spellings.iter().min_by_key(|spelling| spelling.last().map(distance));
    nearest.map_or(&[], Vec::as_slice)
}

impl Describer {
    fn describe(&mut self, set: SetId) -> InferredSet {
        match self.sets.kind(set).clone() {
            Kind::Undecided | Kind::Any => InferredSet::Any,
            Kind::Nat => InferredSet::Nat,
            Kind::Church => InferredSet::Church,
            Kind::Fun(domain, range) => InferredSet::Fun(self.describe(domain).into(), self.describe(range).into()),
            Kind::Data(family, _) if family == Family::booleans() => InferredSet::Bool,
            Kind::Data(family, fields) => InferredSet::Data(self.describe_data(set, &family, &fields)),
        }
    }

    fn describe_data(&mut self, set: SetId, family: &Family, fields: &[SetId]) -> usize {
        if let Some(known) = self.described.iter().position(|&other| self.sets.are_same(other, set)) {
            return known;
        }
        let name = self.names.iter().find(|&&(named, _)| self.sets.are_same(named, set));
        let index = self.data.len();
        self.described.push(set);
        self.data.push(DataSet { grammar: name.map(|(_, grammar)| grammar.clone()), constructors: Vec::new() });
        for (position, constructor) in family.constructors.iter().enumerate() {
            let fields = fields[family.fields_of(position)].iter().map(|&field| self.describe(field)).collect();
            let name = spelling_of(family, &self.used).get(position).and_then(Option::as_ref);
            self.data[index].constructors.push((spelled(constructor, name), fields));
        }
        index
    }
}

fn spelled(constructor: &Constructor, name: Option<&Definition>) -> Tree {
    let mut tree = Tree::default();
    if let Some(definition) = name {
        tree.push(TreeNode::Global(definition.clone()));
        return tree;
    }
    let fields: Vec<TreeVariable> = (0..constructor.fields).map(|_| tree.new_variable(None)).collect();
    let mut body = add_form(&mut tree, &constructor.form, &fields, &mut Vec::new());
    for &field in fields.iter().rev() {
        body = tree.push(TreeNode::Lambda(field, body));
    }
    tree
}

fn add_form(tree: &mut Tree, form: &Normal, fields: &[TreeVariable], bound: &mut Vec<TreeVariable>) -> TreeNodeId {
    let node = match (form, form.as_application()) {
        (_, Some((operator, operand))) => {
            TreeNode::Apply(add_form(tree, operator, fields, bound), add_form(tree, &operand, fields, bound))
        }
        (Normal::Lambda(body), _) => {
            let variable = tree.new_variable(None);
            bound.push(variable);
            let body = add_form(tree, body, fields, bound);
            bound.pop();
            TreeNode::Lambda(variable, body)
        }
        (&Normal::Bound(level), _) => TreeNode::Variable(bound[level]),
        (&Normal::Hole(field), _) => TreeNode::Variable(fields[field]),
        (Normal::Number(number), _) => TreeNode::Number(number.least().into()),
        (&Normal::Boolean(holds), _) => TreeNode::Boolean(holds),
        _ => unreachable!("a constructor's form is closed, and its numbers are known"),
    };
    tree.push(node)
}
