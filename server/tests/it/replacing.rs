//! `descent fmt` changes a file's text and nothing else about it.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use crate::support::{descent, folder_with};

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
