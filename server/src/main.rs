//! The `descent` command.

fn main() -> std::process::ExitCode {
    lambda_descent::main()
}
