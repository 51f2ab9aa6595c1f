//! The language server: a thin front end over `ide`. tower-lsp and tokio appear only here.

mod answers;
mod cache_files;
mod capabilities;
mod connection;
mod extensions;
mod folders;
pub(crate) mod frames;
mod from_proto;
mod handlers;
pub(crate) mod message;
mod prelude_file;
mod publish;
mod server;
mod settings;
mod spellings;
mod to_proto;
mod workers;

use std::process::ExitCode;

use tower_lsp::LspService;

use server::Server;

/// Serves on standard input and output until the client exits or vanishes.
pub(crate) fn serve() -> ExitCode {
    let runtime = match tokio::runtime::Builder::new_current_thread().max_blocking_threads(64).enable_time().build() {
        Ok(runtime) => runtime,
        Err(error) => {
            tracing::error!("cannot start: {error}");
            return ExitCode::FAILURE;
        }
    };
    let (service, socket) = LspService::build(Server::new)
        .custom_method("descent/verdicts", Server::verdicts)
        .custom_method("descent/loops", Server::loops)
        .custom_method("descent/steps", Server::steps)
        .finish();
    let was_shut_down = runtime.block_on(connection::run(service, socket, std::io::stdin(), std::io::stdout()));
    runtime.shutdown_background();
    ExitCode::from(u8::from(!was_shut_down))
}
