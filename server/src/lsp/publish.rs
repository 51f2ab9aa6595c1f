//! Analyses one snapshot off the protocol's thread, and tells the client what comes of it.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use tokio::time::Instant;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::extensions::Status;
use super::server::{Server, off_thread};
use super::to_proto::View;
use super::workers::Workers;
use crate::config::strategy_name;
use crate::explain::{Verdict, judgement};
use crate::ide::diagnostics;
use crate::term::Order;
use crate::workspace::Agenda;

/// Most analyses end within this time, and then the diagnostics change once and do not flicker.
const FIRST_REPORT: Duration = Duration::from_millis(20);
const LATER_REPORTS: Duration = Duration::from_millis(150);
/// How often the edited item is looked at until it has its verdict. A loop in it is reported at once.
const LOOK_AT_THE_EDIT: Duration = Duration::from_millis(2);

fn diagnostics_of(view: &View) -> Vec<Diagnostic> {
    // The message about a loop shows values.
    if !view.snapshot.notable_entities().is_empty() {
        view.snapshot.find_families(&view.workspace.cache);
    }
    diagnostics(&view.snapshot).iter().map(|diagnostic| view.diagnostic(diagnostic)).collect()
}

/// Returns the diagnostics, unless the snapshot is cancelled.
fn prove_all(view: &View, edited_at: Option<u32>, workers: &Workers) -> Vec<Diagnostic> {
    let agenda = Arc::new(Agenda::new(&view.snapshot, edited_at));
    let mut helpers = Vec::new();
    for _ in 1..agenda.threads() {
        let (agenda, view) = (agenda.clone(), view.clone());
        helpers.push(workers.start(move || agenda.work(&view.snapshot, &view.workspace.cache)));
    }
    agenda.work(&view.snapshot, &view.workspace.cache);
    for helper in helpers {
        helper.wait();
    }
    view.snapshot.find_mends(&view.workspace.files, &view.workspace.cache);
    if view.snapshot.is_cancelled() { Vec::new() } else { diagnostics_of(view) }
}

pub(super) async fn analyse(server: Server, uri: Url, view: View, edited_at: Option<u32>) {
    server.wait_for_first_settings().await;
    let snapshot = view.snapshot.clone();
    let (analysed, workers) = (view.clone(), server.workers.clone());
    let mut analysis = std::pin::pin!(server.workers.start(move || prove_all(&analysed, edited_at, &workers)).result());
    let (mut published, mut progress) = (None, None);
    let mut awaited =
        edited_at.and_then(|offset| snapshot.resolution.entity_at(offset)).filter(|&id| snapshot.is_fresh(id));
    let mut next_report = Instant::now() + FIRST_REPORT;
    let last = loop {
        let next_look =
            if awaited.is_some() { next_report.min(Instant::now() + LOOK_AT_THE_EDIT) } else { next_report };
        match tokio::time::timeout_at(next_look, &mut analysis).await {
            Ok(last) => break last,
            Err(_) if snapshot.is_cancelled() => return,
            Err(_) => {}
        }
        let of_the_edit = awaited.and_then(|id| judgement(&snapshot, id)).map(|judgement| judgement.verdict);
        awaited.take_if(|_| of_the_edit.is_some());
        let is_news = matches!(of_the_edit, Some(Verdict::Diverges | Verdict::Unknown)) && !snapshot.is_complete();
        if !is_news && Instant::now() < next_report {
            continue;
        }
        next_report = Instant::now() + LATER_REPORTS;
        if published.is_some() && server.abilities().progress {
            progress.get_or_insert_with(|| show_progress(server.clone())).send_replace(snapshot.progress());
        }
        let partial = view.clone();
        let so_far = Some(off_thread(move || diagnostics_of(&partial)).await);
        if so_far != published && !snapshot.is_cancelled() {
            server
                .client
                .publish_diagnostics(uri.clone(), so_far.clone().unwrap_or_default(), Some(snapshot.version))
                .await;
            send_status(&server, &uri, &view).await;
        }
        published = so_far;
    };
    if snapshot.is_cancelled() {
        return;
    }
    server.client.publish_diagnostics(uri.clone(), last, Some(snapshot.version)).await;
    // The diagnostics go out before anything that looks at every entity.
    tokio::task::yield_now().await;
    send_status(&server, &uri, &view).await;
    refresh_annotations(&server);
    // If another thread holds the snapshot when the next edit comes, it has to be copied.
    let workspace = view.workspace.clone();
    workspace.trim_cache();
    if !snapshot.open_imported_questions(&workspace.cache).is_empty() {
        server.workers.start(move || snapshot.analyse_imported(&workspace.cache));
    }
}

async fn send_status(server: &Server, uri: &Url, view: &View) {
    let snapshot = &view.snapshot;
    if server.settings().explorer {
        let mut counts = std::collections::BTreeMap::<Verdict, usize>::new();
        let mut reductions = std::collections::BTreeMap::<&str, usize>::new();
        for id in snapshot.own_entities() {
            if snapshot.entity(id).label().is_some() {
                if let Some(standing) = crate::explain::standing(snapshot, id) {
                    *reductions.entry(standing.name()).or_default() += 1;
                }
            } else if snapshot.terminates(id) {
                *counts.entry(Verdict::Terminates).or_default() += 1;
            } else if let Some(judgement) = judgement(snapshot, id) {
                *counts.entry(judgement.verdict).or_default() += 1;
            }
        }
        let order = snapshot.options.order;
        let status = serde_json::json!({
            "uri": uri,
            "busy": !snapshot.is_complete(),
            "byName": order == Order::ByName,
            "strategy": strategy_name(order),
            "counts": counts,
            "reductions": reductions,
        });
        server.client.send_notification::<Status>(status).await;
    }
}

/// Nothing waits for the client's answers.
pub(super) fn refresh_annotations(server: &Server) {
    let (abilities, [hints, lenses]) = (server.abilities(), [server.client.clone(), server.client.clone()]);
    if abilities.refreshes_hints {
        tokio::spawn(async move { hints.inlay_hint_refresh().await });
    }
    if abilities.refreshes_lenses {
        tokio::spawn(async move { lenses.code_lens_refresh().await });
    }
}

/// Shows each count that is sent, until the sender is dropped.
fn show_progress(server: Server) -> tokio::sync::watch::Sender<(usize, usize)> {
    static NEXT_TOKEN: AtomicI32 = AtomicI32::new(0);
    let token = NumberOrString::String(format!("descent/{}", NEXT_TOKEN.fetch_add(1, Ordering::Relaxed)));
    let (sender, mut counts) = tokio::sync::watch::channel((0, 1));
    tokio::spawn(async move {
        server
            .client
            .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams { token: token.clone() })
            .await
            .ok()?;
        let send = |step| {
            server.client.send_notification::<Progress>(ProgressParams {
                token: token.clone(),
                value: ProgressParamsValue::WorkDone(step),
            })
        };
        send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title: "Checking termination".into(),
            percentage: Some(0),
            ..Default::default()
        }))
        .await;
        while counts.changed().await.is_ok() {
            let (done, total) = *counts.borrow();
            let percentage = Some((100 * done / total.max(1)) as u32);
            send(WorkDoneProgress::Report(WorkDoneProgressReport {
                message: Some(format!("{done} of {total}")),
                percentage,
                cancellable: None,
            }))
            .await;
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        Some(())
    });
    sender
}
