//! Ctrl-C, which stops the work on one entry.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

use crate::cli::Status;
use crate::workspace::Snapshot;

/// What a shell reports for a command that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

#[derive(Default)]
pub(super) struct Interrupt {
    pub pressed: AtomicBool,
    is_busy: AtomicBool,
    /// An analysis listens to its snapshot, and not to `pressed`.
    watched: Mutex<Option<Arc<Snapshot>>>,
}

impl Interrupt {
    /// While a terminal waits for a line, the editor sees the key. While a pipe does, it ends the command.
    pub fn install(is_terminal: bool) -> Arc<Interrupt> {
        let interrupt = Arc::new(Interrupt::default());
        let shared = interrupt.clone();
        let handler = move || {
            if shared.is_busy.load(Ordering::SeqCst) {
                shared.pressed.store(true, Ordering::SeqCst);
                if let Some(snapshot) = &*shared.watched.lock() {
                    snapshot.cancel();
                }
            } else if !is_terminal {
                std::process::exit(INTERRUPTED);
            }
        };
        // Without a handler the key ends the command, which is no reason not to start it.
        ctrlc::set_handler(handler).ok();
        interrupt
    }

    pub fn during(&self, work: impl FnOnce() -> Status) -> Status {
        self.pressed.store(false, Ordering::SeqCst);
        self.is_busy.store(true, Ordering::SeqCst);
        let status = work();
        self.is_busy.store(false, Ordering::SeqCst);
        *self.watched.lock() = None;
        status
    }

    pub fn watch(&self, snapshot: Snapshot) -> Arc<Snapshot> {
        let snapshot = Arc::new(snapshot);
        *self.watched.lock() = Some(snapshot.clone());
        if self.is_pressed() {
            snapshot.cancel();
        }
        snapshot
    }

    pub fn is_pressed(&self) -> bool {
        self.pressed.load(Ordering::SeqCst)
    }

    /// True only once for each press.
    pub fn was_pressed(&self) -> bool {
        self.pressed.swap(false, Ordering::SeqCst)
    }
}
