//! Passes JSON between JavaScript and `lambda_descent::web`, through one buffer.
//!
//! The caller writes a request where `reserve` says, calls `answer`, and reads the buffer again.

use std::cell::RefCell;

use lambda_descent::web::{BROWSER_DECODER, Playground};

thread_local! {
    static PLAYGROUND: RefCell<Playground> = RefCell::default();
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
}

#[link(wasm_import_module = "browser")]
unsafe extern "C" {
    /// Writes `bytes`, which are in the named encoding, to `text` as UTF-8. Gives the length, negated if some had no meaning.
    fn decode(
        name: *const u8,
        name_length: usize,
        bytes: *const u8,
        length: usize,
        text: *mut u8,
        room: usize,
    ) -> isize;
}

fn decode_in_the_browser(name: &str, bytes: &[u8]) -> (String, bool) {
    // No byte becomes more than three.
    let mut text = vec![0; 3 * bytes.len()];
    // SAFETY: each pointer comes with its own length, and the worker keeps none of them.
    let written =
        unsafe { decode(name.as_ptr(), name.len(), bytes.as_ptr(), bytes.len(), text.as_mut_ptr(), text.len()) };
    (String::from_utf8_lossy(&text[..written.unsigned_abs()]).into_owned(), written < 0)
}

/// A panic ends in a trap that says nothing. From here on it leaves its message in the buffer.
#[unsafe(no_mangle)]
extern "C" fn start() {
    BROWSER_DECODER.get_or_init(|| decode_in_the_browser);
    std::panic::set_hook(Box::new(|panic| BUFFER.set(panic.to_string().into_bytes())));
}

#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.set(vec![0; length]);
    buffer_start()
}

#[unsafe(no_mangle)]
extern "C" fn answer() {
    let request = BUFFER.take();
    let reply = PLAYGROUND.with_borrow_mut(|playground| playground.answer(&request));
    BUFFER.set(reply.into_bytes());
}

#[unsafe(no_mangle)]
extern "C" fn buffer_start() -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| buffer.as_mut_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn buffer_length() -> usize {
    BUFFER.with_borrow(Vec::len)
}
