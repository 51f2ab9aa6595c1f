//! One way round the recurrent set of a closed table, with the tree grammar of the closures on it.

use rustc_hash::FxHashMap;

use super::search::{Goal, Table};
use super::{Call, Closure, State};
use crate::term::{
    Definition, InputSet, Node, NodeId, Program, Role, Site, Tree, TreeNode, TreeNodeId, TreeVariable, Variable,
};

/// What is past these limits is elided.
const MOST_STATIONS: usize = 4;
const MOST_SETS: usize = 8;
const MOST_FORMS: usize = 4;
const MOST_NODES: usize = 60;

/// In each of its trees, the variable i is free, and stands for any member of set i.
#[derive(Debug)]
pub(crate) struct Round {
    /// The applications that lead to the round, and those on it.
    pub entry: Vec<Site>,
    pub calls: Vec<Site>,
    /// The calls that are made inside a call like themselves, each with the body that it enters. They may build the
    /// endless data that the round only walks along.
    pub recursive_calls: Vec<(Site, Site)>,
    /// The first few. Each needs the next, and the last of all needs the first.
    pub stations: Vec<Station>,
    /// The forms of the members of each set.
    pub sets: Vec<Vec<Tree>>,
    /// Some station is needed as a part of the normal form of the one before.
    pub goes_under_a_lambda: bool,
}

#[derive(Debug)]
pub(crate) struct Station {
    /// The call, or the value whose normal form is needed.
    pub term: Tree,
    pub body: Site,
    pub variables: Vec<(Role, Tree)>,
}

/// The entries from the question to one that `may_close` and is met again, each with the term that reads it.
///
/// It follows the last read without a result first. That is the call itself, and the reads before it are its arguments.
fn lasso(table: &Table, may_close: impl Fn(usize) -> bool) -> Option<Vec<(NodeId, usize)>> {
    let ways_on = |index: usize| {
        let mut reads = table.entries[index].reads.clone();
        reads.sort_by_key(|&(_, read)| table.is_endless(read));
        reads
    };
    let (mut is_seen, mut is_on_the_way) = (vec![false; table.entries.len()], vec![false; table.entries.len()]);
    let (mut way, mut untried) = (Vec::new(), vec![ways_on(0)]);
    loop {
        let Some((at, next)) = untried.last_mut()?.pop() else {
            let (_, left) = way.pop()?;
            is_on_the_way[left] = false;
            untried.pop();
            continue;
        };
        if is_on_the_way[next] && may_close(next) {
            way.push((at, next));
            return Some(way);
        }
        if !std::mem::replace(&mut is_seen[next], true) {
            is_on_the_way[next] = true;
            way.push((at, next));
            untried.push(ways_on(next));
        }
    }
}

pub(super) fn of(table: &Table, program: &Program) -> Option<Round> {
    // A call may need itself through the result of another, which holds it unevaluated. That other is no station.
    let way = lasso(table, |index| table.is_endless(index)).or_else(|| lasso(table, |_| true))?;
    let start = way.iter().position(|&(_, index)| index == way[way.len() - 1].1)?;
    let mut steps = way[start + 1..].to_vec();
    if steps.iter().any(|&(_, index)| table.is_endless(index)) {
        steps.retain(|&(_, index)| table.is_endless(index));
    }
    let (last, others) = steps.split_last()?;
    let goals = || std::iter::once(last).chain(others).map(|&(_, index)| &table.entries[index].goal);
    let sites = |steps: &[(NodeId, usize)]| steps.iter().map(|&(at, _)| program.site(at)).collect();
    let mut writer = Writer { table, program, named: Vec::new(), tree: Tree::default(), bound: FxHashMap::default() };
    let stations = goals().take(MOST_STATIONS).map(|goal| writer.station(goal)).collect();
    let mut sets = Vec::new();
    while let Some(&state) = writer.named.get(sets.len()) {
        let closures = table.partition.closures(state);
        let mut forms = Vec::new();
        for closure in closures.iter().take(MOST_FORMS) {
            forms.push(writer.written(|writer| writer.closure(closure)));
        }
        if closures.len() > MOST_FORMS {
            forms.push(writer.written(|writer| writer.tree.push(TreeNode::Elided)));
        }
        sets.push(forms);
    }
    let mut recursive_calls = Vec::new();
    for &(at, index) in &table.recursive_reads {
        if let Goal::Value(call) = &table.entries[index].goal {
            recursive_calls.push((program.site(at), program.site(call.body(program))));
        }
    }
    recursive_calls.sort_unstable();
    recursive_calls.dedup();
    Some(Round {
        recursive_calls,
        entry: sites(&way[..=start]),
        calls: sites(&steps),
        stations,
        sets,
        goes_under_a_lambda: goals().any(|goal| matches!(goal, Goal::NormalForm(_))),
    })
}

struct Writer<'a> {
    table: &'a Table,
    program: &'a Program,
    /// The state that each set is.
    named: Vec<State>,
    tree: Tree,
    bound: FxHashMap<Variable, TreeVariable>,
}

impl Writer<'_> {
    fn written(&mut self, write: impl FnOnce(&mut Self) -> TreeNodeId) -> Tree {
        self.bound.clear();
        for _ in 0..MOST_SETS {
            self.tree.new_variable(None);
        }
        write(self);
        std::mem::take(&mut self.tree)
    }

    fn station(&mut self, goal: &Goal) -> Station {
        let (call, term) = match *goal {
            Goal::Value(ref call) => (call.clone(), self.written(|writer| writer.call(call))),
            Goal::NormalForm(state) => {
                let closure = self.table.partition.closures(state)[0].clone();
                (Call { closure, argument: State::NEUTRAL }, self.written(|writer| writer.state(state)))
            }
        };
        let (program, body) = (self.program, call.body(self.program));
        let mut variables = Vec::new();
        for &variable in program.free(body) {
            let state = call.state_of(program, variable);
            if state >= State::FIRST_OF_CLOSURES {
                variables.push((program.role(variable), self.written(|writer| writer.state(state))));
            }
        }
        Station { term, body: program.site(body), variables }
    }

    fn call(&mut self, call: &Call) -> TreeNodeId {
        let Some(&function) = self.table.partition.transitions.get(&call.closure) else {
            return self.closure(&call.closure);
        };
        let (operator, operand) = (self.state(function), self.state(call.argument));
        self.tree.push(TreeNode::Apply(operator, operand))
    }

    fn state(&mut self, state: State) -> TreeNodeId {
        if state >= State::FIRST_OF_CLOSURES && self.named.len() < MOST_SETS && !self.named.contains(&state) {
            self.named.push(state);
        }
        let set = self.named.iter().position(|&named| named == state);
        self.tree.push(set.map_or(TreeNode::Elided, |set| TreeNode::Variable(TreeVariable(set as u32))))
    }

    fn closure(&mut self, closure: &Closure) -> TreeNodeId {
        let mut nodes_left = MOST_NODES;
        self.term(closure.node, &Call { closure: closure.clone(), argument: State::NOTHING }, &mut nodes_left)
    }

    fn term(&mut self, node: NodeId, scope: &Call, nodes_left: &mut usize) -> TreeNodeId {
        *nodes_left = nodes_left.saturating_sub(1);
        let written = match self.program.node(node) {
            _ if *nodes_left == 0 => TreeNode::Elided,
            Node::Variable(variable) => match self.bound.get(&variable) {
                Some(&bound) => TreeNode::Variable(bound),
                None => return self.state(scope.state_of(self.program, variable)),
            },
            Node::Lambda(variable, body) => {
                let origin = if let Role::Written(binder) = self.program.role(variable) { Some(binder) } else { None };
                let bound = self.tree.new_variable(origin);
                self.bound.insert(variable, bound);
                TreeNode::Lambda(bound, self.term(body, scope, nodes_left))
            }
            Node::Apply(operator, operand) => {
                TreeNode::Apply(self.term(operator, scope, nodes_left), self.term(operand, scope, nodes_left))
            }
            Node::Name { name, .. } => TreeNode::Global(Definition::clone(self.program.definition(name))),
            Node::Jump(target) => TreeNode::Local(self.program.site(target)),
            Node::Opaque => TreeNode::Opaque(self.program.site(node)),
            Node::Number(number) => TreeNode::Number(number),
            Node::Boolean(boolean) => TreeNode::Boolean(boolean),
            Node::Input(InputSet::Any) => TreeNode::Any,
            _ => TreeNode::Elided,
        };
        self.tree.push(written)
    }
}
