//! The inputs of a fit, in a form that needs no engine to read.

use super::families::{Constants, Families, scott_form};
use crate::symbolic::{Constructor, Family, Fit, Kind, Normal, SetId, Sets, Signature};
use crate::term::{BinderSite, Definition, Site, Tree, TreeNode, TreeNodeId, TreeVariable};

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
    /// Each constructor, as a name or as a λ, with the sets of its fields. The first leads to the smallest member.
    pub constructors: Vec<(Tree, Vec<InferredSet>)>,
    /// It has one constructor, whose last field is a stream again.
    pub is_stream: bool,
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

/// What stands for a part that nothing looks into.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Width {
    /// Any value, which makes a proof say the most.
    Widest,
    /// What the file would put there, which makes a witness read best: `cons 0 nil`, and not `cons 0 0`.
    Usual,
}

struct Describer<'a> {
    sets: Sets,
    families: &'a Families,
    names: Vec<(SetId, Definition)>,
    described: Vec<SetId>,
    data: Vec<DataSet>,
}

impl InferredInputs {
    pub fn has_streams(&self) -> bool {
        self.data.iter().any(|data| data.is_stream)
    }

    /// The constructor of a stream, and the sets of the fields before the last.
    pub fn cell_of_stream(&self, set: &InferredSet) -> Option<(&Tree, &[InferredSet])> {
        let InferredSet::Data(index) = *set else { return None };
        let (constructor, fields) = self.data[index].constructors.first().filter(|_| self.data[index].is_stream)?;
        Some((constructor, fields.split_last()?.1))
    }

    pub fn new(fit: &Fit, families: &Families, width: Width) -> InferredInputs {
        let inputs = InferredInputs::of_signature(&fit.sets, &fit.signature, families, width);
        InferredInputs { parameters: fit.parameters.clone(), ..inputs }
    }

    pub(super) fn of_signature(
        fitted: &Sets,
        signature: &Signature,
        families: &Families,
        width: Width,
    ) -> InferredInputs {
        let mut sets = Sets::default();
        let parameters = sets.import(fitted, &signature.uncurried(fitted).parameters);
        tie_tails(&mut sets, &parameters, width);
        tie_subtrees(&mut sets, &parameters);
        if width == Width::Usual {
            fill_subtrees(&mut sets, &parameters);
        }
        let parts = sets.reachable(parameters.iter().copied());
        let takes_any =
            |&part: &SetId| matches!(*sets.kind(part), Kind::Fun(domain, _) if matches!(sets.kind(domain), Kind::Any));
        let trusts_a_function = parts.iter().any(takes_any);
        if width == Width::Widest {
            close(&mut sets, &parts);
        }
        let names = take_names(&mut sets, &parts, families);
        close(&mut sets, &parts);
        // Nothing is undecided now, so two sets unify only if they are equal. Those are then shown once.
        for (index, &part) in parts.iter().enumerate() {
            for &earlier in &parts[..index] {
                if have_same_names(&sets, earlier, part) {
                    sets.unify(earlier, part);
                }
            }
        }
        let mut describer = Describer { sets, families, names, described: Vec::new(), data: Vec::new() };
        let sets = parameters.into_iter().map(|set| describer.describe(set)).collect();
        put_smallest_first(&mut describer.data);
        let (parameters, constants) = (Vec::new(), families.constants.clone());
        InferredInputs { sets, parameters, data: describer.data, constants, trusts_a_function }
    }
}

fn close(sets: &mut Sets, parts: &[SetId]) {
    for &part in parts {
        if matches!(sets.kind(part), Kind::Undecided) {
            sets.decide(part, Kind::Any);
        }
    }
}

fn have_same_names(sets: &Sets, one: SetId, other: SetId) -> bool {
    let (Kind::Data(one, _), Kind::Data(other, _)) = (sets.kind(one), sets.kind(other)) else { return true };
    one.is_named_as(other)
}

/// Makes two sets one, unless that would make a function part of itself, or leave no finite member.
fn tie(sets: &mut Sets, one: SetId, other: SetId) {
    let mut tied = sets.clone();
    if tied.unify(one, other)
        && tied.settle()
        && (tied.have_members([one]) || tied.is_a_stream_of_finite_values(one) && sets.is_stream(one))
    {
        *sets = tied;
    }
}

/// The last field of a list cell; `None` if the set is no list.
fn tail_of(sets: &Sets, set: SetId) -> Option<SetId> {
    let Kind::Data(family, fields) = sets.kind(set) else { return None };
    let [end, cell] = &family.constructors[..] else { return None };
    if end.fields == 0 && cell.fields > 1 { fields.last().copied() } else { None }
}

/// A function that takes two cells at a time sees two sets, each the tail of the other. They are one list.
fn tie_tails(sets: &mut Sets, parameters: &[SetId], width: Width) {
    for set in sets.reachable(parameters.iter().copied()) {
        if let Some(&rest) = sets.parts(set).last().filter(|_| sets.is_stream(set)) {
            tie(sets, set, rest);
        }
        let Some(tail) = tail_of(sets, set) else { continue };
        let is_unrolled =
            tail_of(sets, tail).is_some_and(|rest| !sets.are_same(rest, tail)) && have_same_names(sets, set, tail);
        if is_unrolled || (width == Width::Usual && matches!(sets.kind(tail), Kind::Undecided)) {
            tie(sets, set, tail);
        }
    }
}

/// Likewise for a function that takes two levels of a tree at a time.
fn tie_subtrees(sets: &mut Sets, parameters: &[SetId]) {
    for set in sets.reachable(parameters.iter().copied()) {
        if tail_of(sets, set).is_some() || sets.is_tuple(set) {
            continue;
        }
        for field in sets.parts(set) {
            let leads_back = || sets.reachable([field]).contains(&sets.find(set));
            if sets.are_alike(set, field)
                && !sets.are_same(set, field)
                && have_same_names(sets, set, field)
                && leads_back()
            {
                tie(sets, set, field);
            }
        }
    }
}

/// Where `Add` and `Mul` have subtrees, so has `Less`, though the function may never look into them.
fn fill_subtrees(sets: &mut Sets, parameters: &[SetId]) {
    for set in sets.reachable(parameters.iter().copied()) {
        let Kind::Data(family, fields) = sets.kind(set).clone() else { continue };
        let cells: Vec<&[SetId]> =
            (0..family.constructors.len()).map(|index| &fields[family.fields_of(index)]).collect();
        for cell in cells.iter().filter(|cell| cell.len() > 1) {
            for (position, &field) in cell.iter().enumerate() {
                let is_a_subtree =
                    cells.iter().any(|other| other.len() == cell.len() && sets.are_same(other[position], set));
                if is_a_subtree && matches!(sets.kind(field), Kind::Undecided) {
                    tie(sets, set, field);
                }
            }
        }
    }
}

/// Narrows data to a grammar that is in scope, where only undecided parts differ.
fn take_names(sets: &mut Sets, parts: &[SetId], families: &Families) -> Vec<(SetId, Definition)> {
    let mut names: Vec<(SetId, Definition)> = Vec::new();
    for &set in parts {
        for named in &families.named {
            let is_open = matches!(sets.kind(set), Kind::Data(family, _) if is_written_with(&named.grammar, family))
                && names.iter().all(|&(other, _)| !sets.are_same(other, set));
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
fn is_written_with(grammar: &Definition, family: &Family) -> bool {
    let Some(cell) = family.constructors.last().and_then(|constructor| constructor.name.as_ref()) else { return true };
    grammar.uses().any(|used| used.fingerprint() == cell.fingerprint())
}

/// A member is built from first constructors, so those must not lead back to their own set.
fn put_smallest_first(data: &mut [DataSet]) {
    let mut has_member = vec![false; data.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for index in 0..data.len() {
            let is_filled =
                |field: &InferredSet| !matches!(*field.result(), InferredSet::Data(other) if !has_member[other]);
            let smallest = data[index].constructors.iter().position(|(_, fields)| fields.iter().all(is_filled));
            if let Some(smallest) = smallest.filter(|_| !has_member[index]) {
                data[index].constructors[..=smallest].rotate_right(1);
                (has_member[index], has_changed) = (true, true);
            }
        }
    }
}

impl Describer<'_> {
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
        let grammar = name.map(|(_, grammar)| grammar.clone());
        self.data.push(DataSet { grammar, constructors: Vec::new(), is_stream: self.sets.is_stream(set) });
        for (position, constructor) in family.constructors.iter().enumerate() {
            let fields = fields[family.fields_of(position)].iter().map(|&field| self.describe(field)).collect();
            let spelled = self.spelled(constructor);
            self.data[index].constructors.push((spelled, fields));
        }
        index
    }

    fn spelled(&self, constructor: &Constructor) -> Tree {
        let mut tree = Tree::default();
        if let Some(name) = &constructor.name {
            tree.push(TreeNode::Global(name.clone()));
            return tree;
        }
        // A tagged pair is `pair 0`, which waits for its one field.
        if let (1, Some((1, 0))) = (constructor.fields, constructor.form.start())
            && let [tag @ (Normal::Number(_) | Normal::Boolean(_)), Normal::Hole(_)] =
                &constructor.form.under_lambdas().1.arguments()[..]
            && let Some(pair) = self.families.constructor(scott_form(1, 0, 2), 2).name
        {
            let (pair, tag) = (tree.push(TreeNode::Global(pair)), add_form(&mut tree, tag, &[], &mut Vec::new()));
            tree.push(TreeNode::Apply(pair, tag));
            return tree;
        }
        let fields: Vec<TreeVariable> = (0..constructor.fields).map(|_| tree.new_variable(None)).collect();
        let mut body = add_form(&mut tree, &constructor.form, &fields, &mut Vec::new());
        for &field in fields.iter().rev() {
            body = tree.push(TreeNode::Lambda(field, body));
        }
        tree
    }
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
        (Normal::Number(number), _) => TreeNode::Number(number.least()),
        (&Normal::Boolean(holds), _) => TreeNode::Boolean(holds),
        (Normal::Opaque, _) => TreeNode::Opaque(Site::NOWHERE),
        _ => unreachable!("a constructor's form is closed, and its numbers are known"),
    };
    tree.push(node)
}
