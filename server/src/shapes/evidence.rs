//! All that is demanded of one undecided set, and the choices that follow from it.

use std::sync::Arc;

use super::choices::{Choice, Shape, Standing};
use super::families::{Encoding, Families, Known};
use super::invented;
use super::members::Member;
use super::rules::NotFound;
use super::suits::{self, Branch, Suits, Use};
use super::surroundings::Surroundings;
use crate::symbolic::{Demand, Family, Kind, Outline, Requirement, SetId, Sets, Source};
use crate::term::Site;

pub(super) struct Evidence<'a> {
    place: Site,
    uses: Vec<Use<'a>>,
    members: Vec<Member<'a>>,
    /// It is a field of some data.
    is_a_field: bool,
    /// It is what a function gives.
    is_a_result: bool,
    /// The data whose last field it is, with the family of that.
    whole: Option<(SetId, Arc<Family>)>,
    families: &'a Families,
}

impl<'a> Evidence<'a> {
    pub fn new(first: &Demand, demands: &'a [Demand], sets: &Sets, families: &'a Families) -> Evidence<'a> {
        let is_a_field = sets.any(
            |kind| matches!(kind, Kind::Data(_, fields) if fields.iter().any(|&field| sets.are_same(field, first.set))),
        );
        let is_a_result = sets.any(|kind| matches!(*kind, Kind::Fun(_, range) if sets.are_same(range, first.set)));
        let whole = sets.ending_in(first.set);
        let mut evidence = Evidence {
            place: first.place,
            uses: Vec::new(),
            members: Vec::new(),
            is_a_field,
            is_a_result,
            whole,
            families,
        };
        for demand in demands.iter().filter(|demand| sets.are_same(demand.set, first.set)) {
            match &demand.requirement {
                Requirement::Applied(application) => evidence.uses.push(Use::new(application, sets, families)),
                Requirement::Holds(look) => evidence.members.push(Member::new(look, sets, families)),
            }
        }
        evidence
    }

    /// The likeliest first. There is one at least.
    pub fn choices(&self, around: &mut Surroundings) -> Result<Vec<Choice>, NotFound> {
        let mut choices = self.built_in(around);
        for index in 0..self.families.known.len() {
            if around.is_lazy || self.families.known[index].family.fold_handlers.is_none() {
                choices.push(self.known(index, around));
            }
        }
        let is_exact = |choice: &&Choice| choice.suits == Suits::Exactly;
        let is_a_fold =
            |choice: &Choice| matches!(&choice.shape, Shape::Data(family) if family.fold_handlers.is_some());
        let is_given_a_fold = self.is_given_a_fold();
        choices.retain(|choice| !is_given_a_fold || is_a_fold(choice));
        if (is_given_a_fold || self.is_a_fold()) && !choices.iter().any(|choice| is_exact(&choice)) {
            return Err(NotFound::NoFamily(self.place));
        }
        if !choices.iter().filter(is_exact).any(|choice| matches!(choice.shape, Shape::Data(_))) {
            choices.extend(self.unnamed_scott_data());
        }
        choices.extend(self.unnamed_pairs(around));
        choices.extend(self.with_numbers(&choices));
        for choice in &mut choices {
            if self.uses.iter().any(|used| is_expected(used, &choice.shape)) {
                (choice.suits, choice.is_attested) = (choice.suits.min(Suits::Possibly).and(Suits::Exactly), true);
            }
        }
        choices.retain(|choice| choice.suits != Suits::Not);
        choices.sort_by_key(Choice::rank);
        let mut distinct: Vec<Choice> = Vec::new();
        for choice in choices {
            if distinct.iter().all(|other| other.shape != choice.shape) {
                let is_worse = distinct.first().is_some_and(|first| choice.suits > first.suits);
                let is_far_fetched = is_worse && !self.is_a_fallback(&choice, &distinct);
                distinct.push(Choice { is_far_fetched, ..choice });
            }
        }
        // The rest of `[1, 2, 3]` is the same list again, and no list of a kind of its own.
        if let (Some((whole, family)), Some(first), true) = (&self.whole, distinct.first(), self.uses.is_empty())
            && matches!(&first.shape, Shape::Data(own) if own == family && own.is_named_as(family))
        {
            distinct.insert(0, Choice { shape: Shape::Whole(*whole), standing: Standing::BuiltIn, ..first.clone() });
        }
        if distinct.is_empty() { Err(NotFound::Clash(self.place)) } else { Ok(distinct) }
    }

    /// Whether it is what one of the `better` choices may turn out to be, once more is known.
    fn is_a_fallback(&self, choice: &Choice, better: &[Choice]) -> bool {
        let follows =
            |is_kin: &dyn Fn(&Shape) -> bool| better.iter().any(|other| !other.is_far_fetched && is_kin(&other.shape));
        let is_on_pairs = |shape: &Shape| matches!(shape, Shape::Data(family) if suits::arities(family) == [2]);
        let is_possible = choice.suits == Suits::Possibly;
        match &choice.shape {
            Shape::Any | Shape::Whole(_) => true,
            Shape::Fun => {
                self.uses.iter().all(|used| matches!(used.written(), [_] | [Branch::Undecided | Branch::Value, ..]))
            }
            Shape::Nat => follows(&|shape| *shape == Shape::Church),
            Shape::Church => is_possible || follows(&|shape| *shape == Shape::Nat),
            Shape::Data(_) if is_on_pairs(&choice.shape) => !choice.is_strained() && follows(&is_on_pairs),
            Shape::Data(family) if *family == Family::booleans() => is_possible,
            Shape::Data(_) => {
                is_possible
                    && self
                        .uses
                        .iter()
                        .all(|used| used.branches.iter().any(|&it| it.is_function() || it == Branch::Unseen))
            }
        }
    }

    fn suits(&self, to_use: impl Fn(&Use) -> Suits, to_member: impl Fn(&Member) -> Suits) -> Suits {
        self.uses.iter().map(to_use).chain(self.members.iter().map(to_member)).fold(Suits::Possibly, Suits::and)
    }

    fn as_data(&self, family: &Family) -> Suits {
        let arities = suits::arities(family);
        self.suits(|used| used.as_case_analysis(&arities), |member| member.in_family(family))
    }

    /// In their order where they rank equally.
    fn built_in(&self, around: &Surroundings) -> Vec<Choice> {
        let boolean = self.suits(|used| used.as_choice(self.is_a_result), |member| member.in_booleans(self.families));
        // Data seldom holds functions, so `x a b` with nothing seen of `a` and `b` does not speak for one.
        let as_call = |used: &Use| match used.written() {
            [Branch::Unseen, Branch::Unseen] if self.is_a_field => used.as_call().max(Suits::Possibly),
            _ => used.as_call(),
        };
        let function = self.suits(as_call, |member| member.in_functions());
        let numeral = self.suits(|used| used.as_iteration(), |member| member.in_numerals());
        let number = self.suits(|used| used.as_iteration().and(Suits::Loosely), |member| member.in_numbers());
        // A handler in the subject's own text makes a case analysis. Numerals are taken apart by helpers.
        let is_iterated = self.uses.iter().all(|used| used.application.helper.is_some());
        let of_numerals = match around.distance(self.families.constants.of_church()) {
            Some(distance) if is_iterated => Standing::Built(distance),
            _ if self.families.constants.counts_with_church => Standing::Church,
            _ => Standing::RunnerUp,
        };
        let mut choices = vec![
            Choice::new(Shape::Fun, function, Standing::BuiltIn),
            Choice::new(Shape::Data(Family::booleans()), boolean, Standing::BuiltIn),
            Choice::new(Shape::Church, numeral, of_numerals),
            Choice::new(
                Shape::Nat,
                number,
                if self.members.is_empty() { Standing::Invented } else { Standing::BuiltIn },
            ),
            Choice::new(Shape::Any, self.suits(|_| Suits::Not, |_| Suits::Strained), Standing::Built(0)),
        ];
        // A choice between two things is a function of them too. The wider set comes first, unless the text is a choice.
        if boolean == Suits::Exactly {
            choices.swap(0, 1);
        }
        choices
    }

    fn known(&self, index: usize, around: &mut Surroundings) -> Choice {
        let Known { ref family, encoding, is_prelude, is_runner_up, .. } = self.families.known[index];
        let mut choice = Choice::new(Shape::Data(family.clone()), self.as_data(family), Standing::Cells);
        let distance = around.distance(family.names());
        match encoding {
            Encoding::Cells => {
                let parts = suits::arities(family).first().copied().unwrap_or(0);
                let tests = self.uses.iter().filter(|used| used.takes_a_cell_apart(parts));
                let mut helpers = tests.flat_map(|used| &used.application.given_to);
                let is_tested =
                    choice.suits <= Suits::Loosely && helpers.any(|helper| around.is_test_for(helper, index));
                let is_tagged = family.constructors.iter().all(|constructor| constructor.form.start() == Some((1, 0)));
                let is_built = is_tagged && distance.is_some() && self.uses.is_empty();
                choice.is_attested = is_tested || (is_built && self.members.iter().all(Member::has_a_tag));
                if is_tested {
                    choice.suits = Suits::Exactly;
                }
            }
            Encoding::Scott => {
                let mut first_helpers = self.uses.iter().filter_map(|used| used.application.given_to.first());
                let is_for_prelude = around.is_in_the_prelude()
                    || first_helpers.any(|helper| self.families.is_prelude(helper) && !helper.is_recursive());
                let is_picked = choice.suits == Suits::Possibly
                    && self.uses.iter().any(|used| used.picks_one_of(family.constructors.len()));
                if is_picked {
                    choice.suits = Suits::Exactly;
                }
                let is_plain = self.uses.is_empty()
                    || (choice.suits == Suits::Exactly && !self.uses.iter().all(Use::passes_a_constant));
                let is_named = self.members.iter().any(|member| member.is_built_with(family.names()));
                choice.is_attested = (is_named || is_picked) && family.constructors.len() > 1 && !is_runner_up;
                choice.standing = match distance {
                    _ if is_prelude && is_for_prelude && is_plain => Standing::Built(0),
                    Some(distance) if is_plain => Standing::Built(distance),
                    _ if is_prelude => Standing::Prelude,
                    _ => Standing::Own,
                };
            }
        }
        if is_runner_up {
            choice.standing = Standing::RunnerUp;
        }
        choice
    }

    /// Whether some use suits a constructor of the file that is its own fold.
    fn is_a_fold(&self) -> bool {
        self.uses.iter().any(|used| {
            self.families.folds.iter().any(|fold| {
                used.branches.len() >= fold.handlers
                    && [Branch::Handler(fold.arguments), Branch::Function(fold.arguments)]
                        .contains(&used.branches[fold.index])
            })
        })
    }

    /// `append a b = a cons b` folds `a` with the constructor of its own kind.
    fn is_given_a_fold(&self) -> bool {
        self.uses.iter().any(|used| {
            self.families.folds.iter().any(|fold| {
                let handler =
                    used.application.arguments.get(fold.index).filter(|_| used.written().len() == fold.handlers);
                handler
                    .is_some_and(|look| matches!(&look.source, Source::Named(name) if name.fingerprint() == fold.name))
            })
        })
    }

    fn invented(&self, family: Arc<Family>) -> Choice {
        let suits = self.as_data(&family).and(Suits::Loosely);
        Choice::new(Shape::Data(family), suits, Standing::Invented)
    }

    fn unnamed_scott_data(&self) -> Vec<Choice> {
        let mut families: Vec<_> =
            self.uses.iter().filter_map(|used| invented::from_handlers(used, self.families)).collect();
        for member in &self.members {
            if let Outline::Cell { lambdas: 1, arguments: fields @ 2.., .. } = member.look.outline {
                families.push(invented::scott(&[fields], self.families));
            }
        }
        families.into_iter().map(|family| self.invented(family)).collect()
    }

    fn unnamed_pairs(&self, around: &Surroundings) -> Vec<Choice> {
        let list = invented::pairs_ending_in_false(self.families);
        let as_list = |used: &Use| {
            if used.swallows_a_default() { Suits::Exactly } else { used.as_case_analysis(&[2]).and(Suits::Loosely) }
        };
        let suits = self.suits(as_list, |member| member.in_family(&list));
        // Pairs that go on for ever are a stream, unless something shows an end.
        let has_an_end = self.families.constants.end_of_pairs.is_some()
            || self.uses.iter().any(Use::swallows_a_default)
            || self.members.iter().any(|member| matches!(member.look.outline, Outline::Cell { arguments: 0, .. }));
        let mut choices =
            vec![Choice::new(Shape::Data(list), if has_an_end { suits } else { Suits::Not }, Standing::RunnerUp)];
        if self.as_data(&invented::scott(&[2], self.families)) == Suits::Exactly {
            choices.extend(invented::tagged_pairs(around).into_iter().map(|family| self.invented(family)));
        }
        choices
    }

    /// Some files write `0` for their own zero. A result may then be their data, or else one of those numbers.
    fn with_numbers(&self, choices: &[Choice]) -> Vec<Choice> {
        let mut numbers = Vec::new();
        for member in &self.members {
            if let Outline::Number(Some(number)) = member.look.outline {
                numbers.push(number);
            }
        }
        numbers.sort_unstable();
        numbers.dedup();
        let mut wider = Vec::new();
        for choice in choices.iter().filter(|_| !numbers.is_empty()) {
            if let Shape::Data(family) = &choice.shape
                && family.fold_handlers.is_none()
                && family.constructors.len() > 1
                && family.constructors.iter().any(|constructor| constructor.fields > 0)
            {
                let Choice { shape, suits, .. } = self.invented(family.with_numbers(&numbers).into());
                wider.push(Choice { shape, suits, ..choice.clone() });
            }
        }
        wider
    }
}

/// In `λf x. m f (n f x)`, `m` is applied to the variables of what must be a numeral. So it is one too.
fn is_expected(used: &Use, shape: &Shape) -> bool {
    used.application.arguments.iter().any(|look| look.outline == Outline::Variable)
        && match (&used.application.expected, shape) {
            (Some(Kind::Church), Shape::Church) => true,
            (Some(Kind::Data(expected, _)), Shape::Data(family)) => expected == family,
            _ => false,
        }
}
