//! `descent fmt` changes a file's text and nothing else about it.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use nix::sys::signal::{Signal, kill};
use nix::sys::wait::{WaitPidFlag, waitpid};
use nix::unistd::Pid;

use crate::support::{BINARY, descent, files_under, folder_with, run};

#[test]
fn hard_links_stay_one_file() {
    for before in ["f=1", "f      =      1"] {
        let folder = folder_with(&[("a.lam", before)]);
        let [a, b] = ["a.lam", "b.lam"].map(|name| folder.path().join(name));
        fs::hard_link(&a, &b).unwrap();
        assert_eq!(descent(folder.path(), &["fmt", "a.lam"], "").status, 0);
        assert_eq!(fs::read_to_string(&b).unwrap(), "f = 1\n");
        assert_eq!(a.metadata().unwrap().ino(), b.metadata().unwrap().ino());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}

#[test]
fn the_owner_the_mode_and_the_attributes_stay() {
    let folder = folder_with(&[("a.lam", "f=1")]);
    let path = folder.path().join("a.lam");
    // Only root can give a file away, and not every file system has attributes.
    chown(&path, Some(1234), Some(1234)).ok();
    xattr::set(&path, "user.course", b"logic").ok();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o750)).unwrap();
    let identity = || {
        let metadata = path.metadata().unwrap();
        (metadata.uid(), metadata.gid(), metadata.mode(), xattr::get(&path, "user.course").ok())
    };
    let before = identity();
    assert_eq!(descent(folder.path(), &["fmt", "a.lam"], "").status, 0);
    assert_eq!(fs::read_to_string(&path).unwrap(), "f = 1\n");
    assert_eq!(identity(), before);
}

#[test]
fn a_signal_leaves_whole_files_and_nothing_else() {
    const FILES: usize = 1000;
    let (before, after) = ("f      =      1", "f = 1\n");
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let (folder, links) = (folder_with(&[]), folder_with(&[]));
        for index in 0..FILES {
            let name = format!("{index}.lam");
            fs::write(folder.path().join(&name), before).unwrap();
            if index % 2 == 0 {
                fs::hard_link(folder.path().join(&name), links.path().join(&name)).unwrap();
            }
        }
        let mut child = Command::new(BINARY).arg("fmt").arg(folder.path()).spawn().unwrap();
        let id = Pid::from_raw(child.id() as i32);
        // The command is paused again and again, until it is caught with a copy beside a file.
        loop {
            kill(id, Signal::SIGSTOP).unwrap();
            waitpid(id, Some(WaitPidFlag::WUNTRACED)).unwrap();
            if fs::read_dir(folder.path()).unwrap().count() > FILES {
                break;
            }
            kill(id, Signal::SIGCONT).unwrap();
            std::thread::sleep(std::time::Duration::from_micros(100));
        }
        kill(id, signal).unwrap();
        kill(id, Signal::SIGCONT).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
        let files = files_under(folder.path());
        assert_eq!(files.len(), FILES);
        assert!(files.iter().all(|path| [before, after].contains(&&*fs::read_to_string(path).unwrap())));
    }
}

#[test]
fn a_cap_on_the_size_of_files_is_an_error_that_leaves_nothing() {
    let text = "f=1\n".repeat(1000);
    let folder = folder_with(&[("a.lam", &text)]);
    let script = "ulimit -f 1; exec \"$0\" fmt a.lam";
    let ran = run(Command::new("sh").args(["-c", script, BINARY]).current_dir(folder.path()), b"");
    assert!(ran.status == 2 && ran.stderr.contains("left as it is"), "{ran:?}");
    assert_eq!(fs::read_to_string(folder.path().join("a.lam")).unwrap(), text);
    assert_eq!(files_under(folder.path()).len(), 1);
}
