//! That the first sets of a proof hold the members of the statement's sets.

use std::collections::{BTreeMap, BTreeSet};

use super::limits::{Step, Stop, entry, require};
use super::machine::Machine;
use super::path::{Value, ValueId};
use super::proof::{Alternative, Head, Induction, Point};
use super::statement::{InputSet, SetId, Statement, Template};

impl InputSet {
    /// The alternatives of a built-in set with this index. A stream is only ever itself, and unfolds as its statement says.
    pub fn heads(&self, index: SetId) -> Vec<Head> {
        match *self {
            InputSet::Nat => vec![Head::Nat],
            InputSet::Bool => vec![Head::Boolean(false), Head::Boolean(true)],
            InputSet::Any => vec![Head::Any],
            InputSet::Value => vec![Head::Value],
            InputSet::Church => vec![Head::Numeral],
            InputSet::Stream(_) => vec![Head::Stream(index)],
            InputSet::Function(domain, range) => vec![Head::Function(domain, range)],
            InputSet::Data(_) | InputSet::Typed => Vec::new(),
        }
    }
}

/// **A built-in set** is written in one way. Inside `Fun`, the word `Any` means every value, so the constants are not there.
pub(super) fn check_built_in(statement: &Statement, proof: &Induction) -> Step<()> {
    for (index, set) in statement.sets.iter().enumerate() {
        require(*set != InputSet::Typed, "only simple types can speak of all typed terms")?;
        let written = entry(&proof.sets, index, "set")?;
        let is_nat = |&field: &SetId| proof.sets[field] == [Alternative { head: Head::Nat, fields: Vec::new() }];
        let has_its_heads = written.iter().map(|alternative| alternative.head).eq(set.heads(index));
        let is_right = has_its_heads && written.iter().all(|alternative| alternative.fields.iter().all(is_nat));
        require(is_right || matches!(set, InputSet::Data(_)), "a built-in set is written wrongly")?;
    }
    let within = sets_within(statement, functions(statement).flatten().collect());
    require(within.iter().all(|&set| statement.sets[set] != InputSet::Any), "a function takes or gives constants")
}

/// The domain and the range of each set of functions.
fn functions(statement: &Statement) -> impl Iterator<Item = [SetId; 2]> {
    statement
        .sets
        .iter()
        .filter_map(|set| if let InputSet::Function(from, to) = *set { Some([from, to]) } else { None })
}

/// These sets of the statement, and all that are inside them.
fn sets_within(statement: &Statement, mut pending: Vec<SetId>) -> BTreeSet<SetId> {
    let mut within = BTreeSet::new();
    while let Some(index) = pending.pop() {
        if within.insert(index) {
            let set = &statement.sets[index];
            pending.extend(set.productions().iter().flat_map(Template::sets));
            if let InputSet::Function(domain, range) = *set {
                pending.extend([domain, range]);
            }
        }
    }
    within
}

impl Machine<'_> {
    /// **Data** is in its set if each production gives a member when its own inputs are members: derivations are finite.
    pub fn follow_productions(&mut self) -> Step<()> {
        for (index, set) in self.program.statement.sets.iter().enumerate() {
            let InputSet::Data(productions) = set else { continue };
            for production in productions {
                self.on_every_path(Point::Term(production.term), &production.sets(), index, true)?;
            }
        }
        Ok(())
    }

    /// **A domain** must have no other members in the proof than in the statement, as a function is total only on those.
    /// That holds of data if each alternative is a production's cell, with no more in its fields.
    pub fn check_domains(&mut self) -> Step<()> {
        let statement = self.program.statement;
        for index in sets_within(statement, functions(statement).map(|[domain, _]| domain).collect()) {
            let InputSet::Data(productions) = &statement.sets[index] else { continue };
            let cells = productions.iter().map(|production| self.cell_of(production)).collect::<Step<Vec<_>>>()?;
            for alternative in self.guide.alternatives(index).iter() {
                self.fuel.spend(cells.len() * (1 + alternative.fields.len()))?;
                let is_its_cell = cells.iter().any(|cell| {
                    let mut fields = alternative.fields.iter().zip(&cell.fields);
                    cell.head == alternative.head && fields.all(|(&part, &whole)| self.guide.includes(part, whole))
                });
                require(is_its_cell, "a domain has more members than its productions derive")?;
            }
        }
        Ok(())
    }

    /// For a production whose value has just its inputs as fields, each once, whatever they are.
    fn cell_of(&mut self, production: &Template) -> Step<Alternative> {
        let (sets, mut fields) = (production.sets(), Vec::new());
        let mut inputs: BTreeMap<ValueId, SetId> = self.new_symbols(&sets)?.into_iter().zip(sets).collect();
        let arguments = self.path.add_fields(&inputs.keys().copied().collect::<Vec<_>>());
        let value = self.run_ahead(|machine| machine.unfold(Point::Term(production.term), arguments))?;
        let Value::Node(head @ Head::Closure(_), parts) = self.path.value(value) else {
            return Err(Stop::Wrong("a production in a domain gives no λ".into()));
        };
        let count = self.path.fields(parts).len();
        fields.extend(self.path.fields(parts).iter().filter_map(|part| inputs.remove(part)));
        let is_flat = fields.len() == count && inputs.is_empty() && !self.path.was_stuck && !self.path.advance();
        require(is_flat, "a production in a domain is more than one cell")?;
        Ok(Alternative { head, fields })
    }
}
