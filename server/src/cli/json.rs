//! JSON that is safe to print.

use std::io::{self, Write};

use crate::explain::is_instruction;

/// Takes what serde_json writes, and spells as `\uXXXX` the instructions to a terminal that JSON allows in a string.
pub(super) struct Escaping<W>(pub W);

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // serde_json never splits a character between two writes.
        let text = str::from_utf8(bytes).map_err(io::Error::other)?;
        let mut copied = 0;
        for (at, character) in text.char_indices() {
            if is_instruction(character) {
                write!(self.0, "{}\\u{:04x}", &text[copied..at], u32::from(character))?;
                copied = at + character.len_utf8();
            }
        }
        self.0.write_all(&bytes[copied..])?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
