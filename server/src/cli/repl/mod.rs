//! `descent repl`: reads entries, and answers each.

mod commands;
mod editor;
mod entries;
mod interrupt;
mod paths;
mod session;

use std::io::IsTerminal;

use super::arguments::Repl;
use super::input::is_standard_input;
use super::{Output, Status, complain, tell};
use commands::Command;
use entries::Entries;
use interrupt::Interrupt;
use session::Session;

/// From a pipe, the status is that of the worst entry.
pub(super) fn repl(arguments: &Repl, out: &mut Output) -> Status {
    if arguments.file.as_deref().is_some_and(is_standard_input) {
        return complain("the prompt reads standard input, so FILE cannot be `-`");
    }
    let is_terminal = std::io::stdin().is_terminal();
    let interrupt = Interrupt::install(is_terminal);
    let mut entries = match Entries::new(is_terminal) {
        Ok(entries) => entries,
        Err(error) => return complain(&format!("cannot use the terminal: {error}")),
    };
    if is_terminal {
        tell(concat!("Descent ", env!("CARGO_PKG_VERSION"), ". Type a definition or an expression, or :help."));
    }
    let mut session = Session::new(&arguments.evaluation, &interrupt);
    let mut worst = Status::Clean;
    if let Some(path) = &arguments.file {
        worst = interrupt.during(|| session.load(path, out));
        if worst == Status::Unusable {
            return worst;
        }
    }
    loop {
        out.flush();
        if out.is_closed() {
            break;
        }
        let entry = match entries.next(|| session.names()) {
            Ok(Some(entry)) => entry,
            Ok(None) => break,
            Err(error) => return complain(&format!("cannot read the input: {error}")),
        };
        let status = match Command::read(&entry) {
            Ok(Command::Quit) => break,
            Ok(command) => interrupt.during(|| session.obey(command, out)),
            Err(message) => complain(&message),
        };
        if interrupt.was_pressed() {
            tell("Stopped.");
            if let Err(error) = entries.drop_typed_ahead() {
                return complain(&format!("cannot use the terminal: {error}"));
            }
        }
        worst = worst.max(status);
    }
    if is_terminal { Status::Clean } else { worst }
}
