//! Writing cell files, and reading them back.

use std::fs;

use cadlift::{Cad, Engine, Error};
use itertools::Itertools;

use crate::support::{example, problem};

fn described(cad: &Cad) -> Vec<String> {
    let describe =
        |c: cadlift::Cell| format!("{:?} {:?} {c} {:?}", c.index(), c.signs(), c.sample().unwrap());
    cad.cells().map(describe).collect()
}

#[test]
fn a_loaded_file_is_the_cad_that_was_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cells.jsonl");
    let nullified = ["(x^2 - 2)*z + y^2 - 3", "w + x*z + x, w + y*z - y", "`a b`^2 - 2", "7"];
    for input in nullified.map(problem).into_iter().chain([example("umbrella.txt")]) {
        let engine = Engine::new();
        let summary = engine.write_cells(&input, &path).unwrap();
        let loaded = Cad::load(&path).unwrap();
        assert_eq!(described(&loaded), described(&engine.build(&input).unwrap()));
        assert_eq!(loaded.summary().sign_conditions, summary.sign_conditions);
        assert_eq!(loaded.summary().cells_per_level, summary.cells_per_level);
    }
}

#[test]
fn the_file_is_the_same_with_any_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let files = [1, 2, 8].map(|threads| {
        let path = folder.path().join(threads.to_string());
        Engine::new().threads(threads).write_cells(&example("ellipse.txt"), &path).unwrap();
        fs::read(path).unwrap()
    });
    assert!(files.iter().all_equal());
}

/// Version 1, typed from `docs/cell-files.md`. Every later release must read it.
const VERSION_1: &str = r#"{"format":"cadlift-cells","version":1,"variables":["x"],"polynomials":["x^2 - 2"],"order":["x"],"heuristic":null,"projection":"brown","factors":[{"name":"P1_1","level":1,"polynomial":"x^2 - 2","origins":["input 1"]}]}
{"index":[1],"dimension":1,"signs":"+","sample":[{"exact":"-2","approx":-2.0}]}
{"index":[2],"dimension":0,"signs":"0","sample":[{"exact":"root(1, x^2 - 2, x)","approx":-1.4,"root":1,"factor":"P1_1"}]}
{"index":[3],"dimension":1,"signs":"-","sample":[{"exact":"0","approx":0.0}]}
{"index":[4],"dimension":0,"signs":"0","sample":[{"exact":"root(2, x^2 - 2, x)","approx":1.4,"root":2,"polynomial":"x^2 - 2"}]}
{"index":[5],"dimension":1,"signs":"+","sample":[{"exact":"2","approx":2.0}],"last":true}
"#;

fn load(text: &str) -> Result<Cad, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    Cad::load(&file)
}

#[test]
fn version_1_is_read() {
    let cad = load(VERSION_1).unwrap();
    assert_eq!(cad.cell(&[4]).unwrap().sample().unwrap()[0].to_f64(), std::f64::consts::SQRT_2);
    assert_eq!(cad.locate(&[("x", "1.42".parse().unwrap())]).unwrap().index(), [5]);
}

#[test]
fn a_damaged_file_is_refused_with_its_line() {
    let lines = VERSION_1.lines().collect_vec();
    let cases = [
        (lines[..4].join("\n"), 5, "ends before"),
        ([&lines[..2], &lines[3..]].concat().join("\n"), 3, "missing"),
        (VERSION_1.replace("\"version\":1", "\"version\":9"), 1, "version 9"),
        (VERSION_1.replace("\"factor\":\"P1_1\"", "\"factor\":\"P9\""), 3, "no factor P9"),
        (VERSION_1[..VERSION_1.len() - 9].to_owned(), 6, "no line of a cell file"),
        (String::new(), 1, "ends before"),
    ];
    for (text, line, cause) in cases {
        let Err(Error::Input(error)) = load(&text) else { panic!("{cause}") };
        assert!(error.line() == Some(line) && error.cause().contains(cause), "{error}");
    }
}
