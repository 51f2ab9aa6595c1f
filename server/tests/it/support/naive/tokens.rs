//! Cuts a file into items, and those into tokens.

const PUNCTUATION: &str = "()[],;.λ\\";

/// The tokens of each item. One starts at the left edge, and indented lines continue it.
pub fn items(text: &str) -> Vec<Vec<&str>> {
    let mut items: Vec<Vec<&str>> = Vec::new();
    for line in text.lines() {
        let tokens = tokens(line);
        match items.last_mut() {
            Some(item) if line.starts_with(' ') => item.extend(tokens),
            _ if tokens.is_empty() => {}
            _ => items.push(tokens),
        }
    }
    items
}

/// No comment goes on past its line.
fn tokens(line: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = line.trim_start();
    while let Some(first) = rest.chars().next() {
        let end = if PUNCTUATION.contains(first) {
            Some(first.len_utf8())
        } else if starts_a_word(first) {
            rest.find(|next| !starts_a_word(next) && !"'?!-".contains(next))
        } else {
            rest.find(|next: char| next.is_whitespace() || starts_a_word(next) || PUNCTUATION.contains(next))
        };
        let (token, mut after) = rest.split_at(end.unwrap_or(rest.len()));
        match token {
            _ if token.starts_with("--") || token == "/*" => break,
            "{-" => after = after.split_once("-}").map_or("", |(_, after)| after),
            "\\" => tokens.push("λ"),
            "->" => tokens.push("."),
            "@" => {}
            _ => tokens.push(token),
        }
        rest = after.trim_start();
    }
    tokens
}

fn starts_a_word(character: char) -> bool {
    character == '_' || character.is_alphanumeric() && character != 'λ'
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(starts_a_word) && !matches!(token, "let" | "in")
}

/// Each letter with the primes and digits after it.
pub fn letters(word: &str) -> Vec<&str> {
    let mut starts: Vec<usize> = word.match_indices(char::is_alphabetic).map(|(at, _)| at).collect();
    if starts.first() != Some(&0) {
        return vec![word];
    }
    starts.push(word.len());
    starts.windows(2).map(|pair| &word[pair[0]..pair[1]]).collect()
}
