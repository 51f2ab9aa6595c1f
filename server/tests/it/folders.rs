//! Which files a folder stands for.

use std::path::Path;
use std::process::Command;

use crate::support::{BINARY, descent, folder_with, run, strings};

const LOOP: &str = "f n = f n\n";
const REPOSITORY: (&str, &str) = ("repo/.git/HEAD", "");

fn checked(folder: &Path, path: &str) -> Vec<String> {
    let ran = descent(folder, &["check", "--format", "json", path], "");
    assert!(ran.status < 2 && ran.stderr.is_empty(), "{ran:?}");
    strings(&ran.json()["files"], "path").into_iter().map(|path| path.replace('\\', "/")).collect()
}

#[test]
fn a_gitignore_counts_only_inside_its_own_repository() {
    let folder = folder_with(&[(".gitignore", "*"), REPOSITORY, ("repo/a.lam", LOOP), ("plain/a.lam", LOOP)]);
    assert_eq!(checked(folder.path(), "repo"), ["repo/a.lam"]);
    assert_eq!(checked(folder.path(), "plain"), ["plain/a.lam"]);

    let folder = folder_with(&[
        REPOSITORY,
        ("repo/.gitignore", "b.lam\n/src/c.lam\nd.lam"),
        ("repo/src/.gitignore", "!d.lam\n!.e.lam"),
        ("repo/src/b.lam", LOOP),
        ("repo/src/c.lam", LOOP),
        ("repo/src/d.lam", LOOP),
        ("repo/src/.e.lam", LOOP),
        ("repo/src/.hidden.lam", LOOP),
        ("repo/src/inner/.git", "gitdir: elsewhere"),
        ("repo/src/inner/b.lam", LOOP),
    ]);
    assert_eq!(checked(folder.path(), "repo/src"), ["repo/src/.e.lam", "repo/src/d.lam", "repo/src/inner/b.lam"]);
}

#[test]
fn the_ignore_lists_of_one_machine_do_not_count() {
    let folder = folder_with(&[
        ("home/.config/git/ignore", "*.lam"),
        ("repo/.git/info/exclude", "*.lam"),
        ("repo/a.lam", LOOP),
        ("plain/a.lam", LOOP),
    ]);
    for path in ["repo", "plain"] {
        let mut command = Command::new(BINARY);
        command.current_dir(folder.path()).env("HOME", folder.path().join("home")).env_remove("XDG_CONFIG_HOME");
        let ran = run(command.args(["check", path]), b"");
        assert!(ran.status == 1 && ran.stdout.contains("Checked 1 file"), "{ran:?}");
    }
}

#[test]
fn patterns_mean_what_they_mean_to_git() {
    let folder = folder_with(&[
        REPOSITORY,
        ("repo/.gitignore", "*.{o,lam}\n{arch\na}\n[z-a]\n[b.lam\n{b}.lam\n[{]c.lam\r\n"),
        ("repo/src/a.lam", "1"),
        ("repo/src/b.lam", "1"),
        ("repo/src/[b.lam", "1"),
        ("repo/src/{b}.lam", "1"),
        ("repo/src/{c.lam", "1"),
    ]);
    for path in ["repo", "repo/src"] {
        assert_eq!(checked(folder.path(), path), ["repo/src/[b.lam", "repo/src/a.lam", "repo/src/b.lam"]);
    }
}

#[test]
fn a_folder_whose_files_are_all_skipped_is_not_passed_in_silence() {
    let folder = folder_with(&[("s/.gitignore", "*.lam"), ("s/a.lam", LOOP), ("b.lam", "1\n"), ("none/a.txt", "")]);
    for command in ["check", "fmt"] {
        let alone = descent(folder.path(), &[command, "s"], "");
        assert!(alone.status == 2 && alone.stderr.contains("a.lam"), "{alone:?}");
        let with_others = descent(folder.path(), &[command, "s", "b.lam"], "");
        assert!(with_others.status == 0 && with_others.stderr.starts_with("note: every"), "{with_others:?}");
    }
    assert_eq!(checked(folder.path(), "none"), [] as [&str; 0]);
}

#[test]
#[cfg(unix)]
fn linked_folders_are_followed_once_and_never_upwards() {
    let folder = folder_with(&[("lib/a.lam", LOOP), ("s/real/b.lam", LOOP), ("outside.lam", LOOP)]);
    for (target, link) in [("../lib", "s/lib"), ("real", "s/alias"), ("..", "s/up"), ("../s", "lib/back")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    assert_eq!(checked(folder.path(), "s"), ["s/lib/a.lam", "s/real/b.lam"]);
    std::os::unix::fs::symlink("gone", folder.path().join("s/broken.lam")).unwrap();
    assert!(descent(folder.path(), &["check", "s"], "").stderr.contains("`s/broken.lam` was skipped"));
}

#[test]
fn a_closed_pipe_does_not_hide_a_later_loop() {
    let folder = folder_with(&[("z.lam", LOOP)]);
    for index in 0..100 {
        std::fs::write(folder.path().join(format!("{index}.lam")), "1").unwrap();
    }
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = Command::new(BINARY).args(["check", "--verdicts"]).arg(folder.path()).stdout(writer).status();
    assert_eq!(status.unwrap().code(), Some(1));
}
