//! The two binaries that are measured: this code, and the release that it is held against.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub const RELEASE_COMMIT: &str = "6bcd6d1";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn named_by(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable)?;
    // Cargo runs a benchmark in the package's folder, but is started in the repository's.
    let path = repository().join(path);
    assert!(path.is_file(), "{variable} names {}, which is no file", path.display());
    Some(path)
}

pub fn current() -> PathBuf {
    static CURRENT: LazyLock<PathBuf> = LazyLock::new(|| named_by("DESCENT_BINARY").unwrap_or_else(build_current));
    CURRENT.clone()
}

/// The binary that Cargo builds for a benchmark has the features that the tests' crates ask for, and loads more slowly.
fn build_current() -> PathBuf {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("..");
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--release", "--locked", "--bin", "descent", "--target-dir"]).arg(&target);
    assert!(succeeds(build.current_dir(repository())), "this code could not be built");
    target.join("release/descent").with_extension(std::env::consts::EXE_EXTENSION)
}

/// The error says why there is none.
pub fn release() -> Result<&'static Path, &'static str> {
    static RELEASE: LazyLock<Result<PathBuf, String>> = LazyLock::new(|| match named_by("DESCENT_RELEASE_BINARY") {
        Some(path) => Ok(path),
        None => build_release(),
    });
    RELEASE.as_deref().map_err(String::as_str)
}

fn build_release() -> Result<PathBuf, String> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE_COMMIT);
    let binary = folder.join("target/release/descent").with_extension(std::env::consts::EXE_EXTENSION);
    if binary.is_file() {
        return Ok(binary);
    }
    std::fs::create_dir_all(&folder).map_err(|error| format!("{} cannot be made: {error}", folder.display()))?;
    let archive = folder.join("source.tar");
    if !succeeds(Command::new("git").args(["archive", RELEASE_COMMIT, "-o"]).arg(&archive).current_dir(repository())) {
        return Err(format!("git cannot find commit {RELEASE_COMMIT}, and DESCENT_RELEASE_BINARY is not set"));
    }
    eprintln!("Building {RELEASE_COMMIT}, once, in {}", folder.display());
    let build = ["build", "--release", "--locked", "--quiet", "--target-dir", "target"];
    if succeeds(Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder))
        && succeeds(Command::new(env!("CARGO")).args(build).current_dir(&folder))
    {
        Ok(binary)
    } else {
        Err(format!("commit {RELEASE_COMMIT} could not be built"))
    }
}

fn succeeds(command: &mut Command) -> bool {
    command.status().is_ok_and(|status| status.success())
}
