//! Limits, signals and failing output. None of them may harm a file.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use cadlift::{Engine, Error};

use crate::support::{HOPELESS, command, example, example_path, run, run_json};

fn assert_untouched(path: &Path) {
    assert_eq!(fs::read_to_string(path).unwrap(), "older");
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
}

fn older_file() -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cells.jsonl");
    fs::write(&path, "older").unwrap();
    (folder, path.to_str().unwrap().to_owned())
}

#[test]
fn each_limit_gives_its_status_and_keeps_an_older_file() {
    let (_folder, path) = older_file();
    let cases = [
        (HOPELESS, "--timeout", "0.3", "timeout"),
        (HOPELESS, "--max-memory", "2M", "memory-limit"),
        ("x^2 + y^2 - 1", "--max-cells", "12", "cell-limit"),
    ];
    for (text, flag, value, status) in cases {
        let (code, json) = run_json(&["cad", "-e", text, flag, value, "--cells", &path]);
        assert_eq!((code, json["status"].as_str().unwrap()), (3, status));
        assert_untouched(path.as_ref());
    }
}

#[test]
fn the_cell_limit_is_exact() {
    let engine = Engine::new().order(["y", "x"]);
    assert_eq!(engine.clone().max_cells(25).count(&example("circles.txt")).unwrap().cells, 25);
    assert!(matches!(engine.max_cells(24).count(&example("circles.txt")), Err(Error::CellLimit)));
}

#[test]
fn a_signal_removes_the_unfinished_file_unless_it_is_ignored() {
    let (folder, path) = older_file();
    let arguments = [env!("CARGO_BIN_EXE_cadlift"), "cad", "-e", HOPELESS, "--cells", &path];
    let mut child = Command::new("sh")
        .args(["-c", "trap '' HUP; exec \"$@\"", "sh"])
        .args(arguments)
        .spawn()
        .unwrap();
    while fs::read_dir(&folder).unwrap().count() < 2 {
        std::thread::sleep(Duration::from_millis(5));
    }
    let signals = format!("kill -HUP {0}; sleep 0.5; kill -TERM {0}", child.id());
    Command::new("sh").args(["-c", &signals]).status().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_untouched(path.as_ref());
}

#[test]
fn a_write_that_fails_keeps_an_older_file() {
    let (_folder, path) = older_file();
    let arguments =
        [env!("CARGO_BIN_EXE_cadlift"), "cad", &example_path("quartic.txt"), "--cells", &path];
    let limited = Command::new("sh")
        .args(["-c", "ulimit -f 4; exec \"$@\"", "sh"])
        .args(arguments)
        .output()
        .unwrap();
    assert_eq!(limited.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&limited.stderr).contains("cannot write"));
    assert_untouched(path.as_ref());
    assert_eq!(run(&["cad", "-e", "x", "--cells", &format!("{path}/below")]).0, 1);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut listing = command(&["cad", &example_path("ellipse.txt"), "--list"]);
    let mut child = listing.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}
