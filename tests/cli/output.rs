//! `-o FILE`, full disks and closed pipes.

use std::fs;
use std::io::Write;

use crate::{command, gseq, run};

#[test]
fn a_failed_run_leaves_the_file_as_it_was_and_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("result");
    fs::write(&file, "before").unwrap();
    let wrong = "use g3s4\nproof p: |- w: (p)\n  id w\n";
    for (arguments, status) in [
        ("check -", 1),
        ("translate - --to implicit", 1),
        ("translate g3s4 --absorb ref", 2),
        ("show g3s4 --as latex --limit rendered-bytes=500", 2),
        ("lattice missing.gs", 2),
    ] {
        run(command(arguments).arg("-o").arg(&file), wrong).ends(status, "");
        assert_eq!(fs::read_to_string(&file).unwrap(), "before", "{arguments}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1, "{arguments}");
    }
    assert_eq!(run(command("show g3s4 -o").arg(&file), "").quiet(), "");
    assert_eq!(
        fs::read_to_string(&file).unwrap(),
        gseq("show g3s4", "").quiet()
    );
}

#[test]
fn a_file_may_be_translated_onto_itself() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("s4.gs");
    fs::write(&file, gseq("show g3s4", "").quiet()).unwrap();
    run(
        command("translate --to implicit")
            .arg(&file)
            .arg("-o")
            .arg(&file),
        "",
    )
    .quiet();
    assert_eq!(
        fs::read_to_string(&file).unwrap(),
        gseq("translate g3s4 --to implicit", "").quiet()
    );
}

#[test]
fn a_missing_folder_is_an_error() {
    gseq("show g3s4 -o no/such/folder.gs", "").ends(2, "cannot write no/such/folder.gs");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for arguments in [
        "check g3s4",
        "show g3s4",
        "show g3s4 --as html",
        "lattice g3s4",
        "completions bash",
    ] {
        gseq(&format!("{arguments} -o /dev/full"), "").ends(2, "cannot write /dev/full");
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        run(command(arguments).stdout(full), "").ends(2, "cannot write to standard output");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    for arguments in [
        "show -",
        "show - --as latex",
        "lattice -",
        "translate - --to implicit --trace",
    ] {
        let mut child = command(arguments).spawn().unwrap();
        // It cannot write before its input has ended.
        drop(child.stdout.take());
        child
            .stdin
            .take()
            .unwrap()
            .write_all(b"use g3s4\n")
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), output.stderr.len()),
            (Some(0), 0),
            "{arguments}"
        );
    }
}

#[test]
fn a_killed_run_leaves_the_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace.txt");
    std::fs::write(&path, "old").unwrap();
    let mut endless = std::process::Command::new(env!("CARGO_BIN_EXE_gseq"));
    endless.args(["generate", "trace", "k", "--rounds", "1000000000", "-o"]);
    let mut child = endless.arg(&path).spawn().unwrap();
    let has_written = || {
        let mut files = folder.path().read_dir().unwrap().flatten();
        files.any(|file| file.metadata().is_ok_and(|metadata| metadata.len() > 1000))
    };
    while !has_written() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
}
