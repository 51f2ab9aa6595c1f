//! Which calls get a lemma, and which are unfolded.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet, FxHasher};

use super::grammar::{Key, TOTAL_FUNCTION};
use super::text::Text;
use crate::checker::{Fields, Head, Path, Point, TermId, Value, ValueId};

/// A term needs a lemma once so many of its calls wait for one another: with a case split in between, or with none.
const ROUNDS_WITH_SPLITS: usize = 8;
const ROUNDS_WITHOUT: usize = 200;
/// It needs one too once a path has split into it so often, as where a lazy fold is taken apart.
const MOST_SPLITS_INTO_A_TERM: usize = 24;
/// An iteration of up to so many steps is unfolded.
const LONGEST_UNROLLED: u64 = 16;
/// The numbers above this one share their lemmas, so that there are finitely many.
const LARGEST_TOLD_APART: u64 = 3;

/// The choices that shape a proof. A failed attempt adds to them.
#[derive(Clone, Default)]
pub(in crate::certify) struct Plan {
    /// The points whose calls get a lemma. Every loop passes one.
    pub headers: FxHashSet<Point>,
    /// The delayed calls that go into a set as they are. Others are evaluated first.
    pub kept: FxHashSet<Point>,
    /// The λs whose closures go into a set as numerals.
    pub numerals: FxHashSet<TermId>,
    /// The λs of the tuples whose first field says what the others are, as in `pair false (pair h t)`.
    pub flagged: FxHashSet<TermId>,
    /// Whether closures that are no data go into a set as total functions, as those of a monad must.
    pub has_total_functions: bool,
    /// Whether calls whose arguments have different heads get different lemmas. One may return, and the other not.
    pub tells_heads_apart: bool,
    /// Whether a lemma unfolds each helper once before it uses the helper's lemma. Its own tests then still hold there.
    pub looks_into_helpers: bool,
    /// For a witness: the points at which its run loops, and how many rounds it is run before a lemma takes over.
    pub lead_in: Option<(Vec<Point>, usize)>,
}

impl Plan {
    pub(super) fn keeps(&self, text: &Text, point: Point) -> bool {
        self.kept.contains(&point) || matches!(point, Point::Term(term) if text.is_a_knot(term))
    }

    /// Whether a call with this head for an argument needs a lemma of its own.
    pub(super) fn tells_apart(&self, text: &Text, point: Point, argument: usize, head: Head) -> bool {
        match (point, head) {
            (Point::Iterate, _) if argument == 1 => true,
            (_, Head::Number(number)) => self.tells_heads_apart && number <= LARGEST_TOLD_APART,
            (_, Head::Nat) => false,
            (Point::Normalise, _) => self.lead_in.is_some(),
            // The last step of Kleene's predecessor is given `λu. u`, and the others the function to repeat.
            (_, Head::Closure(lambda)) if !self.numerals.is_empty() && text.is_the_identity(lambda) => true,
            _ => self.tells_heads_apart,
        }
    }

    /// The key of the alternative that a value, which is no symbol, is to belong to.
    pub(super) fn key_of(&self, text: &Text, path: &Path, value: ValueId) -> Key {
        match path.head(value).expect("it is no symbol") {
            Head::Closure(lambda) if self.numerals.contains(&lambda) => (Head::Numeral, None),
            Head::Closure(lambda) if self.has_total_functions && text.is_a_plain_function(lambda) => TOTAL_FUNCTION,
            Head::Closure(lambda) if self.flagged.contains(&lambda) => (Head::Closure(lambda), flag_of(path, value)),
            head => (head, None),
        }
    }
}

/// The first of several fields, if that is a constant.
pub(super) fn flag_of(path: &Path, value: ValueId) -> Option<Head> {
    let Value::Node(_, fields) = path.value(value) else { return None };
    let &[first, _, ..] = path.fields(fields) else { return None };
    match (path.value(first), path.head(first)?) {
        (Value::Number(_), head @ Head::Number(_)) => Some(head),
        (Value::Node(_, parts), head @ (Head::Closure(_) | Head::Boolean(_))) if path.fields(parts).is_empty() => {
            Some(head)
        }
        _ => None,
    }
}

/// Tells one call from the others on all the paths through a lemma.
pub(super) type CallKey = (Point, u64);

pub(super) enum Treatment {
    Unfold,
    /// With the last application that its author would point to.
    Lemma(CallKey, Option<TermId>),
    /// A loop has no header, and this point should be one.
    NewHeader(Point),
}

#[derive(Clone, Copy)]
struct PendingCall {
    height: usize,
    point: Point,
    /// A hash of the way to it.
    context: u64,
    site: Option<TermId>,
    choices: usize,
}

/// The unfolded calls of a path that have not returned.
#[derive(Default)]
pub(super) struct Calls {
    pending: Vec<PendingCall>,
    rounds: FxHashMap<Point, usize>,
    /// For each point, how often it was the first call after a case split. Those calls may have returned.
    after_splits: FxHashMap<Point, usize>,
    choices: usize,
}

impl Calls {
    /// It must be shown every call on the paths through the `lemma`. A new path says that all calls have returned.
    pub fn treat(&mut self, text: &Text, plan: &Plan, lemma: Point, path: &Path, call: (Point, Fields)) -> Treatment {
        while let Some(returned) = self.pending.pop_if(|call| call.height >= path.lowest) {
            *self.rounds.entry(returned.point).or_default() -= 1;
        }
        let (point, caller) = (call.0, self.pending.last());
        let context = FxBuildHasher.hash_one((caller.map(|caller| caller.context), point, path.site));
        let written = path.site.filter(|&site| !text.may_be_in_a_combinator(site));
        let site = written.or(caller.and_then(|caller| caller.site)).or(path.site);
        let splits = self.count_splits_into(point, path);
        let rounds = self.rounds.entry(point).or_default();
        let lead_in = plan.lead_in.as_ref().filter(|_| lemma == Point::Question && !path.has_used_a_lemma());
        let is_leading_in = lead_in.is_some_and(|(looping, most)| match looping.contains(&point) {
            true => *rounds < *most,
            false => *rounds < ROUNDS_WITHOUT,
        });
        let is_a_helper = point != lemma && matches!((point, lemma), (Point::Term(_), Point::Term(_)));
        let is_looked_into = plan.looks_into_helpers
            && is_a_helper
            && self.pending.iter().all(|call| !plan.headers.contains(&call.point));
        if !is_leading_in && !is_looked_into && needs_a_lemma(text, plan, path, call) {
            let mut hasher = FxHasher::with_seed(context as usize);
            for (index, &argument) in path.fields(call.1).iter().enumerate() {
                path.head(argument).filter(|&head| plan.tells_apart(text, point, index, head)).hash(&mut hasher);
            }
            return Treatment::Lemma((point, hasher.finish()), site);
        }
        *rounds += 1;
        let rounds = *rounds;
        self.pending.push(PendingCall { height: path.height, point, context, site, choices: path.count_splits() });
        if is_leading_in {
            return Treatment::Unfold;
        }
        let is_mutual = matches!(point, Point::Term(term) if text.mutual.contains(&term));
        match rounds {
            // Data without end is made by calls that all return. Only its normalising loops.
            ROUNDS_WITHOUT.. if point == Point::Normalise => Treatment::NewHeader(point),
            ROUNDS_WITHOUT.. => Treatment::NewHeader(self.best_header(text, plan, point)),
            2.. if is_mutual => Treatment::NewHeader(self.best_header(text, plan, point)),
            ROUNDS_WITH_SPLITS.. if self.has_split_in_each_round(point) => {
                Treatment::NewHeader(self.best_header(text, plan, point))
            }
            _ if splits >= MOST_SPLITS_INTO_A_TERM => Treatment::NewHeader(point),
            _ => Treatment::Unfold,
        }
    }

    fn count_splits_into(&mut self, point: Point, path: &Path) -> usize {
        let before = std::mem::replace(&mut self.choices, path.count_splits());
        if self.choices < before {
            self.after_splits.clear();
        }
        if self.choices <= before {
            return 0;
        }
        *self.after_splits.entry(point).and_modify(|splits| *splits += 1).or_insert(1)
    }

    fn has_split_in_each_round(&self, point: Point) -> bool {
        let rounds = self.pending.iter().rev().filter(|call| call.point == point).take(ROUNDS_WITH_SPLITS);
        let mut choices: Vec<usize> = rounds.map(|call| call.choices).collect();
        choices.dedup();
        choices.len() >= ROUNDS_WITH_SPLITS / 2
    }

    /// Among the points that have come round about as often as this one.
    fn best_header(&self, text: &Text, plan: &Plan, looping: Point) -> Point {
        let first = self.pending.iter().position(|call| call.point == looping).unwrap_or(0);
        let mut candidates = Vec::new();
        for call in &self.pending[first..] {
            if let Point::Term(term) = call.point
                && self.rounds[&call.point] >= self.rounds[&looping] / 2
                && !plan.headers.contains(&call.point)
            {
                candidates.push(term);
            }
        }
        candidates.into_iter().min_by_key(|&term| text.rank_as_a_header(term)).map_or(looping, Point::Term)
    }
}

fn needs_a_lemma(text: &Text, plan: &Plan, path: &Path, (point, arguments): (Point, Fields)) -> bool {
    let first = || path.fields(arguments)[0];
    match point {
        _ if plan.headers.contains(&point) => true,
        Point::Iterate if matches!(path.head(first()), Some(Head::Number(..=LONGEST_UNROLLED))) => false,
        // Lazily the function may not need the rest, as in a test for 0.
        Point::Iterate => !text.program.is_lazy() || path.site.is_none(),
        Point::Normalise => matches!(path.value(first()), Value::Symbol { .. }),
        Point::Question | Point::Term(_) => false,
    }
}
