//! The two binaries that are measured: this code, and the release that it is held against.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::process::timed;
use crate::table::{at_most, header, number, row, skipped, time};

pub const RELEASE_COMMIT: &str = "4d21b48";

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

/// As for the extension. The binary that Cargo builds for a benchmark is optimised less, and loads more slowly.
fn build_current() -> PathBuf {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("..");
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--profile", "packaged", "--locked", "--bin", "descent", "--target-dir"]).arg(&target);
    assert!(succeeds(build.current_dir(repository())), "this code could not be built");
    target.join("packaged/descent").with_extension(std::env::consts::EXE_EXTENSION)
}

/// The error says why there is none.
pub fn release() -> Result<&'static Path, &'static str> {
    static RELEASE: LazyLock<Result<PathBuf, String>> = LazyLock::new(|| match named_by("DESCENT_RELEASE_BINARY") {
        Some(path) => Ok(path),
        None => install_release().map(|(binary, _)| binary),
    });
    RELEASE.as_deref().map_err(String::as_str)
}

/// The binary, and the seconds that it took to install. Both are kept for later runs.
fn install_release() -> Result<(PathBuf, f64), String> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE_COMMIT);
    let (binary, record) =
        (folder.join("bin/descent").with_extension(std::env::consts::EXE_EXTENSION), folder.join("seconds"));
    if let Some(seconds) = std::fs::read_to_string(&record).ok().and_then(|text| text.trim().parse().ok()) {
        return Ok((binary, seconds));
    }
    std::fs::create_dir_all(&folder).map_err(|error| format!("{} cannot be made: {error}", folder.display()))?;
    let archive = folder.join("source.tar");
    if !succeeds(Command::new("git").args(["archive", RELEASE_COMMIT, "-o"]).arg(&archive).current_dir(repository()))
        || !succeeds(Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder))
    {
        return Err(format!("commit {RELEASE_COMMIT} cannot be taken from git"));
    }
    eprintln!("Building {RELEASE_COMMIT}, once, in {}", folder.display());
    let seconds = install(&folder, &folder).ok_or(format!("commit {RELEASE_COMMIT} could not be built"))?;
    std::fs::write(&record, seconds.to_string()).map_err(|error| format!("{}: {error}", record.display()))?;
    Ok((binary, seconds))
}

/// The seconds that the README's command takes with nothing built. Downloads do not count.
fn install(source: &Path, root: &Path) -> Option<f64> {
    let target = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).ok()?;
    let mut install = Command::new(env!("CARGO"));
    install.args(["install", "--quiet", "--locked", "--path", "server", "--root"]).arg(root);
    install.arg("--target-dir").arg(target.path()).current_dir(source);
    succeeds(Command::new(env!("CARGO")).args(["fetch", "--quiet", "--locked"]).current_dir(source));
    let (time, is_installed) = timed(|| succeeds(&mut install));
    is_installed.then_some(time.wall)
}

pub fn cold_install() {
    let title = "`cargo install`, from cold";
    let then = match install_release() {
        Ok((_, seconds)) => seconds,
        Err(reason) => return skipped(title, &reason),
    };
    let root = tempfile::tempdir().expect("a temporary folder");
    let now = install(&repository(), root.path()).expect("this code can be installed");
    header(title, &[RELEASE_COMMIT, "Now", "Share", "Goal"]);
    row(&[&time(then), &time(now), &number(now / then), &at_most(0.5, now / then)]);
}

fn succeeds(command: &mut Command) -> bool {
    command.status().is_ok_and(|status| status.success())
}
