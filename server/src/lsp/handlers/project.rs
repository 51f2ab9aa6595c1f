//! The answers that reach across files.

use std::sync::Arc;

use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::document::flat_symbol;
use crate::ide::{self, Symbol, counterpart, incoming, matches, outgoing, outline, project_references, symbol_at};
use crate::lsp::message::error;
use crate::lsp::server::{Server, off_thread};
use crate::lsp::to_proto::View;
use crate::resolve::EntityId;
use crate::workspace::Snapshot;

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);
const MOST_SYMBOLS: usize = 1000;

fn snapshots(views: &[View]) -> Vec<Arc<Snapshot>> {
    views.iter().map(|view| view.snapshot.clone()).collect()
}

/// The views in which a symbol of the first can occur.
async fn reach(server: &Server, view: View, symbol: Symbol) -> Vec<View> {
    if matches!(symbol, Symbol::Entity(_)) { server.project(Some(view), true).await } else { vec![view] }
}

pub(super) fn prepare_rename(view: &View, offset: u32) -> Result<Option<PrepareRenameResponse>> {
    let prepared = symbol_at(&view.snapshot, offset).map(|_| ide::prepare_rename(&view.snapshot, offset)).transpose();
    Ok(prepared
        .map_err(|refusal| error(REQUEST_FAILED, refusal))?
        .map(|(span, _)| PrepareRenameResponse::Range(view.range(span))))
}

pub(super) async fn rename(
    server: &Server,
    at: &TextDocumentPositionParams,
    new_name: String,
) -> Result<Option<WorkspaceEdit>> {
    let Some((view, offset)) = server.view_at(at) else { return Ok(None) };
    let (_, symbol) = ide::prepare_rename(&view.snapshot, offset).map_err(|refusal| error(REQUEST_FAILED, refusal))?;
    let views = reach(server, view, symbol).await;
    off_thread(move || {
        let files = ide::rename(&snapshots(&views), offset, &new_name, &views[0].workspace.files)
            .map_err(|refusal| error(REQUEST_FAILED, refusal))?;
        let edit = views[0].workspace_edit(
            files.iter().filter_map(|file| views[file.snapshot].document_edit(file.module, &file.edits)),
        );
        // Edits for text that has changed since would land in the wrong places.
        let is_stale = files.iter().any(|file| views[file.snapshot].snapshot.is_cancelled());
        if is_stale {
            Err(error(ErrorCode::ContentModified, "a document changed during the rename"))
        } else {
            Ok(Some(edit))
        }
    })
    .await
}

pub(super) async fn references(
    server: &Server,
    at: &TextDocumentPositionParams,
    with_declaration: bool,
) -> Option<Vec<Location>> {
    let (view, offset) = server.view_at(at)?;
    let (_, symbol) = symbol_at(&view.snapshot, offset)?;
    let views = reach(server, view, symbol).await;
    off_thread(move || {
        let found = project_references(&snapshots(&views), symbol)
            .into_iter()
            .filter(|&(.., defines)| with_declaration || !defines);
        Some(found.filter_map(|(index, location, _)| views[index].location(location)).collect())
    })
    .await
}

pub(super) async fn symbols(server: &Server, query: String) -> Vec<SymbolInformation> {
    let views = server.project(None, false).await;
    off_thread(move || {
        let all = views.iter().flat_map(|view| outline(&view.snapshot).map(move |entry| (view, entry)));
        let mut found: Vec<_> = all.filter(|(_, entry)| matches(&entry.name, &query)).collect();
        found.sort_by_key(|(_, entry)| if query.is_empty() { 0 } else { entry.name.len() });
        found.into_iter().take(MOST_SYMBOLS).filter_map(|(view, entry)| flat_symbol(view, entry)).collect()
    })
    .await
}

pub(super) fn call_item_at(view: &View, offset: u32) -> Option<Vec<CallHierarchyItem>> {
    let id = match symbol_at(&view.snapshot, offset) {
        Some((_, Symbol::Entity(id))) => id,
        _ => view.snapshot.resolution.entity_at(offset)?,
    };
    Some(vec![view.call_item(id)?])
}

fn entity_of(server: &Server, item: &CallHierarchyItem) -> Option<(View, EntityId)> {
    let view = server.view_or_load(&item.uri)?;
    let id = view.snapshot.resolution.entity_at(view.offset(item.selection_range.start))?;
    Some((view, id))
}

pub(super) async fn incoming_calls(
    server: &Server,
    item: &CallHierarchyItem,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    let (view, id) = entity_of(server, item)?;
    let views = server.project(Some(view), true).await;
    off_thread(move || {
        let mut calls = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for view in &views {
            let Some(Symbol::Entity(id)) = counterpart(&views[0].snapshot, Symbol::Entity(id), &view.snapshot) else {
                continue;
            };
            for (user, spans) in incoming(&view.snapshot, id) {
                let from_ranges =
                    spans.into_iter().map(|span| view.range_in(view.snapshot.entity(user).module, span)).collect();
                let from = view
                    .call_item(user)
                    .filter(|from| seen.insert((from.uri.clone(), view.snapshot.entity(user).span())));
                calls.extend(from.map(|from| CallHierarchyIncomingCall { from, from_ranges }));
            }
        }
        Some(calls)
    })
    .await
}

pub(super) fn outgoing_calls(server: &Server, item: &CallHierarchyItem) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let (view, id) = entity_of(server, item)?;
    let call = |(used, spans): (EntityId, Vec<_>)| {
        Some(CallHierarchyOutgoingCall {
            to: view.call_item(used)?,
            from_ranges: spans.into_iter().map(|span| view.range(span)).collect(),
        })
    };
    Some(outgoing(&view.snapshot, id).into_iter().filter_map(call).collect())
}
