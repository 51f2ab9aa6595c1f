//! Whether an expectation holds, and what is wrong with a step, in words.

use super::divergence::never_finishes;
use super::judgement::judgement;
use super::markup::clipped;
use super::naming::{Naming, excerpt, title};
use super::print;
use super::stuck::stuck_reason;
use super::values::evaluated_value;
use crate::budget::Budget;
use crate::claims::{Evaluation, Flaw, NormalForm, Relation, Rule, Ruling, Shown, Unsettled};
use crate::prove::Finding;
use crate::resolve::EntityId;
use crate::syntax::Claim;
use crate::term::{Order, Style, Tree, TreeNode, TreeNodeId};
use crate::workspace::Snapshot;

const VALUE_WIDTH: usize = 160;
const LABEL_WIDTH: usize = 28;
/// For running the subject of a failed expectation again.
const VALUE_STEPS: u64 = 400_000;

/// `Holds` and `Fails` are proofs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Holds,
    Undecided,
    Fails,
}

impl Standing {
    pub fn name(self) -> &'static str {
        match self {
            Standing::Holds => "holds",
            Standing::Undecided => "undecided",
            Standing::Fails => "fails",
        }
    }
}

/// What is said of a claim that does not hold.
pub(crate) struct Objection {
    pub claim: Claim,
    pub standing: Standing,
    pub summary: String,
    pub detail: Option<String>,
    pub help: Option<&'static str>,
}

impl Objection {
    pub fn message(&self) -> String {
        let detail = self.detail.as_ref().map(|detail| format!(": {detail}")).unwrap_or_default();
        let help = self.help.map(|help| format!(". {help}")).unwrap_or_default();
        format!("{}{detail}{help}", self.summary)
    }
}

/// That of an expectation, or the worst of a reduction's steps. `None` for any other item, while the work is under way,
/// and for a test that waits for a submission.
pub(crate) fn standing(snapshot: &Snapshot, id: EntityId) -> Option<Standing> {
    let entity = snapshot.entity(id);
    if (entity.claims().is_empty() && entity.label().is_none()) || snapshot.resolution.awaited_by(id).is_some() {
        return None;
    }
    if entity.definition.is_none() {
        return Some(Standing::Undecided);
    }
    Some(match snapshot.ruling(id)? {
        None => Standing::Undecided,
        Some(Ruling::Expectation(evaluation)) => match (entity.item.spelling(entity.expectation()?.sign), evaluation) {
            (_, Evaluation::Incomparable(..) | Evaluation::Undecided(_)) => Standing::Undecided,
            ("is", Evaluation::AsExpected)
            | ("terminates", Evaluation::Terminates(_) | Evaluation::Stuck(..))
            | ("diverges", Evaluation::Diverges) => Standing::Holds,
            _ => Standing::Fails,
        },
        Some(Ruling::Steps(rulings)) => {
            rulings.flaws.iter().map(|(_, flaw)| standing_of(flaw)).max().unwrap_or(Standing::Holds)
        }
    })
}

fn standing_of(flaw: &Flaw) -> Standing {
    if matches!(flaw, Flaw::Undecided(_)) { Standing::Undecided } else { Standing::Fails }
}

/// The name of a reduction, for a reader.
pub(crate) fn label_of(snapshot: &Snapshot, id: EntityId) -> Option<String> {
    let entity = snapshot.entity(id);
    Some(clipped(entity.item.spelling(entity.label()?), LABEL_WIDTH))
}

/// Whether an `eval`, whose steps are right, stops before the normal form.
pub(crate) fn is_unfinished(snapshot: &Snapshot, id: EntityId) -> bool {
    matches!(snapshot.ruling(id), Some(Some(Ruling::Steps(rulings))) if rulings.is_unfinished)
}

/// The result of an expectation or of a reduction, in words.
pub(crate) fn standing_sentence(snapshot: &Snapshot, id: EntityId) -> Option<String> {
    Some(match (label_of(snapshot, id), standing(snapshot, id)?) {
        (None, Standing::Holds) => "This expectation holds.".into(),
        (None, Standing::Undecided) => "This expectation cannot be decided.".into(),
        (None, Standing::Fails) => "This expectation fails.".into(),
        (Some(label), Standing::Holds) if is_unfinished(snapshot, id) => {
            format!("No step is false. The reduction `{label}` holds, but it stops before the normal form.")
        }
        (Some(label), Standing::Holds) => format!("Each step is right. The reduction `{label}` holds."),
        (Some(label), Standing::Undecided) => {
            format!("Not every step could be checked. The reduction `{label}` is undecided.")
        }
        (Some(label), Standing::Fails) => format!("A step is false. The reduction `{label}` fails."),
    })
}

fn quoted(naming: Naming, tree: &Tree) -> String {
    format!("`{}`", clipped(&print::value(naming, tree), VALUE_WIDTH))
}

/// The value of the subject in the program's own words, which a ruling does not know. `plain` is the ruling's.
fn own_value(naming: Naming, plain: &Tree) -> String {
    let (order, budget) = (naming.snapshot.options.order, &mut Budget::new(VALUE_STEPS));
    let subject = naming.snapshot.entity(naming.subject).definition.as_ref();
    let is_literal = matches!(plain[plain.root()], TreeNode::Number(_));
    match subject
        .filter(|_| !is_literal)
        .and_then(|subject| evaluated_value(naming, subject, order, Style::Exact, budget))
    {
        Some(value) => format!("`{}`", clipped(&value.text, VALUE_WIDTH)),
        None => quoted(naming, plain),
    }
}

/// `None` if it holds, or is not yet ruled on.
pub(crate) fn failed_expectation(snapshot: &Snapshot, id: EntityId) -> Option<Objection> {
    let (entity, naming) = (snapshot.entity(id), Naming { snapshot, subject: id });
    let claim = entity.expectation()?;
    let standing = standing(snapshot, id).filter(|&standing| standing != Standing::Holds)?;
    let subject = format!("`{}`", title(entity));
    let wanted = match (claim.term, entity.item.spelling(claim.sign)) {
        (Some(value), _) => format!("be `{}`", excerpt(entity, entity.item.span(value))),
        (None, "terminates") => "terminate".into(),
        (None, _) => "diverge".into(),
    };
    let evaluation = match snapshot.ruling(id) {
        Some(Some(Ruling::Expectation(evaluation))) => evaluation,
        _ => &Evaluation::Undecided(Unsettled::Broken),
    };
    let mut help = None;
    let detail = match evaluation {
        Evaluation::Differs { found, expected } => difference(naming, found, expected),
        Evaluation::Terminates(Some(value)) => format!("it terminates, with the value {}", own_value(naming, value)),
        Evaluation::Terminates(None) | Evaluation::AsExpected => "it terminates".into(),
        Evaluation::Diverges => divergence(naming),
        &Evaluation::Stuck(inspector, found) => format!("it is stuck: {}", stuck_reason(inspector, found)),
        Evaluation::Incomparable(value, Unsettled::OutOfSteps) => {
            help = Some("A recursive function has no normal form, so apply it to arguments. Else raise the budget.");
            format!("it is {}, but the steps ran out while the normal forms were compared", own_value(naming, value))
        }
        Evaluation::Undecided(Unsettled::InputSet) if claim.term.is_none() => {
            "neither termination nor divergence was proved".into()
        }
        &Evaluation::Incomparable(_, cause) | &Evaluation::Undecided(cause) => {
            help = help_for(cause);
            reason(cause).into()
        }
    };
    let (summary, detail) = match standing {
        Standing::Undecided => (format!("{subject} should {wanted}, but that cannot be decided"), Some(detail)),
        _ => (format!("{subject} should {wanted}, but {detail}"), None),
    };
    Some(Objection { claim, standing, summary, detail, help })
}

fn difference(naming: Naming, found: &Shown, expected: &Shown) -> String {
    let show = |tree: &Option<Tree>| tree.as_ref().map(|tree| quoted(naming, tree));
    let value = show(&found.value).unwrap_or_default();
    // Two terms can print alike for no better reason than that their constants are nameless, or that they are cut short.
    let whole =
        |tree: &Option<Tree>| tree.as_ref().filter(|tree| is_whole(tree)).map(|tree| print::value(naming, tree));
    let reads_alike = whole(&found.value).is_some() && whole(&found.value) == whole(&expected.value);
    match (show(&found.normal_form), show(&expected.normal_form)) {
        // A Scott numeral is shown as a number too.
        (Some(mine), Some(theirs)) if reads_alike && mine != theirs => {
            format!("it is {value} in another encoding: {mine}, and not {theirs}")
        }
        _ => format!("it is {}", found.value.as_ref().map(|plain| own_value(naming, plain)).unwrap_or_default()),
    }
}

/// It has no free variable, and nothing is left out.
fn is_whole(tree: &Tree) -> bool {
    let mut nodes = (0..tree.node_count() as u32).map(|node| &tree[TreeNodeId(node)]);
    !nodes.any(|node| matches!(node, TreeNode::Opaque(_) | TreeNode::Elided))
}

fn divergence(naming: Naming) -> String {
    let Naming { snapshot, subject } = naming;
    let has_inputs = snapshot.entity(subject).definition.as_ref().is_some_and(|check| check.has_inputs());
    match judgement(snapshot, subject).and_then(|judgement| judgement.outcome()).map(|outcome| &outcome.finding) {
        Some(Finding::Diverges(divergence)) if has_inputs => {
            format!("it diverges: {}", never_finishes(naming, divergence))
        }
        _ => match snapshot.options.order {
            Order::ByValue => "it diverges under call-by-value".into(),
            Order::ByName => "it diverges under call-by-name".into(),
            Order::Normal => "it diverges: it has no normal form".into(),
        },
    }
}

fn reason(cause: Unsettled) -> &'static str {
    match cause {
        Unsettled::OutOfSteps => "the steps ran out, which proves nothing",
        Unsettled::OutOfMemory => "the term grows past the limit as it is reduced, which proves nothing",
        Unsettled::InputSet => "an input set stands for many values",
        Unsettled::NumberTooLarge => "a number grows past 18446744073709551615, which is the limit",
        Unsettled::Broken => "something that it uses has an error",
        Unsettled::NotPure => "it needs a built-in or a recursive definition, and Elsa's rules have neither",
    }
}

fn help_for(cause: Unsettled) -> Option<&'static str> {
    match cause {
        Unsettled::OutOfSteps => Some("If it is only slow, raise the budget."),
        Unsettled::OutOfMemory => Some("It may never end. If it is only large, raise the budget."),
        Unsettled::InputSet => Some("Put one of them in its place."),
        Unsettled::NumberTooLarge | Unsettled::Broken | Unsettled::NotPure => None,
    }
}

pub(crate) fn flawed_step(snapshot: &Snapshot, id: EntityId, index: usize, flaw: &Flaw) -> Objection {
    let (entity, naming) = (snapshot.entity(id), Naming { snapshot, subject: id });
    let (claim, standing) = (entity.claims()[index], standing_of(flaw));
    let sign = entity.item.spelling(claim.sign);
    let is_backward = Rule::spelled(sign).is_some_and(|rule| rule.is_backward);
    let (from, to) = if is_backward { ("this term", "the term before") } else { ("the term before", "this term") };
    let (detail, help) = match flaw {
        &Flaw::Undecided(cause) => (reason(cause).into(), help_for(cause)),
        Flaw::NotIn(NormalForm::Strong) => {
            ("this term is no normal form: it can be reduced further".into(), Some("`=*>` may stop at any term."))
        }
        Flaw::NotIn(NormalForm::Weak) => ("this term is no weak normal form: it has a redex outside a λ".into(), None),
        Flaw::NotIn(NormalForm::Head) => ("this term is no head normal form: it has a redex at its head".into(), None),
        Flaw::LacksBrackets(meant) => (
            format!("the λ needs brackets, as in {}", quoted(naming, meant)),
            Some("A λ reaches as far right as it can, so without them the arguments are a part of its body."),
        ),
        Flaw::False(relation, instead) => {
            false_relation(*relation, instead.as_ref().map(|tree| quoted(naming, tree)), from, to)
        }
    };
    let summary = match standing {
        Standing::Undecided => format!("this `{sign}` step could not be checked"),
        _ => format!("this `{sign}` step is false"),
    };
    Objection { claim, standing, summary, detail: Some(detail), help }
}

fn false_relation(relation: Relation, instead: Option<String>, from: &str, to: &str) -> (String, Option<&'static str>) {
    const UNFOLD: Option<&str> = Some("A name stays folded until `=d>` writes it out.");
    let detail = match (relation, instead) {
        (Relation::Alpha, _) => "the two terms differ in more than the names of bound variables".into(),
        (Relation::Definitions, _) => {
            let detail = "with all definitions written out, the two terms still differ".into();
            return (detail, Some("`=d>` only writes definitions out, or folds them. To reduce, use `=b>`."));
        }
        (Relation::Beta, None) => return (format!("{from} has no redex"), UNFOLD),
        (Relation::NormalOrder | Relation::Applicative, None) => format!("{from} has no redex"),
        (Relation::Eta, None) => format!("{from} has no part of the form `λx. f x`"),
        (Relation::Beta, Some(term)) => {
            format!("no single β-step leads from {from} to {to}; the leftmost gives {term}")
        }
        (Relation::Eta, Some(term)) => format!("no single η-step leads from {from} to {to}; the leftmost gives {term}"),
        (Relation::NormalOrder, Some(term)) => format!("the leftmost outermost step from {from} gives {term}"),
        (Relation::Applicative, Some(term)) => format!("the leftmost innermost step from {from} gives {term}"),
        (Relation::AnySteps, _) => format!("no β-steps lead from {from} to {to}"),
        (Relation::NormalOrderSteps, _) => format!("normal order never leads from {from} to {to}"),
        (Relation::ApplicativeSteps, _) => format!("applicative order never leads from {from} to {to}"),
        (Relation::Normalises, Some(term)) => format!("the normal form of {from} is {term}"),
        (Relation::Normalises, None) => format!("{to} is not the normal form of {from}"),
    };
    (detail, None)
}
