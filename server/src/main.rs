//! The `descent` command.

#![forbid(unsafe_code)]

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    fit_address_space();
    // With musl the work gets a stack of known size. musl reports only the part of the main stack that has been used,
    // so each recursion would map a new stack and unmap it again.
    if cfg!(target_env = "musl") { stacker::grow(8 << 20, lambda_descent::main) } else { lambda_descent::main() }
}

/// Under a cap on address space, as `ulimit -v` sets, starts again with as many threads and arenas as fit.
///
/// glibc reserves an arena of 64 MB for each thread. Where that fails it tries again at each allocation, which makes a
/// check a hundred times as slow. It reads its own limit only when a process starts.
#[cfg(target_os = "linux")]
fn fit_address_space() {
    use std::os::unix::process::CommandExt;

    const ROOM_PER_THREAD: u64 = 64 << 20;
    const ROOM_PER_ARENA: u64 = 128 << 20;

    let Some(cap) = rustix::process::getrlimit(rustix::process::Resource::As).current else { return };
    let Ok(program) = std::env::current_exe() else { return };
    let cores = std::thread::available_parallelism().map_or(1, usize::from) as u64;
    let limits = [("RAYON_NUM_THREADS", cores.min(cap / ROOM_PER_THREAD)), ("MALLOC_ARENA_MAX", cap / ROOM_PER_ARENA)];
    let mut again = std::process::Command::new(program);
    for (variable, most) in limits {
        let most = most.max(1);
        let asked = std::env::var(variable).ok().and_then(|count| count.parse::<u64>().ok());
        if !asked.is_some_and(|count| (1..=most).contains(&count)) {
            again.env(variable, most.to_string());
        }
    }
    if again.get_envs().len() > 0 {
        // It returns only if it fails, and then this process does the work.
        let _ = again.args(std::env::args_os().skip(1)).exec();
    }
}
