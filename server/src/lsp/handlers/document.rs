//! The answers that concern one document.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;
use tower_lsp::lsp_types::*;

use crate::explain::{self};
use crate::ide::{self, Fold, Lens, Outline, Style, outline};
use crate::lsp::capabilities::{EXPLAIN_COMMAND, EXPLORE_COMMAND, RUN_COMMAND, SHOW_STEPS_COMMAND, STEPS_COMMAND};
use crate::lsp::extensions::ItemParams;
use crate::lsp::settings::Settings;
use crate::lsp::to_proto::{View, completion_kind, symbol_kind};
use crate::resolve::{EntityId, Import, ROOT};
use crate::syntax::Span;

pub(super) fn hover(view: &View, offset: u32, settings: Settings) -> Option<Hover> {
    let (style, kind) = match (view.abilities.markdown, settings.images) {
        (Some(false), _) | (None, false) => (Style::PlainText, MarkupKind::PlainText),
        (_, true) => (Style::Images(settings.theme), MarkupKind::Markdown),
        (Some(true), false) => (Style::Markdown, MarkupKind::Markdown),
    };
    let link = |id| steps_link(view, id).filter(|_| settings.stepper);
    let (span, value) = ide::hover(&view.snapshot, offset, style, Some(&link), &view.workspace.cache)?;
    Some(Hover { contents: HoverContents::Markup(MarkupContent { kind, value }), range: Some(view.range(span)) })
}

/// As VS Code spells a command in Markdown.
fn steps_link(view: &View, id: EntityId) -> Option<String> {
    let item = ItemParams {
        text_document: TextDocumentIdentifier::new(view.uri.clone()?),
        position: view.position(ROOT, view.snapshot.entity(id).focus().start),
        name: None,
    };
    // VS Code decodes the link twice, so the `%` of a URI has to be spelled in another way.
    let arguments = json!([item]).to_string().replace('%', "\\u0025");
    Some(format!("command:{SHOW_STEPS_COMMAND}?{}", utf8_percent_encode(&arguments, NON_ALPHANUMERIC)))
}

pub(super) fn definition(view: &View, offset: u32) -> Option<GotoDefinitionResponse> {
    let locations: Vec<Location> =
        ide::definitions(&view.snapshot, offset).into_iter().filter_map(|location| view.location(location)).collect();
    (!locations.is_empty()).then(|| locations.into())
}

pub(super) fn highlights(view: &View, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let (_, symbol) = ide::symbol_at(&view.snapshot, offset)?;
    let highlight = |(location, defines): (explain::Location, bool)| DocumentHighlight {
        range: view.range(location.span),
        kind: Some(if defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    Some(ide::references(&view.snapshot, symbol, Some(ROOT)).into_iter().map(highlight).collect())
}

pub(super) fn completions(view: &View, offset: u32) -> Option<CompletionResponse> {
    let completions = ide::completions(&view.snapshot, offset)?;
    let range = view.range(completions.replaces);
    let item = |(rank, completion): (usize, ide::Completion)| CompletionItem {
        kind: Some(completion_kind(completion.kind)),
        detail: completion.detail,
        documentation: completion.documentation.map(Documentation::String),
        sort_text: Some(format!("{rank:04}")),
        text_edit: Some(TextEdit::new(range, completion.name.clone()).into()),
        label: completion.name,
        ..Default::default()
    };
    Some(
        CompletionList {
            is_incomplete: completions.is_partial,
            items: completions.names.into_iter().enumerate().map(item).collect(),
        }
        .into(),
    )
}

pub(super) fn signature(view: &View, offset: u32) -> Option<SignatureHelp> {
    let signature = ide::signature(&view.snapshot, offset)?;
    // Offsets into a label count UTF-16 units, whatever was agreed for positions.
    let length = |text: &String| text.encode_utf16().count() as u32;
    let mut end = length(&signature.head[0]);
    let parameter = |name: &String| {
        end += 1 + length(name);
        let label = if view.abilities.parameter_offsets {
            ParameterLabel::LabelOffsets([end - length(name), end])
        } else {
            ParameterLabel::Simple(name.clone())
        };
        ParameterInformation { label, documentation: None }
    };
    let information = SignatureInformation {
        label: signature.head.join(" "),
        parameters: Some(signature.head[1..].iter().map(parameter).collect()),
        documentation: (!signature.documentation.is_empty()).then_some(Documentation::String(signature.documentation)),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter: Some(signature.active as u32),
    })
}

#[expect(deprecated, reason = "the protocol's structure has a deprecated field, and no default")]
pub(super) fn flat_symbol(view: &View, entry: Outline) -> Option<SymbolInformation> {
    let location = view.location(explain::Location { module: ROOT, span: entry.span })?;
    Some(SymbolInformation {
        name: entry.name,
        kind: symbol_kind(entry.kind),
        tags: None,
        deprecated: None,
        location,
        container_name: None,
    })
}

#[expect(deprecated, reason = "the protocol's structure has a deprecated field, and no default")]
pub(super) fn symbols(view: &View) -> DocumentSymbolResponse {
    if !view.abilities.nested_symbols {
        return DocumentSymbolResponse::Flat(
            outline(&view.snapshot).filter_map(|entry| flat_symbol(view, entry)).collect(),
        );
    }
    let symbol = |entry: Outline| DocumentSymbol {
        name: entry.name,
        detail: Some(entry.detail),
        kind: symbol_kind(entry.kind),
        tags: None,
        deprecated: None,
        range: view.range(entry.span),
        selection_range: view.range(entry.focus),
        children: None,
    };
    DocumentSymbolResponse::Nested(outline(&view.snapshot).map(symbol).collect())
}

pub(super) fn semantic_tokens(view: &View, range: Span) -> SemanticTokens {
    view.semantic_tokens(&ide::highlights(&view.snapshot, range))
}

pub(super) fn folds(view: &View) -> Vec<FoldingRange> {
    let lines = view.snapshot.lines(ROOT);
    let range = |(span, fold): (Span, Fold)| {
        let kind = match fold {
            Fold::Code => None,
            Fold::Comments => Some(FoldingRangeKind::Comment),
            Fold::Imports => Some(FoldingRangeKind::Imports),
        };
        FoldingRange {
            start_line: lines.line_of(span.start),
            end_line: lines.line_of(span.end),
            kind,
            ..Default::default()
        }
    };
    let mut ranges: Vec<FoldingRange> = ide::folds(&view.snapshot.resolution.root().file)
        .into_iter()
        .map(range)
        .filter(|range| range.start_line < range.end_line)
        .collect();
    ranges.dedup_by_key(|range| range.start_line);
    ranges
}

pub(super) fn selection(view: &View, position: Position) -> SelectionRange {
    let spans = ide::selections(&view.snapshot.resolution.root().file, view.offset(position));
    let nested = spans.into_iter().rev().fold(None, |parent: Option<SelectionRange>, span| {
        Some(SelectionRange { range: view.range(span), parent: parent.map(Box::new) })
    });
    nested.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
}

pub(super) fn links(view: &View) -> Vec<DocumentLink> {
    let link = |import: &Import| {
        Some(DocumentLink {
            range: view.range(import.span),
            target: Some(view.uri_of(*import.found.as_ref().ok()?)?),
            tooltip: None,
            data: None,
        })
    };
    view.snapshot.resolution.root().imports.iter().filter_map(link).collect()
}

pub(super) fn inlay_hints(view: &View, range: Span) -> Vec<InlayHint> {
    let hint = |hint: ide::VerdictHint| InlayHint {
        position: view.position(ROOT, hint.offset),
        label: hint.label.into(),
        kind: None,
        text_edits: None,
        tooltip: Some(hint.tooltip.into()),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    ide::verdict_hints(&view.snapshot, range).into_iter().map(hint).collect()
}

pub(super) fn lenses(view: &View, settings: Settings) -> Vec<CodeLens> {
    let lens = |(span, lens): (Span, Lens)| {
        let range = view.range(span);
        let range = if range.start.line == range.end.line { range } else { Range::new(range.start, range.start) };
        Some(CodeLens { range, command: Some(lens_command(view, span, lens, &settings)?), data: None })
    };
    ide::lenses(&view.snapshot, settings.inlay_hints).into_iter().filter_map(lens).collect()
}

pub(super) fn lens_command(view: &View, span: Span, lens: Lens, settings: &Settings) -> Option<Command> {
    let steps = if settings.stepper { SHOW_STEPS_COMMAND } else { STEPS_COMMAND };
    let (title, command) = match lens {
        Lens::Run => ("Run", RUN_COMMAND),
        Lens::Steps => ("Steps", steps),
        Lens::Witness => ("See it go wrong", steps),
        Lens::Explain => ("Explain loops", if settings.explorer { EXPLORE_COMMAND } else { EXPLAIN_COMMAND }),
    };
    let argument = ItemParams {
        text_document: TextDocumentIdentifier::new(view.uri.clone()?),
        position: view.position(ROOT, span.start),
        name: None,
    };
    Some(Command::new(title.into(), command.into(), Some(vec![json!(argument)])))
}

pub(super) fn formatting(view: &View) -> Vec<TextEdit> {
    let file = &view.snapshot.resolution.root().file;
    let formatted = ide::format(file);
    if formatted == *file.text {
        Vec::new()
    } else {
        vec![TextEdit::new(view.range(Span::new(0, file.text.len())), formatted)]
    }
}
