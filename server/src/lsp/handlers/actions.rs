//! The menu of code actions: the quick fixes, and what the lenses offer, since many editors show no lenses.

use tower_lsp::lsp_types::*;

use super::document::lens_command;
use super::fixes;
use crate::ide::{self, Trigger};
use crate::lsp::capabilities::LENS_ACTION;
use crate::lsp::settings::Settings;
use crate::lsp::to_proto::View;

pub(super) fn actions(
    view: &View,
    range: Range,
    context: &CodeActionContext,
    settings: &Settings,
) -> CodeActionResponse {
    let range = view.span(range);
    let mut actions = Vec::new();
    if is_wanted(&CodeActionKind::QUICKFIX, context) {
        let is_invoked = context.trigger_kind == Some(CodeActionTriggerKind::INVOKED);
        actions = fixes::fixes(view, range, if is_invoked { Trigger::Invoked } else { Trigger::Automatic }, settings);
    }
    if wants_lens_actions(view, context, settings) {
        for command in lens_commands(view, range.start, settings) {
            if !actions.iter().any(|action| title(action) == command.title) {
                actions.push(fixes::command_action(view, command, LENS_ACTION));
            }
        }
    }
    actions
}

/// A kind is a part of those before its dots: `source` asks for `source.descent` too.
fn is_wanted(kind: &CodeActionKind, context: &CodeActionContext) -> bool {
    let Some(only) = &context.only else { return true };
    let with_dot = |kind: &CodeActionKind| format!("{}.", kind.as_str());
    only.iter().any(|wanted| *wanted == CodeActionKind::EMPTY || with_dot(kind).starts_with(&with_dot(wanted)))
}

/// A client with a panel of its own has its own ways to open it. Unasked, these would light a bulb on most lines.
fn wants_lens_actions(view: &View, context: &CodeActionContext, settings: &Settings) -> bool {
    (view.abilities.source_actions || view.abilities.takes_fixes_as_commands())
        && !(settings.explorer || settings.stepper)
        && context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC)
        && is_wanted(&LENS_ACTION, context)
}

/// Those of the item at the offset. Run is there even if a hint has the value, as the editor may show no hints.
fn lens_commands(view: &View, offset: u32, settings: &Settings) -> Vec<Command> {
    let Some(id) = view.snapshot.resolution.entity_at(offset) else { return Vec::new() };
    let focus = view.snapshot.entity(id).focus();
    let lenses = ide::lenses(&view.snapshot, false).into_iter().filter(|&(span, _)| span == focus);
    lenses.filter_map(|(span, lens)| lens_command(view, span, lens, settings)).collect()
}

fn title(action: &CodeActionOrCommand) -> &str {
    match action {
        CodeActionOrCommand::Command(command) => &command.title,
        CodeActionOrCommand::CodeAction(literal) => &literal.title,
    }
}
