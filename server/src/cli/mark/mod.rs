//! `descent mark`: scores each submission on the tests of a teacher's file.
//!
//! Each submission has its own cache and its own budgets. They share only the tests, and which cases are known to pass.

mod definitions;
mod exercise;
mod notes;
mod output;
mod reductions;
mod score;
mod slips;
mod submissions;

use super::arguments::{Mark, MarkFormat};
use super::check::progress_bar;
use super::{Output, Status, tell};
use crate::threads;
use exercise::Exercise;
use output::plain;
use score::{Score, score};
use submissions::Submission;

pub(super) fn mark(arguments: &Mark, out: &mut Output) -> Status {
    let exercise = match Exercise::load(&arguments.tests, arguments.settings()) {
        Ok(exercise) => exercise,
        Err(status) => return status,
    };
    let submissions = submissions::find(&arguments.paths, &exercise);
    for slip in slips::slips(&exercise, &submissions) {
        tell(&plain(&format!("note: `{}`: {slip}", exercise.path)));
    }
    let explains = match arguments.format {
        MarkFormat::Text => submissions.len() == 1,
        MarkFormat::Csv => false,
        MarkFormat::Json => true,
    };
    let scores = score_all(&exercise, &submissions, explains);
    match (arguments.format, &scores[..]) {
        (MarkFormat::Text, [only]) => out.bytes(output::account(&exercise, only).as_bytes()),
        (MarkFormat::Text, _) => out.bytes(output::table(&exercise, &scores).as_bytes()),
        (MarkFormat::Csv, _) => {
            out.bytes(output::csv(&exercise, &scores).as_bytes());
            // The rows have no place for these.
            for score in &scores {
                for remark in score.refusal.iter().chain(&score.caveat) {
                    tell(&plain(&format!("note: `{}` {remark}", score.path)));
                }
            }
        }
        (MarkFormat::Json, _) => {
            out.json(&output::json(&exercise, &scores));
            out.line("");
        }
    }
    if scores.iter().all(Score::is_full) { Status::Clean } else { Status::Reported }
}

/// In the order of `submissions`. The large ones are marked last and one by one, so that the memory holds only one.
fn score_all(exercise: &Exercise, submissions: &[Submission], explains: bool) -> Vec<Score> {
    let progress = progress_bar("Marking", submissions.len());
    let score_one = |submission: &Submission| {
        let score = score(exercise, submission, explains);
        progress.inc(1);
        score
    };
    let of_small = threads::map(submissions, |it| (!it.is_large()).then(|| score_one(it)));
    let scores =
        of_small.into_iter().zip(submissions).map(|(score, it)| score.unwrap_or_else(|| score_one(it))).collect();
    progress.finish_and_clear();
    scores
}
