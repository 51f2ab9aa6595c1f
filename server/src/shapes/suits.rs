//! How well one kind of set suits the way in which a member is applied.

use super::families::Families;
use crate::symbolic::{Application, Family, Kind, Look, Outline, Sets, Source};
use crate::term::{Definition, Term};

/// The best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Suits {
    /// Something speaks for it, and nothing against it.
    Exactly,
    /// Nothing speaks for it or against it.
    Possibly,
    /// People seldom write that, as with a handler that has more λs than it gets fields.
    Loosely,
    /// It can be run, but is hardly what was meant, as with a list that is given one handler.
    Strained,
    Not,
}

impl Suits {
    /// For two demands together. What speaks against a set outweighs what speaks for it.
    pub fn and(self, other: Suits) -> Suits {
        if self.max(other) > Suits::Possibly { self.max(other) } else { self.min(other) }
    }
}

/// What an argument is, as a branch of a case analysis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Branch {
    /// So many λs, written in place.
    Handler(usize),
    /// A named function, or a part of a call of one. It seems to take so many arguments.
    Function(usize),
    /// `λa b. a` by its name. It is a constant, or picks one of so many fields.
    Selector(usize),
    /// A constructor with its fields, a numeral, or a number that is written out.
    Constant,
    /// An input that is data, or a number that is computed.
    Value,
    /// An input about which nothing is known.
    Undecided,
    Unseen,
}

impl Branch {
    pub fn of(look: &Look, sets: &Sets, families: &Families) -> Branch {
        match (&look.outline, &look.source) {
            (_, Source::InPlace) => Branch::Handler(look.awaits),
            (Outline::Function | Outline::Cell { lambdas: 1, arguments: 0, .. }, _) => Branch::Function(look.awaits),
            // `T f` is a function of one field as often as it is a tuple of one.
            (Outline::Cell { lambdas: 1, arguments: 1, .. }, Source::Applied(_)) => Branch::Function(1),
            // `PRED = λn f x. n …` starts as data does.
            (Outline::Cell { arguments: 1.., .. }, Source::Named(name)) if !families.is_constant(name) => {
                Branch::Function(look.awaits)
            }
            // `K FALSE` and `λx. FALSE` ignore one field.
            (&Outline::Cell { lambdas, .. }, Source::Named(name))
                if look.awaits < lambdas && lambdas > 2 && !families.is_constant(name) =>
            {
                Branch::Function(look.awaits)
            }
            (&Outline::Cell { lambdas, .. }, Source::Applied(_)) if look.awaits < lambdas => {
                Branch::Function(look.awaits)
            }
            (&Outline::Cell { lambdas, arguments: 0, .. }, _) => Branch::Selector(lambdas),
            (Outline::Boolean(_), _) => Branch::Selector(2),
            (Outline::Cell { .. } | Outline::Numeral | Outline::Number(Some(_)), _) => Branch::Constant,
            (Outline::Number(None), _) => Branch::Value,
            (&Outline::Input(set), _) => match *sets.kind(set) {
                Kind::Undecided | Kind::Any => Branch::Undecided,
                Kind::Fun(..) => Branch::Function(1),
                Kind::Nat | Kind::Church | Kind::Data(..) => Branch::Value,
            },
            (Outline::Unseen | Outline::Variable, _) => Branch::Unseen,
        }
    }

    pub fn is_function(self) -> bool {
        matches!(self, Branch::Handler(_) | Branch::Function(_))
    }
}

/// How many arguments each handler gets, if the family is in Scott's encoding; else those of its widest cell.
pub(super) fn arities(family: &Family) -> Vec<usize> {
    let widest = family.constructors.iter().max_by_key(|constructor| constructor.fields);
    let Some((handlers, _)) = widest.and_then(|constructor| constructor.form.start()) else { return Vec::new() };
    let mut arities = vec![0; handlers];
    for constructor in &family.constructors {
        if let Some((_, index)) = constructor.form.start().filter(|&(own, _)| own == handlers) {
            arities[index] = constructor.form.under_lambdas().1.head().1.max(arities[index]);
        }
    }
    arities
}

/// One application of a member, with what each of its arguments is.
pub(super) struct Use<'a> {
    pub application: &'a Application,
    pub branches: Vec<Branch>,
}

impl<'a> Use<'a> {
    pub fn new(application: &'a Application, sets: &Sets, families: &Families) -> Use<'a> {
        Use {
            application,
            branches: application.arguments.iter().map(|look| Branch::of(look, sets, families)).collect(),
        }
    }

    /// Those that stand in the application itself.
    pub fn written(&self) -> &[Branch] {
        &self.branches[..self.application.written]
    }

    /// For a case analysis whose handlers get so many fields.
    ///
    /// Each handler may have as many λs more as there are arguments after the handlers: `l (λ_. z) (λh t _. …) I`.
    pub fn as_case_analysis(&self, arities: &[usize]) -> Suits {
        let plain = self.as_handlers(arities, 0);
        match self.application.written.checked_sub(arities.len()) {
            // `f x` is a call, though a tuple would take a function `x` too.
            Some(0) if arities.len() == 1 && plain == Suits::Possibly => Suits::Loosely,
            Some(0) => plain,
            Some(extra) => match self.as_handlers(arities, extra) {
                // A tuple is seldom given more than its handler.
                Suits::Exactly if arities.len() > 1 => Suits::Exactly,
                with_extra => with_extra.min(plain).and(Suits::Loosely),
            },
            None if self.branches.len() >= arities.len() => plain.max(Suits::Possibly),
            None => plain.and(Suits::Strained),
        }
    }

    /// It is exact only if each λ that is written in place gets an argument.
    fn as_handlers(&self, arities: &[usize], extra: usize) -> Suits {
        let (mut suits, mut is_exact) = (Suits::Possibly, true);
        for (index, &fields) in arities.iter().enumerate().take(self.branches.len()) {
            let own = self.as_handler(index, fields + extra, arities.len());
            is_exact &= own == Suits::Exactly || !matches!(self.branches[index], Branch::Handler(_));
            suits = suits.and(own);
        }
        if is_exact { suits } else { suits.max(Suits::Possibly) }
    }

    fn as_handler(&self, index: usize, given: usize, handlers: usize) -> Suits {
        let look = &self.application.arguments[index];
        match self.branches[index] {
            Branch::Handler(lambdas) | Branch::Function(lambdas) if lambdas == given => Suits::Exactly,
            Branch::Handler(_) if look.head.is_some_and(|head| head >= given) && handlers > 1 => Suits::Possibly,
            Branch::Handler(lambdas) if lambdas > given => Suits::Loosely,
            Branch::Handler(_) if look.takes >= given => Suits::Possibly,
            Branch::Handler(_) => Suits::Strained,
            Branch::Selector(lambdas) if lambdas == given && handlers == 1 => Suits::Exactly,
            Branch::Selector(lambdas) if lambdas == given => Suits::Loosely,
            Branch::Selector(_) | Branch::Constant | Branch::Value if given > 0 => Suits::Strained,
            _ => Suits::Possibly,
        }
    }

    /// Whether it picks one of so many things, more than two: `order LESS EQUAL MORE`. A function would be given inputs.
    pub fn picks_one_of(&self, count: usize) -> bool {
        let written = self.written();
        count > 2
            && written.len() == count
            && written[0] != Branch::Value
            && !written.iter().any(|&it| it == Branch::Undecided || it.is_function())
    }

    /// Whether it is `k FALSE` in the subject's own text, which is a call sooner than the second part of a pair.
    pub fn passes_a_constant(&self) -> bool {
        self.application.helper.is_none() && matches!(self.written(), [Branch::Selector(_)])
    }

    /// Whether its first argument is made for a cell with so many parts. A test may give it more λs than that.
    pub fn takes_a_cell_apart(&self, parts: usize) -> bool {
        match self.branches[0] {
            Branch::Handler(lambdas) => lambdas >= parts,
            Branch::Selector(lambdas) => lambdas == parts,
            // As with `K (K FALSE)`.
            Branch::Function(awaits) => awaits == parts || self.application.written == 1,
            Branch::Constant | Branch::Value | Branch::Undecided | Branch::Unseen => false,
        }
    }

    /// Whether it is `l (λh t _. …) z`, where the last λ swallows `z`.
    pub fn swallows_a_default(&self) -> bool {
        let is_handler = match self.branches[0] {
            Branch::Handler(lambdas) => lambdas == 3 || self.application.arguments[0].head >= Some(3),
            Branch::Function(awaits) => awaits == 3 && matches!(self.application.arguments[0].source, Source::Nowhere),
            _ => false,
        };
        is_handler && self.application.written == 2
    }

    /// `is_a_result` says that the set is what a function argument gives, as in `p h yes no`.
    pub fn as_choice(&self, is_a_result: bool) -> Suits {
        let suits = self.as_case_analysis(&[0, 0]);
        let [first, second, ..] = self.branches[..] else { return suits };
        // `n ZERO I` is a predecessor, and `l nil (λ_ t. t)` a tail.
        if self.application.written == 2 && (first.is_function() || second.is_function()) {
            return suits.and(if is_a_result { Suits::Possibly } else { Suits::Loosely });
        }
        let is_evident = matches!(first, Branch::Selector(_) | Branch::Constant)
            || second == Branch::Selector(2)
            || self.application.helper.as_ref().is_some_and(is_conditional)
            || (is_a_result && first != Branch::Undecided && second != Branch::Undecided);
        if is_evident && self.application.written > 1 { suits.and(Suits::Exactly) } else { suits }
    }

    /// A Church numeral repeats a function of one argument, whatever the number of λs that a named one has.
    pub fn as_iteration(&self) -> Suits {
        let suits = self.as_case_analysis(&[1, 0]);
        match self.branches[..] {
            [Branch::Function(_), _, ..] => Suits::Exactly.and(self.as_handler(1, 0, 2)),
            [Branch::Function(_) | Branch::Handler(_), ..] => suits.min(Suits::Loosely),
            // The `m` of `λf. m (n f)`.
            [Branch::Unseen] if self.application.expected == Some(Kind::Church) => Suits::Possibly,
            _ => suits,
        }
    }

    /// A function that is handed a function is Scott data in disguise.
    pub fn as_call(&self) -> Suits {
        let outline = &self.application.arguments[0].outline;
        match self.written() {
            _ if *outline == Outline::Variable => Suits::Strained,
            // `λx. x` is the usual dummy.
            [_] if matches!(outline, Outline::Cell { lambdas: 1, arguments: 0, .. }) => Suits::Exactly,
            [first, ..] if first.is_function() => Suits::Strained,
            all if all.iter().any(|branch| branch.is_function()) => Suits::Loosely,
            // In a helper that is `FST`; in the subject's own text it is a continuation.
            [Branch::Selector(_), ..] if self.application.helper.is_some() => Suits::Loosely,
            _ => Suits::Exactly,
        }
    }
}

/// Whether it is `λc a b. c a b`, or applies a parameter to itself, as `λp q. p q p` does.
fn is_conditional(helper: &Definition) -> bool {
    let body = helper.body();
    let Some(mut term) = body.root() else { return false };
    while let Term::Lambda(_, inner) = body[term] {
        term = inner;
    }
    let (head, arguments) = body.spine(term);
    let [yes, no] = arguments[..] else { return false };
    let parameters: Vec<Term> = body.parameters().into_iter().map(Term::Variable).collect();
    parameters == [head, yes, no].map(|part| body[part].clone()) || body[yes] == body[head] || body[no] == body[head]
}
