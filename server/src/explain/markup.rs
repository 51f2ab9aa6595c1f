//! Keeps users' text as text. In our own sentences, code stands between backticks.

use unicode_width::UnicodeWidthChar;

/// Cuts `text` to about `width` columns.
pub(crate) fn clipped(text: &str, width: usize) -> String {
    let mut used = 0;
    let past = |&(_, character): &(usize, char)| {
        used += character.width().unwrap_or(1).max(1);
        used > width
    };
    text.char_indices().find(past).map_or_else(|| text.to_owned(), |(at, _)| format!("{}…", text[..at].trim_end()))
}

/// Whether a terminal or an XML parser would act on it, or it changes the direction of the text around it.
pub(crate) fn is_instruction(character: char) -> bool {
    (character.is_control() && character != '\n')
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// Replaces each [instruction](is_instruction).
pub(crate) fn visible(text: &str) -> String {
    text.chars()
        .map(|character| {
            if character == '\t' {
                ' '
            } else if is_instruction(character) {
                '\u{fffd}'
            } else {
                character
            }
        })
        .collect()
}

pub(crate) fn xml(text: &str) -> String {
    visible(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// One paragraph as Markdown in which nothing but its code spans is markup. Some editors print the escapes, so
/// there are none where the text could not be taken for markup anyway.
pub(crate) fn markdown(paragraph: &str) -> String {
    let paragraph = visible(paragraph).replace('\n', " ");
    let paragraph = paragraph.trim();
    let has_code_spans = paragraph.matches('`').count().is_multiple_of(2) && !paragraph.contains("``");
    let mut in_code = false;
    let mut prose = Vec::new();
    for (at, character) in paragraph.char_indices() {
        if has_code_spans && character == '`' {
            in_code = !in_code;
        } else if !in_code {
            prose.push((at, character));
        }
    }
    // These are markup only in pairs.
    let is_paired = |mark: char| {
        prose.iter().filter(|&&(at, character)| character == mark && may_delimit(paragraph, at, mark)).count() > 1
    };
    let paired: Vec<char> = "*_~$".chars().filter(|&mark| is_paired(mark)).collect();
    let has_link = paragraph.contains("](")
        || paragraph.contains("]:")
        || paragraph.starts_with('[') && paragraph.get(2..3) == Some("]");
    let has_tag = prose.iter().any(|&(at, character)| character == '<' && may_open_tag(&paragraph[at + 1..]));
    let block_mark = block_mark(paragraph);
    let (mut rendered, mut copied) = (String::new(), 0);
    for &(at, character) in &prose {
        let rest = &paragraph[at + character.len_utf8()..];
        let is_markup = block_mark == Some(at)
            || match character {
                '`' => true,
                '\\' => rest.starts_with(|next: char| next.is_ascii_punctuation()),
                '[' | ']' => has_link,
                '<' | '>' => has_tag,
                '&' => {
                    rest.trim_start_matches(|next: char| next.is_ascii_alphanumeric() || next == '#').starts_with(';')
                }
                _ => paired.contains(&character) && may_delimit(paragraph, at, character),
            };
        if is_markup {
            rendered += &paragraph[copied..at];
            copied = at + 1;
            match character {
                '<' => rendered += "&lt;",
                '>' => rendered += "&gt;",
                '&' => rendered += "&amp;",
                _ => rendered.extend(['\\', character]),
            }
        }
    }
    rendered + &paragraph[copied..]
}

/// A mark between two spaces neither opens nor closes anything, and nor does `_` inside a word.
fn may_delimit(paragraph: &str, at: usize, mark: char) -> bool {
    let neighbours = [paragraph[..at].chars().next_back(), paragraph[at + 1..].chars().next()];
    let both = |test: fn(char) -> bool| neighbours.iter().all(|neighbour| neighbour.is_some_and(test));
    !(both(|neighbour| neighbour == ' ') || mark == '_' && both(char::is_alphanumeric))
}

/// Whether `<` before this text could start HTML, a web address or a mail address.
fn may_open_tag(rest: &str) -> bool {
    rest.starts_with(|next: char| next.is_ascii_alphabetic() || "/!?".contains(next))
        || rest.split([' ', '<']).next().is_some_and(|word| word.contains('@'))
}

/// Where the mark is that would make the paragraph a heading, a quotation, a list, a rule or a fence.
fn block_mark(paragraph: &str) -> Option<usize> {
    let ends_word = |rest: &str| rest.is_empty() || rest.starts_with(' ');
    let first = paragraph.chars().next()?;
    let after_run = paragraph.trim_start_matches(first);
    let is_mark = match first {
        '>' => true,
        '#' | '-' | '+' | '*' | '_' => ends_word(after_run),
        '~' => paragraph.starts_with("~~~"),
        '0'..='9' => {
            let after_number = paragraph.trim_start_matches(|digit: char| digit.is_ascii_digit());
            let is_list = after_number.strip_prefix(['.', ')']).is_some_and(ends_word);
            return is_list.then_some(paragraph.len() - after_number.len());
        }
        _ => false,
    };
    is_mark.then_some(0)
}

/// A fenced block that nothing in `code` can close.
pub(crate) fn code_block(language: &str, code: &str) -> String {
    let fence = "`".repeat(code.split(|character| character != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", visible(code))
}

/// "a, b and c".
pub(crate) fn listed(parts: &[String]) -> String {
    match parts {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] if parts.len() <= 6 => format!("{} and {last}", others.join(", ")),
        _ => format!("{} and {} more", parts[..5].join(", "), parts.len() - 5),
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Breaks at spaces outside code into lines of about `width` characters.
pub(crate) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.chars().count() + word.chars().count() < width || line.matches('`').count() % 2 == 1)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}

pub(super) fn capitalised(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;
    use pulldown_cmark::{Event, Options, Parser, Tag};

    use super::markdown;

    #[test]
    fn only_what_would_be_markup_is_escaped() {
        for plain in ["Gives n! for my_list.", r"\x. x | a * b * c, [1, 2] & #3", "1.5 < 2 -> $5", "-1 is `*a*`"] {
            assert_eq!(markdown(plain), plain);
        }
        for (text, escaped) in [("*very*", r"\*very\*"), ("# a", r"\# a"), ("12. a", r"12\. a"), ("&lt;", "&amp;lt;")] {
            assert_eq!(markdown(text), escaped);
        }
    }

    const PIECES: [&str; 32] = [
        " ", " ", "a", "x", "é", "1", "*", "_", "~", "$", "`", "\\", "[", "]", "(", ")", "<", ">", "&", "amp;", "#",
        "!", "|", "-", "+", "=", ".", ":", "@", "/", "?", "](a)",
    ];

    proptest! {
        #![proptest_config(ProptestConfig { cases: 50_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_markdown_parser_finds_only_the_text(pieces in vec(select(&PIECES[..]), 1..10), in_list: bool) {
            let text = pieces.concat();
            let source = format!("{}{}", if in_list { "- " } else { "" }, markdown(&text));
            let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_TASKLISTS | Options::ENABLE_MATH;
            let mut shown = String::new();
            for event in Parser::new_ext(&source, options) {
                match event {
                    Event::Text(part) => shown += &part,
                    Event::Code(part) => shown += &format!("`{part}`"),
                    Event::Start(Tag::Paragraph | Tag::List(None) | Tag::Item) | Event::End(_) => {}
                    markup => prop_assert!(false, "{source:?} has {markup:?}"),
                }
            }
            // A code span loses a space at each end.
            prop_assert_eq!(shown.replace(' ', ""), text.replace(' ', ""), "{:?}", source);
        }
    }
}
