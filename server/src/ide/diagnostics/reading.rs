//! What could not be read, and what could have been read otherwise.

use super::lists::Lists;
use super::{Code, Diagnostic, Severity, Sink, foreign, left_edge};
use crate::explain::clipped;
use crate::resolve::{LoadError, ROOT, is_numeral};
use crate::syntax::{Ambiguity, FaultKind, ItemKind, Kind, Pragmas, Span, is_symbol_character};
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
        let span = fault.span.shifted(offset);
        sink.add(Severity::Error, || Diagnostic {
            help: left_edge::has_its_end_below(snapshot, span.start).then(|| left_edge::INDENT_IT.into()),
            ..Diagnostic::new(code, span, fault.message.clone())
        });
    }
}

/// Each kind of reading is noted once, where it first applies.
pub(super) fn notes(snapshot: &Snapshot, sink: &mut Sink) {
    let (module, text) = (snapshot.resolution.root(), snapshot.text(ROOT));
    if let Some(span) = module.inferred_letters {
        let name = clipped(&text[span.range()], 40);
        sink.report(Code::Reading, span, || format!("this file is read with one-letter variables, so `λfx.fx` is `λf x. f x`, because `{name}` is otherwise undefined. Add `-- descent: letters` to say so"));
    }
    let mut report = |span: Option<Span>, word: &dyn Fn(&str) -> String| {
        span.into_iter().for_each(|span| sink.report(Code::Reading, span, || word(&clipped(&text[span.range()], 40))));
    };
    report(module.free_variable, &|name| {
        format!("`{name}` is not defined, so it is read as a free variable: a constant that does nothing")
    });
    report(module.file.commented_use(), &|name| {
        format!("`{name}` starts a comment here, so it is no argument, and the rest of the line is skipped")
    });
    report(skipped_command(snapshot), &|_| {
        "this file has no items: REPL lines such as this one are skipped. Write `check e` to ask about `e`".into()
    });
    let (mut noted, mut lists) = (Vec::new(), Lists::of(snapshot));
    if let Some(span) = constant_as_parameter(snapshot) {
        report(Some(span), &|name| note(Ambiguity::Clause, name));
        noted.push(Ambiguity::Clause);
    }
    for (offset, item) in module.file.unusual_items() {
        for &(ambiguity, span) in &item.arena.ambiguities {
            // A stray indent is a slip at each place, and no habit of the file.
            let is_news = !noted.contains(&ambiguity) || ambiguity == Ambiguity::IndentedAfterBlank;
            // The word has an error of its own.
            let is_refused = ambiguity == Ambiguity::ForeignWord && has_a_foreign_form(snapshot, offset + span.start);
            if is_news && !is_refused && !(ambiguity == Ambiguity::ListOfOne && lists.is_meant(item, offset, span)) {
                noted.push(ambiguity);
                let name = clipped(item.spelling(span), 40);
                sink.report(Code::Reading, span.shifted(offset), || note(ambiguity, &name));
            }
        }
        for &span in &item.unknown_pragmas {
            let word = Pragmas::read(item.spelling(span)).and_then(|(_, word)| word).unwrap_or_default();
            sink.report(Code::Pragma, span.shifted(offset), || match word {
                "numerals" => "`numerals` needs two names, as in `-- descent: numerals Zero Succ`".into(),
                "asks" => "`asks` needs the names to be defined, as in `-- descent: asks PLUS MULT`".into(),
                "forbid" => {
                    "`forbid` takes one or more of `builtins`, `prelude` and `recursion`, and no other word".into()
                }
                _ => format!(
                    "`{}` is not a pragma; they are `allow`, `letters`, `by-name`, `normal-order`, `numerals`, `asks` \
                     and `forbid`",
                    clipped(word, 40).replace('`', "'")
                ),
            });
        }
    }
}

fn has_a_foreign_form(snapshot: &Snapshot, offset: u32) -> bool {
    snapshot
        .resolution
        .entity_at(offset)
        .is_some_and(|id| foreign::form(snapshot.entity(id)).is_some() && snapshot.entity(id).is_at_fault())
}

/// The first REPL line of a file that has nothing else.
fn skipped_command(snapshot: &Snapshot) -> Option<Span> {
    let items = snapshot.resolution.root().file.items.iter().take_while(|_| snapshot.own_entities().next().is_none());
    let mut comments = items.flat_map(|(offset, item)| {
        item.tokens.iter().filter(|token| token.kind == Kind::Comment).map(move |token| token.span.shifted(offset))
    });
    comments.find(|span| snapshot.text(ROOT)[span.range()].starts_with(':'))
}

/// The first constant that stands as a parameter in one of two definitions of a name, as in `not true = false`.
fn constant_as_parameter(snapshot: &Snapshot) -> Option<Span> {
    let twice_defined = snapshot.resolution.root().duplicates().into_iter().flat_map(|(again, before)| [before, again]);
    let constant = |id| {
        let entity = snapshot.entity(id);
        let ItemKind::Definition(binding) = &entity.declaration().kind else { return None };
        // `$true = e` has a note of its own.
        let parameters = binding.parameters.iter().filter(|span| span.start > binding.name.end);
        let is_constant = |span: &Span| {
            let name = entity.item.spelling(*span);
            is_numeral(name)
                || ["true", "false", "nil", "zero"].iter().any(|constant| name.eq_ignore_ascii_case(constant))
        };
        parameters.copied().find(is_constant).map(|span| span.shifted(entity.offset))
    };
    twice_defined.filter_map(constant).min()
}

/// `name` is the text that the note underlines.
fn note(ambiguity: Ambiguity, name: &str) -> String {
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
    match ambiguity {
        Ambiguity::OnlyFirstBinds => format!("this λ has no `.`, so only `{name}` is bound, and the names after it are the body"),
        Ambiguity::BindsAfterDot => format!("`{name}` is followed by a dot, so it is read as one more variable of this λ"),
        Ambiguity::CapitalLambda => format!("the `L` of `{name}.` is read as λ"),
        Ambiguity::WordIsBinder => format!("`{name}` is defined, so it is no λ here, but the first of the variables before the arrow"),
        Ambiguity::UnequalDefines => "`!=` after the first name is read as `=`, so this is a definition. To compare, write `check a != b`".into(),
        Ambiguity::HostCommand => format!("`{name}` is not defined, so it is read as `check`"),
        Ambiguity::ListOfOne => format!("`{name}` is a list of one element. To group, use round brackets"),
        Ambiguity::OnePair => format!("`{name}` is one argument, a pair. To pass several, write `f a b`"),
        Ambiguity::CommentedDefinition => format!("`{name} = …` looks like a definition, but `#` starts a comment. To define it, leave out the `#`"),
        Ambiguity::DefinesDollar => format!("this defines `$`, with the parameter `{}`. To define a name, leave out the `$`", &name[1..]),
        Ambiguity::MarkedName => format!("`{name}` is read as one name, since the file defines it and has an error otherwise"),
        Ambiguity::DefinesKeyword => format!("this defines `{name}`, and the name after it is a parameter. To define that name, leave out `{name}`"),
        Ambiguity::WordIsDef => format!("`{name}` is read as `def`, since a name that follows it is otherwise undefined"),
        Ambiguity::LongBody => format!("the body of this λ does not end after `{name}`: it reaches to the last `)`, and takes in the next λ. To apply the first λ, put brackets round it"),
        Ambiguity::Clause => format!("`{name}` is a parameter's name here, and stands for any argument. There are no patterns; use `if`"),
        Ambiguity::InfixDefinition => {
            let (left, operator) = name.split_at(name.trim_end_matches(|last| is_symbol_character(last) || last == '!').len());
            let left = left.trim_end();
            format!("this defines `{left}`, and `{operator}` is its parameter. To define the operator, write `{operator} {left} y = …`")
        }
        Ambiguity::IndentedAfterBlank => format!("this line is indented, so `{name}` is one more argument for the code above the blank line. To start something new, remove the indent"),
        Ambiguity::ArrowIsConstant => format!("in a reduction, `{name}` is a constant like any undefined name: it makes no λ and no step. A λ is `\\x -> e`"),
        Ambiguity::SkippedDefinition => {
            let mut words = name[1..].split_whitespace();
            let (word, defined) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
            let (mark, defined) = (&name[..1], defined.split('(').next().unwrap_or_default());
            format!("a line that starts with `{mark}{word}` is a comment, so this does not define `{defined}`. To define it, write `{defined} = …`")
        }
        Ambiguity::BackslashBinds => "this `\\` is a λ, and binds the first word of the next line. To go on in that line, leave it out: an indent is enough".into(),
        Ambiguity::TwoNames => format!("`{name}` is not one name: a name is letters and digits, or symbols alone. So this is read as if there were spaces in it. Choose another name, such as `plus1` or `+++`"),
        Ambiguity::ForeignWord if name == "where" => "`where` is an ordinary name here, and brings in no helper; write `let x = a in e` for `e where x = a`".into(),
        Ambiguity::ForeignWord => format!("this defines a function named `{name}`, and no type: the language has none"),
        Ambiguity::JoinedLine => "this file ends its items with `;`, so this line continues the one above. To part them, end that one with `;`".into(),
    }
}
