//! Puts off Ctrl-C, and other requests to end the process, while a file is being replaced.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::TERM_SIGNALS;
use signal_hook::{flag, low_level};

pub(super) struct Signals {
    may_end: Arc<AtomicBool>,
    /// The signal that has been put off, or 0.
    pending: Arc<AtomicUsize>,
}

impl Signals {
    pub fn install() -> io::Result<Signals> {
        let signals = Signals { may_end: Arc::new(AtomicBool::new(true)), pending: Arc::default() };
        for &signal in TERM_SIGNALS {
            signals.catch(signal)?;
        }
        // Under `nohup`, which takes the terminal away, a hang-up must go on being ignored.
        #[cfg(unix)]
        if io::IsTerminal::is_terminal(&io::stderr()) {
            signals.catch(signal_hook::consts::SIGHUP)?;
        }
        // A write past `ulimit -f` then fails like any other, and does not end the process.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(signals)
    }

    fn catch(&self, signal: i32) -> io::Result<()> {
        flag::register_usize(signal, self.pending.clone(), signal as usize)?;
        flag::register_conditional_default(signal, self.may_end.clone())?;
        Ok(())
    }

    /// A signal that comes during `work` ends the process after it.
    pub fn put_off<T>(&self, work: impl FnOnce() -> T) -> T {
        self.may_end.store(false, Ordering::SeqCst);
        let result = work();
        self.may_end.store(true, Ordering::SeqCst);
        let signal = self.pending.load(Ordering::SeqCst);
        if signal != 0 {
            low_level::emulate_default_handler(signal as i32).ok();
        }
        result
    }
}
