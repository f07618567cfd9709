//! Where `-o` writes: through links and open streams, and without a change of owner.

#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::{MetadataExt, chown, symlink};
use std::path::Path;
use std::process::Command;

const CSV: &str = "i,x,weight\n0,0,1\n1,1,1\n";

/// Runs a shell script in the folder. `write FILE` writes [`CSV`] there.
fn shell(folder: &Path, script: &str) -> bool {
    let script = format!("write() {{ \"$0\" net t --format csv -o \"$1\"; }}; {script}");
    let mut shell = Command::new("sh");
    shell.args(["-ec", &script, env!("CARGO_BIN_EXE_polarform")]).current_dir(folder);
    shell.output().unwrap().status.success()
}

#[test]
fn a_link_to_an_open_stream_is_written_through() {
    let folder = tempfile::tempdir().unwrap();
    let (link, log) = (folder.path().join("out"), folder.path().join("log"));
    symlink("/proc/self/fd/1", &link).unwrap();
    symlink("/proc/self/fd/7", folder.path().join("seventh")).unwrap();
    let script =
        "{ echo a; write out; echo b; } > log; { write out; write out; } >> log; write seventh 7>> log";
    assert!(shell(folder.path(), script));
    assert_eq!(fs::read_to_string(log).unwrap(), format!("a\n{CSV}b\n{}", CSV.repeat(3)));
    assert!(link.is_symlink());
}

#[test]
fn no_link_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for (link, target) in [("first", "second"), ("second", "new"), ("lost", "no/such"), ("loop", "loop")] {
        symlink(target, path(link)).unwrap();
    }
    assert!(shell(folder.path(), "write first"));
    assert!(!shell(folder.path(), "write lost") && !shell(folder.path(), "write loop"));
    assert_eq!(fs::read_to_string(path("new")).unwrap(), CSV);
    assert!(["first", "second", "lost", "loop"].iter().all(|link| path(link).is_symlink()));

    assert!(shell(folder.path(), "seq 100 > new; ln new other; write new"));
    assert_eq!(fs::read_to_string(path("other")).unwrap(), CSV);
}

#[test]
fn a_file_keeps_its_owner_and_mode() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("net");
    assert!(shell(folder.path(), "echo earlier > net; chmod 640 net"));
    // Only root can give a file away.
    _ = chown(&path, Some(1234), Some(5678));
    let facts = || fs::metadata(&path).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = facts();
    assert!(shell(folder.path(), "write net"));
    assert_eq!((facts(), fs::read_to_string(&path).unwrap().as_str()), (before, CSV));
}

#[test]
fn a_write_that_fails_half_way_leaves_what_was_there() {
    let folder = tempfile::tempdir().unwrap();
    symlink("/proc/self/fd/1", folder.path().join("out")).unwrap();
    for (setup, destination) in [("", "log"), ("", "out >> log"), ("ln log other;", "log")] {
        let script = format!(
            "echo earlier > log; {setup} trap '' XFSZ; ulimit -f 1; \"$0\" net t^900 -o {destination}"
        );
        assert!(!shell(folder.path(), &script));
        assert_eq!(fs::read_to_string(folder.path().join("log")).unwrap(), "earlier\n");
    }
}
