//! Seeded random problems, biased toward the degenerate.

use fastrand::Rng;

pub const NAMES: [&str; 5] = ["x", "y", "z", "w", "v"];

/// The seeds of a property test. `CADLIFT_EFFORT=10` gives ten times as many.
pub fn seeds(count: u64) -> impl Iterator<Item = (u64, Rng)> {
    let effort = std::env::var("CADLIFT_EFFORT").map_or(1, |text| text.parse().unwrap());
    (0..count * effort).map(|seed| (seed, Rng::with_seed(seed)))
}

pub fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

/// Few terms with small coefficients, so that coincidences are common.
pub fn sparse(rng: &mut Rng, variables: usize, degree: usize) -> String {
    let term = |_| {
        let coefficient = pick(rng, &["1", "1", "-1", "-1", "2", "-2", "3"]);
        let powers =
            (0..rng.usize(0..=degree)).map(|_| format!("*{}", NAMES[rng.usize(..variables)]));
        format!("{coefficient}{}", powers.collect::<String>())
    };
    format!("({})", (0..3).map(term).collect::<Vec<_>>().join(" + "))
}

/// Polynomials with tangencies, shared roots, symmetries, repeated factors and vanishing
/// coefficients. The first one is zero, and is there to fix the variables and their order.
pub fn system(rng: &mut Rng, variables: usize, degree: usize) -> Vec<String> {
    let names = &NAMES[..variables];
    let mut polys = vec![format!("0*{}", names.join("*")), sparse(rng, variables, degree)];
    for _ in 0..rng.usize(1..=2) {
        let old = polys[rng.usize(1..polys.len())].clone();
        let (a, b, line) = (pick(rng, names), pick(rng, names), sparse(rng, variables, 1));
        polys.push(match rng.usize(..9) {
            0 => format!("({old} + {line}^2)"),
            1 => format!("({old}*{a} - {line})"),
            2 => old.replace(a, &format!("(-{a})")),
            3 => format!("({old}^2*{line})"),
            4 => format!("(({a}^2 - 2)*{b} + {line})"),
            5 => sparse(rng, variables, 2).replace(a, &format!("{a}^2")),
            6 => format!("({line}^2 - ({a}^2 - 2)*{b})"),
            7 => format!("({a}*{} - {b}*{line})", names[variables - 1]),
            _ => sparse(rng, variables, degree),
        });
    }
    polys
}

pub fn ordering(rng: &mut Rng, variables: usize) -> Vec<&'static str> {
    let mut names = NAMES[..variables].to_vec();
    rng.shuffle(&mut names);
    names
}
