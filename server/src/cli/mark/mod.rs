//! `descent mark`: scores each submission on the tests of a teacher's file.
//!
//! Submissions share nothing but the tests, which no submission changes. Each has its own cache and its own budgets.

mod definitions;
mod exercise;
mod notes;
mod output;
mod reductions;
mod score;
mod submissions;

use rayon::prelude::*;

use super::arguments::{Mark, MarkFormat};
use super::check::progress_bar;
use super::{Output, Status};
use exercise::Exercise;
use score::{Score, score};
use submissions::Submission;

pub(super) fn mark(arguments: &Mark, out: &mut Output) -> Status {
    let exercise = match Exercise::load(&arguments.tests, arguments.settings()) {
        Ok(exercise) => exercise,
        Err(status) => return status,
    };
    let submissions = submissions::find(&arguments.paths, &exercise);
    let explains = match arguments.format {
        MarkFormat::Text => submissions.len() == 1,
        MarkFormat::Csv => false,
        MarkFormat::Json => true,
    };
    let scores = score_all(&exercise, &submissions, explains);
    match (arguments.format, &scores[..]) {
        (MarkFormat::Text, [only]) => out.bytes(output::account(&exercise, only).as_bytes()),
        (MarkFormat::Text, _) => out.bytes(output::table(&exercise, &scores).as_bytes()),
        (MarkFormat::Csv, _) => out.bytes(output::csv(&exercise, &scores).as_bytes()),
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
    let of_small: Vec<Option<Score>> =
        submissions.par_iter().with_max_len(1).map(|it| (!it.is_large()).then(|| score_one(it))).collect();
    let scores =
        of_small.into_iter().zip(submissions).map(|(score, it)| score.unwrap_or_else(|| score_one(it))).collect();
    progress.finish_and_clear();
    scores
}
