//! Finds the lemmas and their sets: it unfolds each lemma again whenever a set that it has looked into grows.
//!
//! Each call of a helper gets a lemma of its own, so that `map` may give numbers in one place and lists in another.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{Grammar, TOTAL_FUNCTION, Watcher, alternative};
use super::plan::{CallKey, Calls, Plan, Treatment, flag_of};
use super::text::Text;
use crate::checker::{
    Alternative, Fields, Fuel, Guide, Head, InputSet, Machine, Members, Path, Point, STUCK, SetId, Signature, Step,
    Stop, TermId, Value, ValueId, candidates,
};

/// Past so many lemmas for one point, the calls at one site share theirs.
const MOST_COPIES: usize = 12;
/// Stands for the productions of the statement's sets.
const PRODUCTIONS: Watcher = usize::MAX;

pub(super) struct Draft {
    pub point: Point,
    pub signature: Signature,
    pub callees: FxHashMap<CallKey, usize>,
    caller: Option<usize>,
    site: Option<TermId>,
    /// For each argument, its head if calls with another head there get another lemma.
    heads: Vec<Option<Head>>,
    /// The λ that was being read as a numeral when it was first called.
    numeral: Option<TermId>,
}

/// A call that was made ahead of the order of evaluation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::certify) struct EarlyCall {
    pub caller: usize,
    pub callee: usize,
    /// The delayed call that was being evaluated for it.
    pub forced: Option<Point>,
}

/// Why an attempt has stopped, and so what its plan lacks.
pub(super) enum Setback {
    NoHeader(Point),
    /// Evaluating this never comes to a last field.
    EndlessFields(Point),
    NoNumeral(TermId),
    /// Two productions of a set make this tuple, with different constants first.
    Flags(TermId),
    Hopeless,
}

pub(super) struct Explorer<'a> {
    text: &'a Text<'a>,
    plan: &'a Plan,
    fuel: &'a Fuel,
    pub grammar: Grammar,
    pub drafts: Vec<Draft>,
    pub early_calls: FxHashSet<EarlyCall>,
    /// The sets below this one are built in or the statement's.
    first_own_set: SetId,
    current: Watcher,
    calls: Calls,
    /// The delayed calls that are being evaluated early, each with how many such runs were under way before.
    forced: Vec<(usize, Point)>,
    last_forced: Option<Point>,
    numeral: Option<TermId>,
    flags: FxHashMap<(SetId, TermId), Head>,
    setback: Option<Setback>,
}

pub(super) fn explore<'a>(text: &'a Text<'a>, plan: &'a Plan, fuel: &'a Fuel) -> Result<Explorer<'a>, Setback> {
    let mut explorer = Explorer::new(text, plan, fuel);
    while let Some(watcher) = explorer.grammar.woken.pop_last() {
        (explorer.current, explorer.numeral) = (watcher, explorer.drafts.get(watcher).and_then(|draft| draft.numeral));
        let lemma = explorer.drafts.get(watcher).map(|draft| (draft.point, draft.signature.clone()));
        let mut machine = Machine::new(text.program, &mut explorer, fuel);
        let unfolded = match lemma {
            Some((point, signature)) => machine.unfold_lemma(point, &signature),
            None => machine.follow_productions(),
        };
        if unfolded.and_then(|()| fuel.spend(std::mem::take(&mut explorer.grammar.steps))).is_err() {
            let is_too_deep = fuel.left() > 0 && explorer.setback.is_none();
            let forced = explorer.last_forced.filter(|_| is_too_deep).map(Setback::EndlessFields);
            return Err(explorer.setback.or(forced).unwrap_or(Setback::Hopeless));
        }
    }
    Ok(explorer)
}

impl<'a> Explorer<'a> {
    fn new(text: &'a Text<'a>, plan: &'a Plan, fuel: &'a Fuel) -> Explorer<'a> {
        let statement = text.program.statement;
        let mut grammar = Grammar::default();
        statement.sets.iter().for_each(|_| _ = grammar.add_set());
        for (index, set) in statement.sets.iter().enumerate() {
            for head in set.heads(index) {
                for numbers in grammar.add_cell(index, (head, None), usize::from(head == Head::Numeral)) {
                    grammar.add_cell(numbers, (Head::Nat, None), 0);
                }
            }
        }
        grammar.woken.extend([0, PRODUCTIONS]);
        let result = grammar.add_set();
        let parameters = statement.question.sets().into();
        let question = Draft {
            point: Point::Question,
            signature: Signature { lemma: 0, parameters, result, total: false },
            callees: FxHashMap::default(),
            caller: None,
            site: None,
            heads: Vec::new(),
            numeral: None,
        };
        Explorer {
            text,
            plan,
            fuel,
            grammar,
            drafts: vec![question],
            early_calls: FxHashSet::default(),
            first_own_set: result,
            current: PRODUCTIONS,
            calls: Calls::default(),
            forced: Vec::new(),
            last_forced: None,
            numeral: None,
            flags: FxHashMap::default(),
            setback: None,
        }
    }

    fn give_up<T>(&mut self, setback: Setback) -> Step<T> {
        self.setback = Some(setback);
        Err(Stop::Limit("the plan"))
    }

    /// Nothing flows into a built-in set: a total function must be given a member of its domain.
    fn is_built_in(&self, set: SetId) -> bool {
        set < self.first_own_set && !matches!(self.text.program.statement.sets.get(set), Some(InputSet::Data(_)))
    }

    /// The `s` of a numeral that is being read shares no set with other functions, whatever the plan says.
    fn telling_heads(&mut self, path: &Path, point: Point, arguments: &[ValueId]) -> Vec<Option<Head>> {
        let mut heads = Vec::new();
        for (index, &argument) in arguments.iter().enumerate() {
            let head = match path.value(argument) {
                Value::Symbol { set, .. } => {
                    <&[_; 1]>::try_from(&*self.grammar.view(set).keys).ok().map(|[only]| only.0)
                }
                _ => path.head(argument),
            };
            heads.push(
                head.filter(|&head| head == Head::Successor || self.plan.tells_apart(self.text, point, index, head)),
            );
        }
        heads
    }

    /// The lemma for a call that is new to the present one.
    fn draft_for(&mut self, path: &Path, point: Point, arguments: &[ValueId], site: Option<TermId>) -> usize {
        let heads = self.telling_heads(path, point, arguments);
        let is_alike = |draft: &Draft| draft.point == point && draft.heads == heads;
        let is_recursive = |draft: &Draft| match (point, site) {
            (Point::Iterate, _) if draft.point == point => match path.value(arguments[1]) {
                Value::Symbol { set, .. } if set == draft.signature.parameters[1] => true,
                _ => is_alike(draft) && draft.site == site,
            },
            (Point::Term(body), Some(site)) if !self.text.are_in_one_group(site, body) => {
                is_alike(draft) && draft.site == Some(site)
            }
            _ => is_alike(draft),
        };
        let mut callers = std::iter::successors(Some(self.current), |&callee| self.drafts[callee].caller);
        if let Some(caller) = callers.find(|&caller| is_recursive(&self.drafts[caller])) {
            return caller;
        }
        if self.drafts.iter().filter(|draft| draft.point == point).count() >= MOST_COPIES
            && let Some(shared) = self.drafts.iter().position(|draft| is_alike(draft) && draft.site == site)
        {
            return shared;
        }
        let (lemma, caller) = (self.drafts.len(), &self.drafts[self.current]);
        let total = self.text.program.is_lazy() || caller.signature.total || path.ahead > 0;
        let parameters = arguments.iter().map(|_| self.grammar.add_set()).collect();
        let signature = Signature { lemma, parameters, result: self.grammar.add_set(), total };
        let (callees, caller, numeral) = (FxHashMap::default(), Some(self.current), self.numeral.filter(|_| total));
        self.drafts.push(Draft { point, signature, callees, caller, site, heads, numeral });
        self.grammar.woken.insert(lemma);
        lemma
    }

    fn forget_finished_runs(&mut self, path: &Path) {
        while self.forced.pop_if(|(ahead, _)| *ahead >= path.ahead).is_some() {}
    }
}

impl Guide for Explorer<'_> {
    fn lemma_for(&mut self, path: &mut Path, point: Point, arguments: Fields) -> Step<Option<Signature>> {
        if self.current == PRODUCTIONS {
            return Ok(None);
        }
        let (key, site) =
            match self.calls.treat(self.text, self.plan, self.drafts[self.current].point, path, (point, arguments)) {
                Treatment::Unfold => return Ok(None),
                Treatment::NewHeader(header) => return self.give_up(Setback::NoHeader(header)),
                Treatment::Lemma(key, site) => (key, site),
            };
        let callee = match self.drafts[self.current].callees.get(&key) {
            Some(&known) => known,
            None => {
                self.fuel.spend(self.drafts.len() / 4)?;
                self.draft_for(path, point, path.fields(arguments), site)
            }
        };
        self.drafts[self.current].callees.insert(key, callee);
        if path.ahead > 0 {
            self.forget_finished_runs(path);
            let forced = self.forced.last().map(|&(_, point)| point);
            self.early_calls.insert(EarlyCall { caller: self.current, callee, forced });
        }
        Ok(Some(Signature { total: true, ..self.drafts[callee].signature.clone() }))
    }

    fn alternatives(&mut self, set: SetId) -> Rc<[Alternative]> {
        self.grammar.watch_view(set, self.current).alternatives
    }

    fn members(&mut self, set: SetId) -> Members {
        self.grammar.watch_members(set, self.current)
    }

    fn includes(&mut self, part: SetId, whole: SetId) -> bool {
        if self.is_built_in(whole) {
            return part == whole;
        }
        self.grammar.include(part, whole);
        true
    }

    fn takes_any_value(&self, set: SetId) -> bool {
        self.text.program.statement.sets.get(set) == Some(&InputSet::Value)
    }

    fn alternative_for(&mut self, path: &mut Path, value: ValueId, set: SetId) -> Step<Option<Alternative>> {
        let head = path.head(value).expect("it is no symbol");
        self.forget_finished_runs(path);
        if let Head::Delay(point) = head
            && (self.is_built_in(set) || !self.plan.keeps(self.text, point))
        {
            self.forced.push((path.ahead, point));
            self.last_forced = Some(point);
            return Ok(None);
        }
        if self.is_built_in(set) {
            return Ok(candidates(&self.grammar.view(set).alternatives, head).first().copied().cloned());
        }
        let key = self.plan.key_of(self.text, path, value);
        let fields = match (key, head, path.value(value)) {
            ((Head::Numeral, _), Head::Closure(lambda), _) => {
                self.numeral = Some(lambda);
                1
            }
            (TOTAL_FUNCTION, ..) => 2,
            (_, _, Value::Node(_, fields)) => path.fields(fields).len(),
            _ => 0,
        };
        if let (PRODUCTIONS, (Head::Closure(tuple), None), Some(flag)) = (self.current, key, flag_of(path, value))
            && *self.flags.entry((set, tuple)).or_insert(flag) != flag
        {
            return self.give_up(Setback::Flags(tuple));
        }
        Ok(Some(alternative(key, self.grammar.add_cell(set, key, fields))))
    }

    fn has_numerals(&self) -> bool {
        !self.plan.numerals.is_empty()
    }

    /// Any other fault may be on a path that arithmetic can rule out.
    fn note_fault(&mut self, cause: &'static str) -> Step<()> {
        match self.numeral {
            Some(lambda) if cause != STUCK => self.give_up(Setback::NoNumeral(lambda)),
            _ if self.current == PRODUCTIONS => self.give_up(Setback::Hopeless),
            _ => Ok(()),
        }
    }
}
