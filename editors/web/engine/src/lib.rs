//! Passes JSON between JavaScript and `lambda_descent::web`, through one buffer.
//!
//! The caller writes a request where `reserve` says, calls `answer`, and reads the buffer again.

use std::cell::RefCell;

use lambda_descent::web::Playground;

thread_local! {
    static PLAYGROUND: RefCell<Playground> = RefCell::default();
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
}

/// A panic ends in a trap that says nothing. From here on it leaves its message in the buffer.
#[unsafe(no_mangle)]
extern "C" fn start() {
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
