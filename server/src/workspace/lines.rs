//! Text as a rope, and the conversions between byte offsets and lines and columns.

use ropey::Rope;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unit {
    Utf8,
    #[default]
    Utf16,
    Character,
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

/// Lines end at LF, CRLF or CR, and nowhere else. Whatever is out of range is clamped.
#[derive(Clone, Default)]
pub(crate) struct Lines(Rope);

impl Lines {
    pub fn new(text: &str) -> Lines {
        Lines(Rope::from_str(text))
    }

    /// It takes the place of what `buffer` holds.
    pub fn text_in(&self, mut buffer: String) -> String {
        buffer.clear();
        if buffer.capacity() < self.length() {
            // With room to grow, for when it is used again.
            buffer.reserve_exact(self.length() + self.length() / 4);
        }
        buffer.extend(self.0.chunks());
        buffer
    }

    pub fn length(&self) -> usize {
        self.0.len_bytes()
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.0.byte_to_line(self.length().min(offset as usize)) as u32
    }

    pub fn position(&self, offset: u32, unit: Unit) -> Position {
        let character = self.0.byte_to_char(self.length().min(offset as usize));
        let line = self.0.char_to_line(character);
        let column = self.units_before(character, unit) - self.units_before(self.0.line_to_char(line), unit);
        Position { line: line as u32, column: column as u32 }
    }

    pub fn offset(&self, position: Position, unit: Unit) -> u32 {
        self.0.char_to_byte(self.character_at(position, unit)) as u32
    }

    pub fn replace(&mut self, start: Position, end: Position, unit: Unit, text: &str) {
        let (start, end) = (self.character_at(start.min(end), unit), self.character_at(start.max(end), unit));
        self.0.remove(start..end);
        self.0.insert(start, text);
    }

    /// With `tail` in place of all that comes from `offset` on.
    pub fn with_tail(&self, offset: u32, tail: &str) -> Lines {
        let (mut rope, start) = (self.0.clone(), self.0.byte_to_char(offset as usize));
        rope.remove(start..);
        rope.insert(start, tail);
        Lines(rope)
    }

    fn units_before(&self, character: usize, unit: Unit) -> usize {
        match unit {
            Unit::Utf8 => self.0.char_to_byte(character),
            Unit::Utf16 => self.0.char_to_utf16_cu(character),
            Unit::Character => character,
        }
    }

    fn character_at(&self, position: Position, unit: Unit) -> usize {
        let Some(line) = self.0.get_line(position.line as usize) else { return self.0.len_chars() };
        let ending =
            line.chars_at(line.len_chars()).reversed().take_while(|character| matches!(character, '\n' | '\r')).count();
        let (line, column) = (line.slice(..line.len_chars() - ending), position.column as usize);
        let within = match unit {
            Unit::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Unit::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Unit::Character => column.min(line.len_chars()),
        };
        self.0.line_to_char(position.line as usize) + within
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_protocols_line_ends_end_lines() {
        let text = "a\u{b}\u{c}\u{85}\u{2028}\u{2029}b\r\nc\rd\ne";
        let lines = Lines::new(text);
        assert_eq!(['b', 'c', 'd', 'e'].map(|letter| lines.line_of(text.find(letter).unwrap() as u32)), [0, 1, 2, 3]);
    }

    #[test]
    fn positions_out_of_range_are_clamped() {
        let lines = Lines::new("𝜆x\r\ny");
        let offset = |line, column| lines.offset(Position { line, column }, Unit::Utf16);
        assert_eq!([offset(0, 1), offset(0, 2), offset(0, 99), offset(1, 0), offset(7, 0)], [0, 4, 5, 7, 8]);
    }
}
