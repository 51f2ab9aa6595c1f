//! Missing brackets and stray indents, where a trial has shown that the change helps.

use super::{Code, Diagnostic, Severity, Sink};
use crate::explain::{clipped, counted};
use crate::resolve::{Change, Clash};
use crate::syntax::{Item, Span};
use crate::workspace::{Mend, Snapshot};

const LONGEST_QUOTE: usize = 60;

pub(super) fn notes(snapshot: &Snapshot, sink: &mut Sink) {
    for mend in snapshot.mends() {
        sink.add(Severity::Info, || note(snapshot, mend));
    }
}

fn note(snapshot: &Snapshot, Mend { owner, clash, change }: &Mend) -> Diagnostic {
    let entity = snapshot.entity(*owner);
    let quoted = |span: Span| on_one_line(entity.item.spelling(span));
    let write = || format!("You may mean `{}`.", bracketed(&entity.item, change));
    let (summary, label, help) = match *clash {
        Clash::Arguments { head, is_constructor, takes, gets, bare } if gets > takes => {
            let has = counted(takes, if is_constructor { "field" } else { "parameter" });
            let label = format!("without brackets, `{}` is an argument by itself, and is not called", quoted(bare));
            (format!("`{}` has {has} and gets {gets} arguments here", quoted(head)), label, write())
        }
        Clash::Arguments { head, bare, .. } => {
            let label = format!("without brackets, what follows it goes to `{}`", quoted(head));
            (format!("`{}` gets no argument here", quoted(bare)), label, write())
        }
        Clash::Operator { call, operator, operand, is_operand_a_call } => {
            let (call, operator, operand) = (quoted(call), quoted(operator), quoted(operand));
            let operand = if is_operand_a_call { format!("({operand})") } else { operand };
            let label = format!("without brackets, the arguments of a call end at the `{operator}`");
            (format!("this is `({call}) {operator} {operand}`"), label, write())
        }
        Clash::Indent => (
            "this line continues the one above".into(),
            "it is indented, so the two are read as one line".into(),
            "To start something new, remove the indent.".into(),
        ),
    };
    Diagnostic {
        label: Some(label),
        help: Some(help),
        subject: Some(*owner),
        ..Diagnostic::new(Code::Shape, change.span.shifted(entity.offset), summary)
    }
}

/// The text that a change of brackets is about, after the change.
pub(in crate::ide) fn bracketed(item: &Item, change: &Change) -> String {
    let mut text = item.spelling(change.span).to_owned();
    for (at, bracket) in change.edits.iter().rev() {
        text.insert_str((at.start - change.span.start) as usize, bracket);
    }
    on_one_line(&text)
}

fn on_one_line(text: &str) -> String {
    clipped(&text.split_whitespace().collect::<Vec<_>>().join(" "), LONGEST_QUOTE)
}
