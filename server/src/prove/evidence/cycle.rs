//! The guilty way round a loop, in terms of what the user wrote.

use rustc_hash::FxHashSet;

use super::{Cycle, LoopPoint, Members, Need, Place, PointKind, RecurrentSet, SizeArc};
use crate::budget::{Budget, Exhausted};
use crate::flow::{NamePath, StateId};
use crate::prove::attempt::Attempt;
use crate::size_change::{BadLoop, Decision, find_bad_loop_through};
use crate::term::{Definition, Node, NodeId, Program, Repetition, Role, Site};

/// Longer ways in and round are cut in the middle.
const MOST_SITES: usize = 64;
/// Each link of a chain keeps its own way in, so that one is cut more.
const MOST_SITES_OF_A_LINK: usize = 8;
/// For choosing the loop that is blamed, on which no verdict depends.
const OWN_LOOP_STEPS: u64 = 50_000;

pub(in crate::prove) fn point_at(program: &Program, node: NodeId, places: Vec<Place>) -> LoopPoint {
    let kind = if program.is_synthetic(node) { PointKind::Iteration } else { PointKind::Expression };
    LoopPoint { kind, site: program.site(node), places, measures: None }
}

pub(in crate::prove) fn place_of(program: &Program, paths: &[NamePath], index: usize) -> Place {
    let ancestors = std::iter::successors(Some(&paths[index]), |path| Some(&paths[path.parent?]));
    let steps = ancestors.filter(|path| path.parent.is_some());
    let mut steps: Vec<Role> =
        steps.map(|path| path.variable.map_or(Role::Predecessor, |variable| program.role(variable))).collect();
    steps.reverse();
    Place(steps)
}

pub(super) fn shortened(sites: impl IntoIterator<Item = Site>) -> Vec<Site> {
    shortened_to(MOST_SITES, sites)
}

fn shortened_to(most: usize, sites: impl IntoIterator<Item = Site>) -> Vec<Site> {
    let mut sites: Vec<Site> = sites.into_iter().filter(|&site| site != Site::NOWHERE).collect();
    sites.dedup();
    if sites.len() > most {
        sites.drain(most / 2..sites.len() - most / 2);
    }
    // The cache keeps it, and a copy has no spare room.
    sites.clone()
}

/// The set of the calls from one to its repeat. A call that recurs has all its variables unchanged.
pub(in crate::prove) fn repeated_call(program: &Program, repetition: Repetition) -> RecurrentSet {
    let need = if repetition.is_endless_term { Need::NormalFormOfAPart } else { Need::Result };
    let body = match program.node(repetition.entered) {
        Node::Lambda(_, body) | Node::Delay(body) => body,
        _ => repetition.entered,
    };
    let places: Vec<Place> = program.free(body).iter().map(|&variable| Place(vec![program.role(variable)])).collect();
    let arcs = (0..places.len()).map(|place| SizeArc { from: place, to: place, strict: false }).collect();
    let cycle = Cycle {
        entry: shortened(repetition.entry),
        point: point_at(program, body, places),
        calls: shortened(repetition.calls),
        arcs,
    };
    RecurrentSet { members: Members::Repeated, need, cycle }
}

impl Cycle {
    /// The same loop, for a question that reaches this one's by these calls.
    pub(in crate::prove) fn entered_by(&self, calls: impl Iterator<Item = Site>) -> Cycle {
        Cycle { entry: shortened_to(MOST_SITES_OF_A_LINK, calls.chain(self.entry.iter().copied())), ..self.clone() }
    }
}

impl Attempt {
    /// How well a state serves as the point that a loop is said to come back to.
    pub(in crate::prove) fn prominence(&self, state: StateId, subject: &Definition) -> impl Ord + use<> {
        let (program, node) = (&self.flow.program, self.flow.node(state));
        let site = program.site(node);
        let is_choice = matches!(program.node(node), Node::Choice(_));
        let is_own = subject.group().contains(site.definition);
        // Terms are numbered children first, so the body of a function outranks the functions inside it.
        (is_choice, !program.is_synthetic(node), is_own, matches!(program.node(node), Node::If(..)), site.term)
    }

    /// A bad loop with a call of the subject's own group, if `found` has none. A helper's loop must not hide it.
    fn own_bad_loop(&self, found: &BadLoop, subject: &Definition) -> Result<Option<BadLoop>, Exhausted> {
        let is_own =
            |edge: usize| subject.group().contains(self.flow.program.site(self.calls.made_at[edge]).definition);
        if found.path.iter().any(|&edge| is_own(edge)) || !(0..self.calls.edges.len()).any(is_own) {
            return Ok(None);
        }
        find_bad_loop_through(&self.calls.edges_comparing_numbers(), is_own, &mut Budget::new(OWN_LOOP_STEPS))
    }

    /// Where the steps do not suffice to clear the subject's own loop, an `earlier` suspicion of it stands.
    pub fn guilty_cycle(&self, subject: &Definition, earlier: Option<&Cycle>) -> Option<Cycle> {
        let Ok(Decision::Fails(found)) = &self.decision else { return None };
        let is_own = |cycle: &&Cycle| cycle.calls.iter().any(|site| subject.group().contains(site.definition));
        match (self.own_bad_loop(found, subject), earlier.filter(is_own)) {
            (Ok(Some(own)), _) => self.cycle_of(&own, subject),
            (Err(Exhausted), Some(earlier)) => Some(earlier.clone()),
            _ => self.cycle_of(found, subject),
        }
    }

    /// For a question that has no value. `pending_calls` runs it for a while.
    ///
    /// In `f i = if i < 3 then f (i + 1) else grow 1`, neither loop is seen to shrink anything. But a run is soon inside
    /// a call of `grow` that cannot return, so that is where it stays.
    pub fn cycle_never_left(&self, subject: &Definition, pending_calls: impl FnOnce() -> Vec<Site>) -> Option<Cycle> {
        let (suspect, edges) = (self.guilty_cycle(subject, None)?, &self.calls.edges);
        if !self.has_several_loops() {
            return Some(suspect);
        }
        let site_of = |edge: usize| self.flow.program.site(self.calls.made_at[edge]);
        let may_return = |edge: usize| self.flow.results(self.calls.target(edge)).next().is_some();
        let returning: FxHashSet<Site> = (0..edges.len()).filter(|&edge| may_return(edge)).map(site_of).collect();
        let endless: FxHashSet<Site> = (0..edges.len()).map(site_of).filter(|site| !returning.contains(site)).collect();
        let innermost = pending_calls().into_iter().rfind(|site| endless.contains(site));
        let Some(innermost) = innermost.filter(|site| !suspect.calls.contains(site)) else { return Some(suspect) };
        let is_innermost = |edge: usize| site_of(edge) == innermost;
        match find_bad_loop_through(
            &self.calls.edges_comparing_numbers(),
            is_innermost,
            &mut Budget::new(OWN_LOOP_STEPS),
        ) {
            Ok(Some(bad)) => self.cycle_of(&bad, subject),
            _ => Some(suspect),
        }
    }

    fn cycle_of(&self, bad: &BadLoop, subject: &Definition) -> Option<Cycle> {
        let (program, edges) = (&self.flow.program, &self.calls.edges);
        let mut path = bad.path.clone();
        let is_whole = edges[*path.last()?].to == edges[path[0]].from;
        if is_whole {
            let start =
                (0..path.len()).max_by_key(|&index| self.prominence(self.calls.source(path[index]), subject))?;
            path.rotate_left(start);
        }
        let state = self.calls.source(path[0]);
        let graph = match is_whole {
            true => path[1..].iter().fold(edges[path[0]].graph.clone(), |graph, &edge| graph.then(&edges[edge].graph)),
            false => bad.graph.clone(),
        };
        let paths = &self.calls.paths[&state];
        let variables: Vec<usize> = (0..paths.len()).filter(|&index| paths[index].parent == Some(0)).collect();
        let position = |path: usize| variables.binary_search(&path).ok();
        let arc = |(from, to, strict)| Some(SizeArc { from: position(from)?, to: position(to)?, strict });
        let places = variables.iter().map(|&index| place_of(program, paths, index)).collect();
        Some(Cycle {
            entry: shortened(self.flow.calls_leading_to(state).into_iter().map(|node| program.site(node))),
            point: point_at(program, self.flow.node(state), places),
            calls: shortened(path.iter().map(|&edge| program.site(self.calls.made_at[edge]))),
            arcs: graph.arcs().filter_map(arc).collect(),
        })
    }
}
