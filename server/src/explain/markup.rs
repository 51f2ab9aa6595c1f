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

/// Replaces what a terminal or an XML parser would take as an instruction.
pub(crate) fn visible(text: &str) -> String {
    let is_instruction = |character: char| {
        (character.is_control() && character != '\n')
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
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

/// One paragraph as Markdown in which nothing but its code spans is markup.
pub(crate) fn markdown(paragraph: &str) -> String {
    let paragraph = visible(paragraph).replace('\n', " ");
    let parts: Vec<&str> = paragraph.trim().split('`').collect();
    let is_well_paired = parts.len() % 2 == 1 && !paragraph.contains("``");
    let mut rendered = String::new();
    for (index, part) in parts.iter().enumerate() {
        match index {
            _ if is_well_paired && index % 2 == 1 => rendered += &format!("`{part}`"),
            _ if is_well_paired || index == 0 => escape(part, index == 0, &mut rendered),
            _ => escape(&format!("`{part}"), false, &mut rendered),
        }
    }
    rendered
}

fn escape(text: &str, starts_line: bool, rendered: &mut String) {
    for (at, character) in text.char_indices() {
        let starts_list = starts_line
            && matches!(character, '-' | '+' | '=' | '.' | ')')
            && text[..at].bytes().all(|byte| byte.is_ascii_digit());
        match character {
            '<' => rendered.push_str("&lt;"),
            '>' => rendered.push_str("&gt;"),
            '&' => rendered.push_str("&amp;"),
            _ if starts_list || "\\`*_[]#|~$!".contains(character) => rendered.extend(['\\', character]),
            _ => rendered.push(character),
        }
    }
}

/// A fenced block that nothing in `code` can close.
pub(crate) fn code_block(language: &str, code: &str) -> String {
    let fence = "`".repeat(code.split(|character| character != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", visible(code))
}

/// "a, b and c".
pub(super) fn listed(parts: &[String]) -> String {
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
