//! What could not be read, and what could have been read otherwise.

use super::{Code, Sink};
use crate::explain::clipped;
use crate::resolve::{LoadError, ROOT};
use crate::syntax::{Ambiguity, FaultKind, Pragmas, Span};
use crate::workspace::{ReadError, Snapshot};

pub(super) fn faults(snapshot: &Snapshot, sink: &mut Sink) {
    let module = snapshot.resolution.root();
    if snapshot.is_too_large {
        sink.report(Code::Limit, Span::default(), || format!("this file {}", ReadError::TooLarge));
    }
    for import in module.imports.iter().filter(|import| !import.is_optional) {
        let Err(error) = &import.found else { continue };
        let cause = match error {
            LoadError::Missing => "does not exist, with or without an extension; a path is relative to this file",
            LoadError::Unreadable(cause) => cause,
        };
        sink.report(Code::Import, import.span, || {
            format!("cannot import `{}`: it {cause}", clipped(&module.file.text[import.span.range()], 200))
        });
    }
    for (offset, item) in module.file.unusual_items() {
        let Some(fault) = &item.fault else { continue };
        let code = match fault.kind {
            FaultKind::Syntax => Code::Syntax,
            FaultKind::Unsupported => Code::Unsupported,
            FaultKind::Limit => Code::Limit,
            FaultKind::Encoding => Code::Encoding,
        };
        sink.report(code, fault.span.shifted(*offset), || fault.message.clone());
    }
}

/// Each kind of reading is noted once, where it first applies.
pub(super) fn notes(snapshot: &Snapshot, sink: &mut Sink) {
    let (module, text) = (snapshot.resolution.root(), snapshot.text(ROOT));
    if let Some(span) = module.inferred_letters {
        let name = clipped(&text[span.range()], 40);
        sink.report(Code::Reading, span, || format!("this file is read with one-letter variables, so `λfx.fx` is `λf x. f x`, because `{name}` is otherwise undefined. Add `-- descent: letters` to say so"));
    }
    let mut noted = Vec::new();
    for (offset, item) in module.file.unusual_items() {
        for &(ambiguity, span) in &item.arena.ambiguities {
            if !noted.contains(&ambiguity) {
                noted.push(ambiguity);
                let name = clipped(item.spelling(span), 40);
                sink.report(Code::Reading, span.shifted(*offset), || match ambiguity {
                    Ambiguity::OnlyFirstBinds => {
                        format!("this λ has no `.`, so only `{name}` is bound, and the names after it are the body")
                    }
                    Ambiguity::BindsAfterDot => {
                        format!("`{name}` is followed by a dot, so it is read as one more variable of this λ")
                    }
                });
            }
        }
        for &span in &item.unknown_pragmas {
            let word = Pragmas::read(item.spelling(span)).and_then(|(_, word)| word).unwrap_or_default();
            sink.report(Code::Pragma, span.shifted(*offset), || {
                if word == "numerals" {
                    return "`numerals` needs two names, as in `-- descent: numerals Zero Succ`".into();
                }
                format!(
                    "`{}` is not a pragma; they are `allow`, `letters`, `by-name`, `normal-order` and `numerals`",
                    clipped(word, 40).replace('`', "'")
                )
            });
        }
    }
}
