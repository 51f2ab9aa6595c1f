//! Bytes to text and back, for files as editors save them.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1253};

use crate::syntax::{FaultKind, File, Item};

/// The byte that is λ in the Greek code pages.
const GREEK_LAMBDA: u8 = 0xeb;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Storage {
    encoding: &'static Encoding,
    has_mark: bool,
    /// Some bytes had no meaning, so the text cannot be written back as it was.
    is_lossy: bool,
}

/// A browser has the tables of the code pages, which would be a tenth of the page. It is given an encoding's name.
#[cfg(target_family = "wasm")]
pub static BROWSER_DECODER: std::sync::OnceLock<fn(&str, &[u8]) -> (String, bool)> = std::sync::OnceLock::new();

/// The text, and whether some bytes had no meaning.
fn read_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> (Cow<'a, str>, bool) {
    #[cfg(target_family = "wasm")]
    {
        let (text, is_lossy) = BROWSER_DECODER.get().expect("the page sets it at the start")(encoding.name(), bytes);
        (text.into(), is_lossy)
    }
    #[cfg(not(target_family = "wasm"))]
    encoding.decode_without_bom_handling(bytes)
}

/// The error says why, as the end of a sentence about the file.
pub(super) fn decode(bytes: &[u8]) -> Result<(File, Storage), String> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err("is in UTF-32; save it as UTF-8".into());
    }
    let marked = Encoding::for_bom(bytes);
    let (encoding, mark_length) = marked.unwrap_or_else(|| (unmarked_utf16(bytes).unwrap_or(UTF_8), 0));
    let read = |encoding: &'static Encoding| {
        let (text, is_lossy) = read_as(encoding, &bytes[mark_length..]);
        (text, Storage { encoding, has_mark: marked.is_some(), is_lossy })
    };
    let (text, storage) = read(encoding);
    if text.contains('\0') {
        return Err("holds NUL bytes, so it is binary data and not text".into());
    }
    let file = File::parse(text.as_ref().into());
    // Bad bytes in a comment do no harm, and in code they break only their own item.
    let has_lambda = text.contains('λ');
    if !storage.is_lossy || marked.is_some() || encoding != UTF_8 || (has_lambda && is_legible(&file)) {
        return Ok((file, storage));
    }
    // A guess is taken only if what it makes of the bytes is a program.
    let greek = bytes.contains(&GREEK_LAMBDA).then_some(WINDOWS_1253);
    let guesses = greek.into_iter().chain([WINDOWS_1252, SHIFT_JIS, GBK, EUC_KR]).map(read);
    let guessed = guesses
        .filter(|(_, storage)| !storage.is_lossy)
        .map(|(text, storage)| (File::parse(text.into_owned().into()), storage))
        .filter(|(file, _)| is_legible(file))
        .min_by_key(|(file, _)| oddities(file));
    match guessed {
        Some(guessed) if !has_lambda || oddities(&guessed.0) < oddities(&file) => Ok(guessed),
        _ if has_lambda => Ok((file, storage)),
        _ => {
            let line = 1 + text.split('\u{fffd}').next().unwrap_or_default().matches('\n').count();
            Err(format!(
                "is not valid UTF-8 (the first bad byte is on line {line}), and no legacy code page fits; save it as UTF-8"
            ))
        }
    }
}

/// Whether no syntax error can be the fault of the encoding.
fn is_legible(file: &File) -> bool {
    let is_plain = |item: &Item| {
        let mut code = item.code().flat_map(|token| item.spelling(token.span).chars());
        code.all(|character| character.is_ascii() || character == 'λ')
    };
    file.unusual_items().all(|(_, item)| item.fault.is_none() || is_plain(item))
}

/// The broken items, and then the symbols beyond ASCII: a wrong code page makes both.
fn oddities(file: &File) -> (usize, usize) {
    let code = file.items.iter().flat_map(|(_, item)| item.code().flat_map(|token| item.spelling(token.span).chars()));
    (
        file.unusual_items().filter(|(_, item)| item.fault.is_some()).count(),
        code.filter(|character| !character.is_ascii() && !character.is_alphabetic()).count(),
    )
}

/// Programs are mostly ASCII, which in UTF-16 makes every other byte 0.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(400)];
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_mostly_zero = |parity: usize| zeros(parity) * 4 > sample.len() && zeros(1 - parity) * 20 < sample.len();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(parity, _)| bytes.len().is_multiple_of(2) && is_mostly_zero(parity))
        .map(|(_, encoding)| encoding)
}

impl Storage {
    fn is_guessed(self) -> bool {
        ![UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding)
    }

    /// The bytes of `text`, which differs from the text of `original` only in its white space.
    /// The error says what would be lost, as the end of a sentence about the file.
    pub fn encode_formatted(self, text: &str, original: &[u8]) -> Result<Vec<u8>, String> {
        let bytes = self.encode(text).ok_or("has bytes that are not valid in its encoding")?;
        if self.is_guessed() && !keeps_characters(original, &bytes) {
            let name = self.encoding.name();
            return Err(format!("is only guessed to be in {name}, and formatting might damage its characters"));
        }
        Ok(bytes)
    }

    /// What to tell the user, if the encoding was a guess.
    pub fn note(self, file: &File) -> Option<String> {
        let is_reported = || {
            file.unusual_items()
                .any(|(_, item)| item.fault.as_ref().is_some_and(|fault| fault.kind == FaultKind::Encoding))
        };
        let name = self.encoding.name();
        match self.is_lossy {
            true if is_reported() => None,
            true => {
                Some(format!("this file has bytes that are not valid {name}; they were passed over. Save it as UTF-8"))
            }
            false => self
                .is_guessed()
                .then(|| format!("this file is not valid UTF-8, and was read as {name}. Save it as UTF-8 to be sure")),
        }
    }

    /// `None` if something would be lost.
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        let text = if self.has_mark { format!("\u{feff}{text}") } else { text.to_owned() };
        let (bytes, is_lossy) = match self.encoding {
            encoding if encoding == UTF_16LE => (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), false),
            encoding if encoding == UTF_16BE => (text.encode_utf16().flat_map(u16::to_be_bytes).collect(), false),
            encoding => {
                let (bytes, _, is_lossy) = encoding.encode(&text);
                (bytes.into_owned(), is_lossy)
            }
        };
        (!is_lossy && !self.is_lossy).then_some(bytes)
    }
}

/// Whether `after` has the characters of `before` in whichever code page that really is. So nothing but ASCII white
/// space may differ, and none may come between two bytes that could be one character.
fn keeps_characters(before: &[u8], after: &[u8]) -> bool {
    /// Each byte that is no white space, with whether it could belong to the one before it.
    fn marks(bytes: &[u8]) -> impl Iterator<Item = (u8, bool)> {
        let pairs = std::iter::once(&b' ').chain(bytes).zip(bytes);
        pairs
            .filter(|(_, byte)| !byte.is_ascii_whitespace())
            .map(|(previous, &byte)| (byte, !previous.is_ascii() && (byte >= 0x40 || byte.is_ascii_digit())))
    }
    marks(before).count() == marks(after).count()
        && marks(before)
            .zip(marks(after))
            .all(|((old, was_joined), (new, is_joined))| old == new && (is_joined || !was_joined))
}
