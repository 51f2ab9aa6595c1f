//! The answers that reach across files.

use std::path::Path;
use std::sync::Arc;

use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::document::flat_symbol;
use crate::ide::{self, Symbol, counterpart, incoming, matches, outgoing, outline, project_references, symbol_at};
use crate::lsp::from_proto::is_in_project;
use crate::lsp::message::error;
use crate::lsp::server::{Project, Server, off_thread};
use crate::lsp::to_proto::View;
use crate::resolve::{EntityId, ROOT};
use crate::syntax::Span;
use crate::workspace::Snapshot;

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);
const MOST_SYMBOLS: usize = 1000;

fn snapshots(views: &[View]) -> Vec<Arc<Snapshot>> {
    views.iter().map(|view| view.snapshot.clone()).collect()
}

/// A definition in the prelude's copy stands for the same one in the prelude, which is what other files use.
fn original(view: &View, symbol: Symbol) -> Symbol {
    if view.is_prelude_copy() { ide::in_prelude(&view.snapshot, symbol).unwrap_or(symbol) } else { symbol }
}

/// The files in which a symbol of `view` can occur, with `view` first.
async fn reach(server: &Server, view: View, symbol: Symbol) -> Project {
    let Symbol::Entity(id) = symbol else { return Project { views: vec![view], is_whole: true } };
    let resolution = &view.snapshot.resolution;
    let home = view.snapshot.entity(id).module;
    let mut nearby = Vec::new();
    for module in [ROOT, home] {
        if let Some(path) = &resolution.modules[module].path
            && !view.is_prelude_copy()
        {
            nearby.extend(path.parent().map(Path::to_owned));
        }
    }
    let only_importers = !resolution.is_prelude(home);
    server.project(Some(view), nearby, only_importers).await
}

fn renamable(view: &View, offset: u32) -> Result<(Span, Symbol)> {
    let (span, symbol) =
        ide::prepare_rename(&view.snapshot, offset).map_err(|refusal| error(REQUEST_FAILED, refusal))?;
    let name = &view.snapshot.text(ROOT)[span.range()];
    if view.is_prelude_copy() {
        return Err(error(REQUEST_FAILED, format!("`{name}` is part of the prelude, and cannot be renamed.")));
    }
    let is_imported = matches!(symbol, Symbol::Entity(id) if view.snapshot.entity(id).module != ROOT);
    if is_imported && !view.uri.as_ref().is_some_and(is_in_project) {
        return Err(error(
            REQUEST_FAILED,
            format!("This document is no file of the project. Rename `{name}` in one that is."),
        ));
    }
    Ok((span, symbol))
}

pub(super) fn prepare_rename(view: &View, offset: u32) -> Result<Option<PrepareRenameResponse>> {
    if symbol_at(&view.snapshot, offset).is_none() {
        return Ok(None);
    }
    let (span, _) = renamable(view, offset)?;
    Ok(Some(PrepareRenameResponse::Range(view.range(span))))
}

pub(super) async fn rename(
    server: &Server,
    at: &TextDocumentPositionParams,
    new_name: String,
) -> Result<Option<WorkspaceEdit>> {
    let Some((view, offset)) = server.view_at(at) else { return Ok(None) };
    let (_, symbol) = renamable(&view, offset)?;
    let Project { views, is_whole } = reach(server, view, symbol).await;
    if !is_whole {
        let warning = "Descent: there are too many files to search them all, so the rename may miss some uses.";
        server.client.show_message(MessageType::WARNING, warning).await;
    }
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
    let symbol = original(&view, symbol);
    let views = reach(server, view, symbol).await.views;
    off_thread(move || {
        let found = project_references(&snapshots(&views), symbol)
            .into_iter()
            .filter(|&(.., defines)| with_declaration || !defines);
        Some(found.filter_map(|(index, location, _)| views[index].location(location)).collect())
    })
    .await
}

pub(super) async fn symbols(server: &Server, query: String) -> Vec<SymbolInformation> {
    let views = server.project(None, Vec::new(), false).await.views;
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
    let symbol = original(&view, Symbol::Entity(id));
    let views = reach(server, view, symbol).await.views;
    off_thread(move || {
        let mut calls = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for view in &views {
            let Some(Symbol::Entity(id)) = counterpart(&views[0].snapshot, symbol, &view.snapshot) else {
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
