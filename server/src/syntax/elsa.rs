//! The signs of Elsa's steps, and what is typed in their place by mistake.

use super::lexer::is_operator;
use super::{Kind, Span, Token};

const RELATIONS: [&str; 10] = ["a", "b", "d", "e", "n", "p", "*", "n*", "p*", "~"];
pub(super) const BACKWARD_SIGNS: [&str; 7] = ["<b=", "<e=", "<n=", "<p=", "<*=", "<n*=", "<p*="];
const LONGEST_SIGN: usize = "=n*:s>".len();

pub(super) fn is_sign(spelling: &str) -> bool {
    let Some(letters) = spelling.strip_prefix('=').and_then(|rest| rest.strip_suffix('>')) else {
        return BACKWARD_SIGNS.contains(&spelling);
    };
    let (relation, form) = letters.split_once(':').unwrap_or((letters, "s"));
    RELATIONS.contains(&relation) && matches!(form, "s" | "w" | "h")
}

/// Whether `tokens` start with `eval name :` or `conf name :`.
pub(super) fn starts_reduction(text: &str, tokens: &[Token]) -> bool {
    let [word, _, colon, ..] = tokens else { return false };
    colon.span.length() == 1 && &text[colon.span.range()] == ":" && matches!(&text[word.span.range()], "eval" | "conf")
}

/// Whether a name is a run of symbols with a piece of an arrow, or of an equation, in it.
pub(super) fn is_arrow_like(name: &str) -> bool {
    let is_piece = |symbol| matches!(symbol, '<' | '=' | '>' | '~' | '←'..='⇿' | '⟰'..='⟿' | '⤀'..='⥿' | '▷' | '≈');
    is_operator(name) && name.contains(is_piece)
}

pub(super) fn is_comparison(name: &str) -> bool {
    matches!(name, "<" | "<=" | ">" | ">=" | "==" | "!=" | "/=")
}

/// The sign, right or wrong, that starts with this token: `<b=`, `b>` or `⇒`.
pub(super) fn sign_at<'a>(text: &'a str, token: &Token) -> Option<&'a str> {
    if !matches!(token.kind, Kind::Name | Kind::Equals) {
        return None;
    }
    let name = &text[token.span.range()];
    let is_arrow = token.kind == Kind::Name && is_arrow_like(name) && !is_comparison(name);
    sign_shape(&text[token.span.start as usize..]).or(is_arrow.then_some(name))
}

/// A head, and a shaft with at most one letter.
fn sign_shape(text: &str) -> Option<&str> {
    let (start, end) = if text.starts_with('<') { (1, '=') } else { (0, '>') };
    let (length, _) = text[start..].char_indices().take(LONGEST_SIGN).find(|&(_, next)| next == end)?;
    let shaft = &text[start..start + length];
    let letters = shaft.split(':').next()?.chars().filter(|letter| letter.is_alphabetic()).count();
    let is_shaft = shaft.chars().all(|next| next.is_alphabetic() || "=-~*:".contains(next));
    (length > 0 && is_shaft && letters <= 1).then(|| &text[..start + length + 1])
}

/// The token at `index`, with the symbols and letters that touch it, as in `-b>`.
pub(super) fn whole_sign(text: &str, tokens: &[Token], index: usize) -> Span {
    let is_piece = |token: &Token| {
        let spelling = &text[token.span.range()];
        is_operator(spelling) || (token.kind == Kind::Name && spelling.chars().count() == 1)
    };
    let mut span = tokens[index].span;
    for token in tokens[..index].iter().rev().take(LONGEST_SIGN) {
        if token.span.end == span.start && is_piece(token) {
            span = span.to(token.span);
        }
    }
    for token in tokens[index + 1..].iter().take(LONGEST_SIGN) {
        if token.span.start == span.end && is_piece(token) {
            span = span.to(token.span);
        }
    }
    span
}

/// Whether an item may be one of Elsa's, with a word of ours as a name.
pub(super) fn may_use_a_keyword_as_a_name(text: &str, tokens: &[Token]) -> bool {
    let mut code = tokens.iter().filter(|token| token.kind != Kind::Comment);
    code.next().is_some_and(|first| matches!(first.kind, Kind::Let | Kind::Eval))
        && code.any(|token| matches!(&text[token.span.range()], "in" | "lambda" | "\\lambda" | "then"))
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use crate::syntax::File;

    const PIECES: &[&str] = &[
        "\neval t :",
        "\nconf u : a",
        " eval v : ",
        "\nlet a = b",
        "\n  let c = ",
        "\nf x = x",
        "\n<b= a",
        "\n<*= a",
        "\n=> a",
        "\nb> a",
        "\n=b> a",
        " <n= ",
        "\n=> x = x",
        "\n",
        "\n  a",
        " a",
        " in",
        " lambda",
        " (",
        ")",
        " \\x -> ",
        "\ncheck a",
    ];

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn an_edit_of_reductions_is_read_as_a_fresh_text_is(mut pieces in vec(select(PIECES), 1..16), place: Index, new in select(PIECES)) {
            let before = File::parse(pieces.concat().into());
            *place.get_mut(&mut pieces) = new;
            let text = pieces.concat();
            prop_assert!(before.reparse(text.as_str().into()) == File::parse(text.as_str().into()), "{:?} to {:?}", &*before.text, text);
        }
    }
}
