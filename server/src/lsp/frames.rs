//! Reads the protocol's frames, and finds its way back into step after a bad one.

use std::io::{BufRead, BufReader, Read};

pub(super) const MESSAGE_LIMIT: u64 = 128 << 20;
/// Only the end of a longer line can be a header.
const LONGEST_HEADER: usize = 1024;
const LENGTH_HEADER: &str = "content-length:";

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    Body(Vec<u8>),
    NoLength,
    /// With as much of the start of its body as had arrived.
    TooLarge(Vec<u8>),
}

pub(crate) struct Frames<R> {
    input: BufReader<R>,
    /// A bad frame has been reported, and whatever is left of it is passed over in silence.
    is_lost: bool,
}

impl<R: Read> Frames<R> {
    pub fn new(input: R) -> Self {
        Frames { input: BufReader::with_capacity(1 << 16, input), is_lost: false }
    }

    fn line(&mut self) -> Option<String> {
        let mut line = Vec::new();
        while line.last() != Some(&b'\n') {
            line.drain(..line.len().saturating_sub(LONGEST_HEADER));
            self.input.by_ref().take(1 << 16).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        }
        Some(String::from_utf8_lossy(&line).trim().to_ascii_lowercase())
    }
}

impl<R: Read> Iterator for Frames<R> {
    type Item = Frame;

    fn next(&mut self) -> Option<Frame> {
        let (mut length, mut has_headers) = (None, false);
        let length = loop {
            let line = self.line()?;
            // What is left of a bad frame has no line end, so a header may start in the middle of a line.
            if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
                let is_number = !value.is_empty() && value.trim().bytes().all(|byte| byte.is_ascii_digit());
                (length, self.is_lost) = (is_number.then(|| value.trim().parse().unwrap_or(u64::MAX)), false);
            }
            match length {
                _ if !line.is_empty() => has_headers = true,
                Some(length) => break length,
                None if has_headers && !std::mem::replace(&mut self.is_lost, true) => return Some(Frame::NoLength),
                None => {}
            }
        };
        // The body is skipped by looking for the next header, in case the length is a lie.
        if length > MESSAGE_LIMIT {
            self.is_lost = true;
            return Some(Frame::TooLarge(self.input.buffer().iter().take(LONGEST_HEADER).copied().collect()));
        }
        let mut body = Vec::with_capacity(length.min(1 << 20) as usize);
        self.input.by_ref().take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
        Some(Frame::Body(body))
    }
}
