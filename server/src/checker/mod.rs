//! The checker of certificates. To believe a certified verdict, one need trust only this module.
//!
//! It imports nothing from the rest of the crate. It follows `docs/certificates.md`, and makes no choice of its own:
//! wherever there is one, the certificate says which to take. A certificate is untrusted, and all work on it is counted.

mod descent;
mod describe;
mod evaluate;
mod induction;
mod inequalities;
mod inputs;
mod limits;
mod machine;
mod membership;
mod numbers;
mod obligations;
mod path;
mod program;
mod proof;
mod runs;
mod sets;
mod statement;
mod types;

use serde::{Deserialize, Serialize};

pub(crate) use describe::{claim_of, program_of};
pub(crate) use induction::UNFOLD;
pub(crate) use inequalities::{Disjunction, Linear, Problem, Unknown};
pub(crate) use limits::{Fuel, MOST_BYTES, MOST_STEPS, Step, Stop};
pub(crate) use machine::{Guide, Machine, Members, STUCK, Signature};
pub(crate) use obligations::{Call, End, Measured, Shape, Situation};
pub(crate) use path::{Fields, Path, Value, ValueId};
pub(crate) use program::Program;
pub(crate) use proof::*;
pub(crate) use runs::run;
pub(crate) use sets::{candidates, require_no_circles};
pub(crate) use statement::*;

pub(crate) const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    pub version: u32,
    pub statement: Statement,
    pub proof: Proof,
}

/// Why a certificate is not confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rejection {
    /// The step that failed.
    Wrong(String),
    /// The limit that was met before any step failed.
    Limit(&'static str),
}

impl std::fmt::Display for Rejection {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Rejection::Wrong(step) => write!(formatter, "{step}"),
            Rejection::Limit(limit) => write!(formatter, "it is past the checker's limit of {limit}"),
        }
    }
}

/// The error says why the bytes are no certificate.
pub(crate) fn read(bytes: &[u8]) -> Result<Certificate, String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    if bytes.len() > MOST_BYTES {
        return Err(format!("it is larger than {} MB", MOST_BYTES >> 20));
    }
    let Versioned { version } = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
    if version != u64::from(VERSION) {
        return Err(format!("it has version {version}, and this checker reads version {VERSION}"));
    }
    serde_json::from_slice(bytes).map_err(|error| error.to_string())
}

/// `Ok` only if the statement is true.
pub(crate) fn check(certificate: &Certificate) -> Result<(), Rejection> {
    match check_proof(certificate, &Fuel::new(MOST_STEPS)) {
        Ok(()) => Ok(()),
        Err(Stop::Limit(limit)) => Err(Rejection::Limit(limit)),
        Err(stop) => Err(Rejection::Wrong(stop.to_string())),
    }
}

fn check_proof(certificate: &Certificate, fuel: &Fuel) -> Step<()> {
    let program = Program::new(&certificate.statement, fuel)?;
    match &certificate.proof {
        &Proof::Evaluation { calls } => runs::check_evaluation(&program, calls, fuel),
        &Proof::Repetition { first, second } => runs::check_repetition(&program, first, second, fuel),
        Proof::SimpleTypes(typing) => types::check(&program, typing, fuel),
        Proof::Induction(induction) => induction::check(&program, induction, fuel),
    }
}
