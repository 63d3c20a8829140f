//! Seeded mutations of good input. Each must be read or refused, never panic.

use cadlift::study::{Layout, Report, ReportOptions};
use cadlift::{Cad, Engine, Error, Format, Problem};
use fastrand::Rng;

use crate::random;
use crate::support::{example_path, problem};

const PIECES: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "`",
    "|",
    "\"",
    ",",
    ";",
    ".",
    ":",
    "^",
    "/",
    "-",
    "0",
    "1",
    "9",
    "e",
    "²",
    "é",
    "−",
    "\n",
    " ",
    "root(1,",
    "_root_",
    "exists",
    "let",
    "ite",
    "null",
    "18446744073709551615",
    "1e308",
    "\u{feff}",
];

fn mutated(sample: &str, rng: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.as_bytes().to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + [0, 1, 1, 4, 30][rng.usize(..5)]);
        let piece = if rng.bool() { random::pick(rng, PIECES) } else { "" };
        bytes.splice(start..end, piece.bytes());
    }
    bytes
}

#[test]
fn parsers() {
    let script = std::fs::read_to_string(example_path("sphere.smt2")).unwrap()
        + "(assert (let ((a (ite true x 2))) (forall ((b Real)) (> a b))))";
    let samples = [
        (Format::Infix, "{(x + 3)^2 - 1e2*`a b`, x[1]/2\n-y²}"),
        (Format::Infix, "forall x: Exists[{y}, x < root(1, x^2 - y, x)] <=> Eq(x, 1); -1 < x <= 1"),
        (Format::Smtlib, &script),
        (
            Format::Qepcad,
            "[ a ]\n(a,x)\n1\n(X2 x)[x = _root_1 a x^2 - 1 /\\ ~[a > 0]].\nassume[a /= 0]\ngo\nfinish",
        ),
    ];
    for (_, mut rng) in random::seeds(20_000) {
        let (format, sample) = samples[rng.usize(..samples.len())];
        let result = Problem::from_bytes(&mutated(sample, &mut rng), rng.bool().then_some(format));
        assert!(matches!(result, Ok(_) | Err(Error::Input(_))));
    }
}

#[test]
fn file_readers() {
    let file = tempfile::NamedTempFile::new().unwrap();
    Engine::new().write_cells(&problem("x^2 + y^2 - 2"), &file).unwrap();
    let cells = std::fs::read_to_string(&file).unwrap();
    for (_, mut rng) in random::seeds(2000) {
        std::fs::write(&file, mutated(&cells, &mut rng)).unwrap();
        let used = Cad::load(&file)
            .and_then(|cad| cad.cells().try_for_each(|cell| cell.sample().map(drop)));
        assert!(matches!(used, Ok(()) | Err(Error::Input(_))));
        std::fs::write(&file, mutated(crate::studies::VERSION_1, &mut rng)).unwrap();
        let report = Report::new(&[file.path().into()], &ReportOptions::default());
        assert!(matches!(
            report.map(|report| report.render(Layout::Html)),
            Ok(_) | Err(Error::Input(_))
        ));
    }
}
