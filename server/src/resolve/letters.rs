//! One-letter variables, as in `\fx.f(fx)`.

use crate::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Letters {
    No,
    /// As `Inferred`, while it is asked whether that resolves names. Free variables are no evidence of it.
    Tried,
    /// Chosen because it resolves names. A binder that cannot be a run of letters stays whole.
    Inferred,
    Declared,
}

/// Each letter with the digits, primes and accents after it. `None` for a name with anything else in it.
pub(super) fn split_letters(name: &str, span: Span) -> Option<Vec<Span>> {
    let mut pieces: Vec<Span> = Vec::new();
    for (at, character) in name.char_indices() {
        let piece = Span::new(at, at + character.len_utf8()).shifted(span.start);
        let is_suffix = character.is_numeric()
            || "'′’?!".contains(character)
            || unicode_normalization::char::is_combining_mark(character);
        match pieces.last_mut() {
            Some(last) if is_suffix => *last = last.to(piece),
            _ if character.is_alphabetic() => pieces.push(piece),
            _ => return None,
        }
    }
    Some(pieces)
}

impl Letters {
    /// The variables that the names after one λ bind.
    pub fn binders(self, text: &str, written: &[Span]) -> Vec<Span> {
        let split = |&span: &Span| {
            let is_plausible = |pieces: &Vec<Span>| {
                let mut letters: Vec<&str> = pieces.iter().map(|piece| &text[piece.range()]).collect();
                letters.sort_unstable();
                self == Letters::Declared || (written.len() == 1 && letters.windows(2).all(|pair| pair[0] != pair[1]))
            };
            split_letters(&text[span.range()], span).filter(is_plausible).unwrap_or_else(|| vec![span])
        };
        if self == Letters::No { written.to_vec() } else { written.iter().flat_map(split).collect() }
    }
}
