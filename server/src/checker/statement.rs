//! What a certificate claims. This is a stored format: a change here needs a new version.

use serde::{Deserialize, Serialize};

pub(crate) type TermId = usize;
pub(crate) type SetId = usize;
pub(crate) type Variable = u32;

/// For all members of its input sets, the question terminates, or for all of them it diverges.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Statement {
    pub claim: Claim,
    pub order: Order,
    pub question: Template,
    pub sets: Vec<InputSet>,
    pub definitions: Vec<Definition>,
    /// A term comes after its parts, and is a part of at most one other.
    pub terms: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Claim {
    /// It reaches a result, or is stuck.
    Terminates,
    Diverges,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Order {
    ByValue,
    ByName,
    #[serde(rename = "normal-order")]
    Normal,
}

/// A term whose free variables each stand for a member of a set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Template {
    pub term: TermId,
    pub inputs: Vec<(Variable, SetId)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum InputSet {
    Nat,
    Bool,
    /// Constants that do nothing. A primitive sees some number or boolean in one, and applied it gives another.
    Any,
    /// Every value. By name and in normal order, every term with a normal form.
    Value,
    /// Every closed term without recursion with which the question has a simple type.
    Typed,
    /// `λs z. z`, `λs z. s z`, and so on.
    Church,
    /// The functions that end, on each member of the first set, with a member of the second.
    Function(SetId, SetId),
    /// The finite terms that these productions derive.
    Data(Vec<Template>),
    /// The terms that evaluate as some instance of this production does. They need have no end.
    Stream(Template),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Definition {
    /// It is only shown.
    pub name: String,
    pub term: TermId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Term {
    Variable(Variable),
    Lambda(Variable, TermId),
    Apply(TermId, TermId),
    If(TermId, TermId, TermId),
    /// The variable is bound only in the second term.
    Let(Variable, TermId, TermId),
    /// The term, in which the variable stands for this whole `Fix`.
    Fix(Variable, TermId),
    /// The definition with this index. It is evaluated where it is used.
    Name(usize),
    Number(u64),
    Boolean(bool),
    Primitive(Primitive),
    Arithmetic(Operator, TermId, TermId),
    /// A constant that calls nothing when it is applied, and on which a primitive is stuck.
    Opaque,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Primitive {
    Succ,
    Pred,
    IsZero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    pub fn compares(self) -> bool {
        use Operator::*;
        !matches!(self, Add | Subtract | Multiply | Divide | Remainder)
    }
}

impl Term {
    /// Each part, with the variable that this term binds in it.
    pub fn parts(self) -> Vec<(TermId, Option<Variable>)> {
        match self {
            Term::Lambda(variable, body) | Term::Fix(variable, body) => vec![(body, Some(variable))],
            Term::Apply(left, right) | Term::Arithmetic(_, left, right) => vec![(left, None), (right, None)],
            Term::If(condition, yes, no) => vec![(condition, None), (yes, None), (no, None)],
            Term::Let(variable, value, body) => vec![(value, None), (body, Some(variable))],
            _ => Vec::new(),
        }
    }
}

impl Template {
    pub fn sets(&self) -> Vec<SetId> {
        self.inputs.iter().map(|&(_, set)| set).collect()
    }
}

impl InputSet {
    pub fn productions(&self) -> &[Template] {
        match self {
            InputSet::Data(productions) => productions,
            InputSet::Stream(cell) => std::slice::from_ref(cell),
            _ => &[],
        }
    }
}
