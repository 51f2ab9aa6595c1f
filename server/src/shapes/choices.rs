//! What an undecided set may be, the likeliest first.
//!
//! Choices are ordered by how well they suit all the demands on the set, then by whether a helper or a name speaks for
//! them, and then by their [`Standing`].

use std::sync::Arc;

use super::families::{Encoding, Known};
use super::invented;
use super::rules::NotFound;
use super::suits::{self, Branch, Suits};
use super::surroundings::Surroundings;
use crate::symbolic::{Application, Demand, Family, Kind, Look, Outline, Requirement, SetId, Sets, Source};
use crate::term::Site;

#[derive(Clone, PartialEq)]
enum Shape {
    Nat,
    Church,
    Fun,
    Data(Arc<Family>),
    Any,
}

/// The likeliest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// The subject, or a helper so many steps away, builds it.
    Built(usize),
    /// A number, a boolean or a function.
    BuiltIn,
    Own,
    /// Church numerals, in a file that has some.
    Church,
    Prelude,
    /// A family of pairs, where nothing says that they are more than pairs.
    Cells,
    RunnerUp,
    Invented,
}

#[derive(Clone)]
pub(super) struct Choice {
    shape: Shape,
    suits: Suits,
    /// A helper that the member is given to, or the name that it is built with, is for this set.
    is_attested: bool,
    standing: Standing,
    /// Something speaks against it, and there is a better one. A slip must not move the question there.
    pub is_far_fetched: bool,
}

impl Choice {
    fn new(shape: Shape, suits: Suits, standing: Standing) -> Choice {
        Choice { shape, suits, is_attested: false, standing, is_far_fetched: false }
    }

    fn rank(&self) -> (Suits, bool, Standing) {
        (self.suits, !self.is_attested, self.standing)
    }

    pub fn is_function(&self) -> bool {
        self.shape == Shape::Fun
    }

    pub fn is_tuple(&self) -> bool {
        matches!(&self.shape, Shape::Data(family) if family.constructors.len() == 1)
    }

    pub fn is_strained(&self) -> bool {
        self.suits == Suits::Strained
    }

    /// Only data ties: the built-in sets have an order.
    pub fn ties_with(&self, other: &Choice) -> bool {
        self.rank() == other.rank() && self.standing != Standing::BuiltIn && !self.is_strained()
    }

    pub fn decide(&self, set: SetId, sets: &mut Sets) {
        let kind = match &self.shape {
            Shape::Nat => Kind::Nat,
            Shape::Church => Kind::Church,
            Shape::Any => Kind::Any,
            Shape::Fun => Kind::Fun(sets.add(Kind::Undecided), sets.add(Kind::Undecided)),
            Shape::Data(family) => return sets.decide_data(set, family),
        };
        sets.decide(set, kind);
    }
}

impl std::fmt::Debug for Choice {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let shape = match &self.shape {
            Shape::Nat => "Nat".into(),
            Shape::Church => "Church".into(),
            Shape::Fun => "Fun".into(),
            Shape::Any => "Any".into(),
            Shape::Data(family) => format!("{:?}/{}", suits::arities(family), family.constructors.len()),
        };
        write!(formatter, "{shape} {:?}", self.rank())
    }
}

pub(super) struct Decision {
    pub set: SetId,
    /// There is one at least.
    pub choices: Vec<Choice>,
}

/// All that is demanded of one set.
struct Evidence<'a> {
    set: SetId,
    place: Site,
    uses: Vec<&'a Application>,
    members: Vec<&'a Look>,
    sets: &'a Sets,
}

/// A set that is applied comes first, since the paths that wait for it may decide the others.
pub(super) fn next_decision(demands: &[Demand], sets: &Sets, around: &mut Surroundings) -> Result<Decision, NotFound> {
    let is_use = |demand: &&Demand| matches!(demand.requirement, Requirement::Applied(_));
    let first = demands.iter().find(is_use).or(demands.first()).ok_or(NotFound::Clash(Site::NOWHERE))?;
    let mut evidence = Evidence { set: first.set, place: first.place, uses: Vec::new(), members: Vec::new(), sets };
    for demand in demands.iter().filter(|demand| sets.are_same(demand.set, first.set)) {
        match &demand.requirement {
            Requirement::Applied(application) => evidence.uses.push(application),
            Requirement::Holds(look) => evidence.members.push(look),
        }
    }
    Ok(Decision { set: first.set, choices: evidence.choices(around)? })
}

impl Evidence<'_> {
    fn choices(&self, around: &mut Surroundings) -> Result<Vec<Choice>, NotFound> {
        let mut choices = self.built_in(around);
        for index in 0..around.families.known.len() {
            choices.push(self.known(index, around));
        }
        if self.is_a_fold(around) && !choices.iter().any(|choice| choice.suits == Suits::Exactly) {
            return Err(NotFound::NoFamily(self.place));
        }
        let has_own = choices.iter().any(|choice| matches!(choice.shape, Shape::Data(_)) && choice.suits == Suits::Exactly);
        choices.extend(self.invented(has_own, around));
        choices.extend(self.with_numbers(&choices));
        for choice in &mut choices {
            if self.uses.iter().any(|application| is_expected(application, &choice.shape)) {
                (choice.suits, choice.is_attested) = (choice.suits.and(Suits::Exactly), true);
            }
        }
        choices.retain(|choice| choice.suits != Suits::Not);
        choices.sort_by_key(Choice::rank);
        let plausible = choices.first().map_or(Suits::Not, |first| first.suits).max(Suits::Possibly);
        let mut distinct: Vec<Choice> = Vec::new();
        for choice in choices {
            if distinct.iter().all(|other| other.shape != choice.shape) {
                let is_far_fetched = choice.suits > plausible && !self.is_a_fallback(&choice, &distinct);
                distinct.push(Choice { is_far_fetched, ..choice });
            }
        }
        if distinct.is_empty() { Err(NotFound::Clash(self.place)) } else { Ok(distinct) }
    }

    /// Whether it is what one of the `better` choices may turn out to be, once more is known.
    fn is_a_fallback(&self, choice: &Choice, better: &[Choice]) -> bool {
        let has_better = |is_wanted: &dyn Fn(&Shape) -> bool| better.iter().any(|other| !other.is_far_fetched && is_wanted(&other.shape));
        let is_on_pairs = |shape: &Shape| matches!(shape, Shape::Data(family) if suits::arities(family) == [2]);
        match &choice.shape {
            Shape::Any => true,
            Shape::Fun => self.uses.iter().all(|application| {
                application.written == 1 || matches!(application.arguments[0].outline, Outline::Input(_))
            }),
            Shape::Nat => has_better(&|shape| *shape == Shape::Church),
            Shape::Church => has_better(&|shape| *shape == Shape::Nat),
            Shape::Data(_) => !choice.is_strained() && is_on_pairs(&choice.shape) && has_better(&is_on_pairs),
        }
    }

    fn suits(&self, to_use: impl Fn(&Application) -> Suits, to_member: impl Fn(&Look) -> Suits) -> Suits {
        let all = self.uses.iter().map(|application| to_use(application)).chain(self.members.iter().map(|look| to_member(look)));
        all.fold(Suits::Possibly, Suits::and)
    }

    /// In their order where they suit equally.
    fn built_in(&self, around: &Surroundings) -> Vec<Choice> {
        let (sets, constants) = (self.sets, &around.families.constants);
        let is_among = |look: &Look, names: &mut dyn Iterator<Item = &crate::term::Definition>| match &look.source {
            Source::Named(own) | Source::Applied(own) => names.map(|name| name.fingerprint()).any(|name| name == own.fingerprint()),
            Source::Nowhere | Source::InPlace => false,
        };
        let is_church = |look: &Look| is_among(look, &mut constants.of_church()) && !is_among(look, &mut constants.booleans.iter().flatten());
        let is_a_result = sets.any(|kind| matches!(*kind, Kind::Fun(_, range) if sets.are_same(range, self.set)));
        let own_data = || around.families.known.iter().filter(|known| !known.is_runner_up).flat_map(|known| known.family.names());
        let boolean = self.suits(
            |application| suits::as_choice(application, is_a_result, sets),
            |look| match suits::as_member(look, &Family::booleans()) {
                Suits::Possibly if !is_church(look) && !is_among(look, &mut own_data()) => Suits::Exactly,
                other => other,
            },
        );
        let function = self.suits(
            |application| suits::as_call(application, sets),
            |look| match suits::branch(look, sets) {
                _ if is_church(look) => Suits::Strained,
                Branch::Handler(_) | Branch::Function(_) if matches!(look.outline, Outline::Function | Outline::Cell { arguments: 0, lambdas: 1, .. }) => Suits::Exactly,
                Branch::Handler(_) | Branch::Function(_) => Suits::Loosely,
                _ => Suits::Strained,
            },
        );
        let church = self.suits(
            |application| suits::as_iteration(application, sets),
            |look| match look.outline {
                _ if is_church(look) => Suits::Exactly,
                Outline::Numeral => Suits::Exactly,
                Outline::Cell { lambdas: 2, head: 1, arguments: 0, .. } | Outline::Boolean(false) | Outline::Unseen => Suits::Possibly,
                Outline::Cell { lambdas: 2, head: 0, arguments: 1, ref first } if **first == Outline::Unseen => Suits::Possibly,
                // By value `λf x. f (n f x)` cannot be looked into until `n` is known.
                Outline::Function if look.awaits == 2 => Suits::Possibly,
                Outline::Function | Outline::Number(_) | Outline::Cell { lambdas: 1, arguments: 0, .. } => Suits::Loosely,
                Outline::Input(set) if matches!(sets.kind(set), Kind::Nat) => Suits::Loosely,
                _ => Suits::Not,
            },
        );
        let number = self.suits(
            |application| suits::as_iteration(application, sets).and(Suits::Loosely),
            |look| if matches!(look.outline, Outline::Number(_)) { Suits::Exactly } else { Suits::Not },
        );
        // A handler in the subject's own text makes a case analysis. Numerals are taken apart by helpers.
        let is_iterated = self.uses.iter().all(|application| application.helper.is_some());
        let of_church = match around.distance(constants.of_church()) {
            Some(distance) if is_iterated => Standing::Built(distance),
            _ if constants.counts_with_church => Standing::Church,
            _ => Standing::RunnerUp,
        };
        let mut choices = vec![
            Choice::new(Shape::Data(Family::booleans()), boolean, Standing::BuiltIn),
            Choice::new(Shape::Fun, function, Standing::BuiltIn),
            Choice::new(Shape::Church, church, of_church),
            Choice::new(Shape::Nat, number, if self.members.is_empty() { Standing::Invented } else { Standing::BuiltIn }),
            Choice::new(Shape::Any, self.suits(|_| Suits::Not, |_| Suits::Strained), Standing::Built(0)),
        ];
        // A choice between two things is a function of them too, so the wider set comes first where nothing speaks for it.
        if boolean != Suits::Exactly {
            choices.swap(0, 1);
        }
        choices
    }

    fn as_data(&self, family: &Family) -> Suits {
        let arities = suits::arities(family);
        self.suits(|application| suits::as_case_analysis(application, &arities, self.sets), |look| suits::as_member(look, family))
    }

    fn known(&self, index: usize, around: &mut Surroundings) -> Choice {
        let families = around.families;
        let Known { ref family, encoding, is_prelude, is_runner_up, .. } = families.known[index];
        let mut choice = Choice::new(Shape::Data(family.clone()), self.as_data(family), Standing::Own);
        let mut given_to = self.uses.iter().flat_map(|application| &application.given_to);
        let distance = around.distance(family.names());
        if encoding == Encoding::Cells {
            let is_tested = choice.suits != Suits::Not && given_to.any(|helper| around.is_test_for(helper, index));
            let is_tagged = |look: &&Look| matches!(&look.outline, Outline::Cell { first, .. } if !matches!(**first, Outline::Unseen | Outline::Input(_)));
            let is_built = self.uses.is_empty() && distance.is_some() && self.members.iter().all(is_tagged) && is_tagged_union(family);
            choice.is_attested = is_tested || is_built;
            choice.standing = Standing::Cells;
            if is_tested && choice.suits <= Suits::Loosely {
                choice.suits = Suits::Exactly;
            }
        } else {
            let is_named = |look: &&Look| matches!(&look.source, Source::Named(name) | Source::Applied(name) if family.names().any(|own| own.fingerprint() == name.fingerprint()));
            let is_for_prelude = is_prelude && (around.is_in_the_prelude() || given_to.next().is_some_and(|helper| families.is_prelude(helper) && !helper.is_recursive()));
            choice.is_attested = self.members.iter().any(is_named) && family.constructors.len() > 1;
            choice.standing = match distance {
                _ if is_for_prelude && choice.suits == Suits::Exactly => Standing::Built(0),
                Some(distance) if choice.suits == Suits::Exactly || self.uses.is_empty() => Standing::Built(distance),
                _ if is_prelude => Standing::Prelude,
                _ => Standing::Own,
            };
        }
        if is_runner_up {
            (choice.standing, choice.is_attested) = (Standing::RunnerUp, choice.is_attested && encoding == Encoding::Cells);
        }
        choice
    }

    /// Whether some use suits a constructor of the file that is its own fold.
    fn is_a_fold(&self, around: &Surroundings) -> bool {
        self.uses.iter().any(|application| {
            around.families.folds.iter().any(|fold| {
                let handler = application.arguments.get(fold.index).map(|look| suits::branch(look, self.sets));
                application.arguments.len() >= fold.handlers
                    && matches!(handler, Some(Branch::Handler(lambdas) | Branch::Function(lambdas)) if lambdas == fold.arguments)
            })
        })
    }

    /// Scott data is invented only where the file has none that suits, or that takes about as many handlers.
    fn invented(&self, has_own: bool, around: &Surroundings) -> Vec<Choice> {
        let mut families = Vec::new();
        for application in self.uses.iter().filter(|_| !has_own) {
            let is_similar = |known: &Known| {
                let handlers = known.family.constructors.len();
                let is_whole = known.family.names().count() == handlers;
                is_whole && !known.is_prelude && handlers > 2 && handlers.abs_diff(application.written) <= 1
            };
            if application.written == 1 || !around.families.known.iter().any(is_similar) {
                families.extend(invented::from_handlers(application, self.sets, around));
            }
        }
        for look in self.members.iter().filter(|_| !has_own) {
            if let Outline::Cell { lambdas: 1, arguments: fields @ 2.., .. } = look.outline {
                families.push(invented::scott(&[fields], around));
            }
        }
        let choice = |family: Arc<Family>| Choice::new(Shape::Data(family.clone()), self.as_data(&family).and(Suits::Loosely), Standing::Invented);
        let mut choices: Vec<Choice> = families.into_iter().map(choice).collect();
        let list = invented::pairs_ending_in_false(around);
        let as_list = |application: &Application| match (application.written, suits::branch(&application.arguments[0], self.sets)) {
            (2, Branch::Handler(lambdas)) if lambdas == 3 || application.arguments[0].head >= Some(3) => Suits::Exactly,
            _ => suits::as_case_analysis(application, &[2], self.sets).and(Suits::Loosely),
        };
        let suits = self.suits(as_list, |look| suits::as_member(look, &list));
        choices.push(Choice::new(Shape::Data(list), suits, Standing::RunnerUp));
        if self.as_data(&invented::scott(&[2], around)) == Suits::Exactly {
            choices.extend(invented::tagged_pairs(around).into_iter().map(choice));
        }
        choices
    }

    /// Some files write `0` for their own zero. A result may then be their data, or else one of those numbers.
    fn with_numbers(&self, choices: &[Choice]) -> Vec<Choice> {
        let mut numbers = Vec::new();
        for look in &self.members {
            if let Outline::Number(Some(number)) = look.outline {
                numbers.push(number);
            }
        }
        numbers.sort_unstable();
        numbers.dedup();
        let mut wider = Vec::new();
        for choice in choices.iter().filter(|_| !numbers.is_empty()) {
            if let Shape::Data(family) = &choice.shape
                && family.constructors.len() > 1
                && family.constructors.iter().any(|constructor| constructor.fields > 0)
            {
                let family = Arc::new(family.with_numbers(&numbers));
                let suits = self.as_data(&family).and(Suits::Loosely);
                wider.push(Choice { shape: Shape::Data(family), suits, ..choice.clone() });
            }
        }
        wider
    }
}

fn is_tagged_union(family: &Family) -> bool {
    family.constructors.iter().all(|constructor| constructor.form.start() == Some((1, 0)))
}

/// In `λf x. m f (n f x)`, `m` is applied to the variables of what must be a numeral. So it is one too.
fn is_expected(application: &Application, shape: &Shape) -> bool {
    application.arguments.iter().any(|look| look.outline == Outline::Variable)
        && match (&application.expected, shape) {
            (Some(Kind::Church), Shape::Church) => true,
            (Some(Kind::Data(expected, _)), Shape::Data(family)) => expected == family,
            _ => false,
        }
}
