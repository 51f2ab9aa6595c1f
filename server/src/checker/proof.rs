//! The proofs that a certificate can hold. This is a stored format: a change here needs a new version.

use serde::{Deserialize, Serialize};

use super::statement::{Primitive, SetId, TermId};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Proof {
    /// The run ends after at most so many calls.
    Evaluation {
        calls: u64,
    },
    /// These two calls of the run are the same, and the first waits for the second. Calls count from 1.
    Repetition {
        first: u64,
        second: u64,
    },
    SimpleTypes(Typing),
    Induction(Induction),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Typing {
    /// A type comes after its parts. Two types are equal only if they are one entry.
    pub types: Vec<Type>,
    /// The type of each input of the question, and of each term.
    pub inputs: Vec<usize>,
    pub terms: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Type {
    Variable,
    Nat,
    Bool,
    Function(usize, usize),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Induction {
    /// Sets of values. The first of them hold the members of the statement's sets, in the same order.
    pub sets: Vec<Vec<Alternative>>,
    /// The first set of each pair is a part of the second.
    pub inclusions: Vec<(SetId, SetId)>,
    /// Ways to measure a value. A number measures its value in each.
    pub norms: Vec<Vec<Weight>>,
    /// For showing that the productions of the statement's sets give members.
    pub advice: Vec<Advice>,
    /// The first is about the question.
    pub lemmas: Vec<Lemma>,
}

/// The values with this head whose fields are in these sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Alternative {
    pub head: Head,
    pub fields: Vec<SetId>,
}

/// What kind of value something is. It has no fields unless they are named here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Head {
    /// A λ, with the values of its free variables in ascending order.
    Closure(TermId),
    /// A call that has not been made, with its arguments.
    Delay(Point),
    Number(u64),
    /// Any number.
    Nat,
    Boolean(bool),
    Primitive(Primitive),
    Opaque,
    Any,
    /// By name and in normal order: an opaque constant or `Any` that has been applied, with its operator and operand.
    AppliedOpaque,
    AppliedAny,
    /// `true a`, with `a`; and `false a`.
    Constant,
    Identity,
    /// What acts as a Church numeral, with its number.
    Numeral,
    /// A number or a numeral that has been given its function, with both.
    Repeating,
    /// A member of the statement's `Value`. Nothing may look into it.
    Value,
    /// A function that ends, on each member of the first set, with a member of the second.
    Function(SetId, SetId),
    /// A member of this set of the statement, which has not been evaluated.
    Stream(SetId),
    /// In normal order: a term with a normal form, whose head is the variable of a λ that is being normalised.
    Free,
    /// While a numeral is read: the `s` of `λs z. s (s z)`; and `sᵏ z`, with k.
    Successor,
    Count,
}

/// What can be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Point {
    /// It takes the inputs, and does all that the order asks for.
    Question,
    /// It takes the values of the term's free variables, in ascending order, and evaluates the term.
    Term(TermId),
    /// It takes n, `f` and `a`, and gives `fⁿ a`.
    Iterate,
    /// It takes a term, and reduces it to its normal form.
    Normalise,
}

/// A value with this head measures the constant, plus each factor times a field's size in a norm. Others measure 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Weight {
    pub head: Head,
    pub constant: u64,
    /// Each is a factor, a field and a norm.
    pub terms: Vec<(u64, usize, usize)>,
}

/// A call of the point, on members of these sets whose sizes are in one of the states, gives a member of the result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lemma {
    pub point: Point,
    pub parameters: Vec<SetId>,
    pub result: SetId,
    /// If not, it may be stuck where the claim is `terminates`, and may run for ever where it is `diverges`.
    pub total: bool,
    pub states: Vec<Vec<Form>>,
    /// Once it has returned, one case of each summary holds.
    pub summaries: Vec<Vec<Vec<Form>>>,
    /// It calls no lemma of a higher level.
    pub level: usize,
    pub measures: Vec<Form>,
    pub graphs: Vec<Graph>,
    /// For each choice on the paths through it, in the order in which they are first met.
    pub advice: Vec<Advice>,
}

/// A constant plus multiples of sizes. As a condition, it says that this is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Form(pub i64, pub Vec<(i64, Size)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Size {
    /// Of this parameter, in this norm.
    Parameter(usize, usize),
    Result(usize),
    /// How often the call has applied [`Head::Successor`].
    Successors,
}

/// A size-change graph, for calls from one state of a lemma to a state of the `callee`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Graph {
    pub from: usize,
    pub callee: usize,
    pub to: usize,
    /// A measure of the caller, one of the callee that is no larger, and whether that is smaller.
    pub arcs: Vec<(usize, usize, bool)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Advice {
    /// At a call of a point that has lemmas: use this one, or none.
    Lemma(usize),
    Unfold,
    /// Where a value may belong to several alternatives of a set: which of those.
    Alternative(usize),
    /// The rest are the steps of an argument about sizes. This one takes each case of a fact in turn.
    Cases(usize),
    /// This condition of this case of the goal is taken to hold, and then to fail.
    Split(usize, usize),
    /// The hypotheses contradict one another.
    Absurd(Multipliers),
    /// This case of the goal holds, as the opposite of each of its conditions contradicts the hypotheses.
    Holds(usize, Vec<Multipliers>),
}

/// Each is a factor and the index of a hypothesis.
pub(crate) type Multipliers = Vec<(u64, usize)>;
