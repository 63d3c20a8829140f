//! A slow and obvious lifting on FLINT's `qqbar`, and the tests that hold the fast one to it.
//!
//! It shares nothing with the fast one but the projection factors: every root is an exact
//! algebraic number, and every sign comes from an evaluation.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::flint::qqbar::Algebraic;
use crate::flint::{Poly, Rational, Sign};
use crate::formula::{Problem, Variable};
use crate::projection::{Operator, Projection, Projector};
use crate::real::Level;
use crate::{Engine, random};

/// The twin builds no stack over a coordinate of a higher degree, which can take it hours.
const MAX_DEGREE: usize = 2;

/// Each cell's index and signs.
type Cells = Vec<(Vec<usize>, Vec<Sign>)>;

fn between(low: Option<&Algebraic>, high: Option<&Algebraic>) -> Algebraic {
    let one = Rational::from(1);
    let candidate = |bits| match (low, high) {
        (Some(low), _) => &low.floor(bits) + &one.mul_2exp(-bits),
        (None, Some(high)) => &high.floor(0) - &one,
        (None, None) => 0.into(),
    };
    let precisions = std::iter::successors(Some(0), |bits| Some(2 * bits + 1));
    let mut candidates = precisions.map(|bits| Algebraic::from_rational(&candidate(bits)));
    candidates.find(|x| high.is_none_or(|high| x.compare(high).is_lt())).unwrap()
}

fn lift(
    projection: &Projection,
    inputs: &[Poly],
    point: &mut [Algebraic],
    index: &[usize],
) -> Cells {
    let Some(factors) = projection.levels.get(index.len()) else {
        return vec![(
            index.to_vec(),
            inputs.iter().map(|p| Algebraic::evaluate(p, point).sign()).collect(),
        )];
    };
    let Variable(variable) = projection.variable(Level(index.len()));
    let roots = factors.iter().flat_map(|factor| {
        let coefficients = factor.poly.poly().coefficients(variable);
        Algebraic::real_roots(
            &coefficients.iter().map(|c| Algebraic::evaluate(c, point)).collect_vec(),
        )
    });
    let roots =
        roots.sorted_by(Algebraic::compare).dedup_by(|a, b| a.compare(b).is_eq()).collect_vec();
    let mut cells = Vec::new();
    for i in 1..=2 * roots.len() + 1 {
        let below = (i / 2).checked_sub(1).map(|k| &roots[k]);
        point[variable] =
            if i % 2 == 0 { roots[i / 2 - 1].clone() } else { between(below, roots.get(i / 2)) };
        if index.len() + 1 == point.len() || point[variable].degree() <= MAX_DEGREE {
            cells.extend(lift(projection, inputs, point, &[index, &[i]].concat()));
        }
    }
    cells
}

/// Compares the cells of every stack that the twin builds, unless there are too many factors.
fn agree(text: &str, order: &[&str]) -> bool {
    let problem: Problem = text.parse().unwrap();
    let statement = &problem.0;
    let inputs = statement.polynomials.iter().map(|p| p.top.clone()).collect_vec();
    let variables = order.iter().map(|name| statement.names.find(name).unwrap()).collect_vec();
    let projector = Projector::new(&inputs, &variables, Operator::Hong).unwrap();
    let projection = projector.project(&variables).unwrap();
    if projection.ids().count() > 25 {
        return false;
    }
    let mut point = vec![Algebraic::from_rational(&0.into()); order.len()];
    let expected = lift(&projection, &inputs, &mut point, &[]);
    let engine = Engine::new().order(order).projection(Operator::Hong);
    let found = engine.build(&problem).unwrap();
    assert_eq!(
        engine.count(&problem).unwrap().cells,
        found.cells().len() as u64,
        "{text} {order:?}"
    );
    let base = |index: &[usize]| index[..index.len() - 1].to_vec();
    let bases: BTreeSet<_> = expected.iter().map(|(index, _)| base(index)).collect();
    let found = found.cells().map(|cell| (cell.index(), cell.signs().to_vec()));
    assert!(
        found.filter(|(index, _)| bases.contains(&base(index))).eq(expected),
        "{text} {order:?}"
    );
    true
}

#[test]
fn random_systems() {
    for (variables, degree, count) in [(2, 4, 200), (3, 2, 100)] {
        let compared = random::seeds(count).map(|(_, mut rng)| {
            let text = random::system(&mut rng, variables, degree).join("\n");
            u64::from(agree(&text, &random::ordering(&mut rng, variables)))
        });
        assert!(compared.sum::<u64>() > count / 3);
    }
}

#[test]
fn numbers_beyond_f64() {
    let systems = [
        "x^2 + y^2 - 10^700, y - 10^350, y - x",
        "10^700*(x^2 + y^2) - 1, 10^350*y - 1, y - x",
        "x^2 + y^2 - 2, x^2 + y^2 - 2 - 1/2^1100, y - x",
    ];
    for text in systems {
        assert!(agree(text, &["y", "x"]) && agree(text, &["x", "y"]));
    }
}

/// `qqbar` cannot separate such roots of one polynomial in time. So it checks a system with a mild
/// parameter, and the extreme one, whose curves lie in the same way, must give the same cells.
#[test]
fn roots_closer_than_two_to_the_minus_1000() {
    let systems = [
        "(y - x)^2 - 1/(2*K^2), x^2 - 3",
        "y^3 - 3*y - x + 1/K^2, x - 2, x*y - 1",
        "(y^2 - 2)*(y - 3) + x/K, y^2 - 2, x^2 - x",
        "(y - 1)^3 - 2*(K*(y - 1) - 1)^2 - x, x",
        "(K*y)^3 - x/K*K*y - 1, (x/K)^2 - 20",
    ];
    for text in systems {
        let cells = |k| {
            let engine = Engine::new().order(["y", "x"]).projection(Operator::Hong);
            let cad = engine.build(&text.replace('K', k).parse().unwrap()).unwrap();
            cad.cells().map(|cell| (cell.index(), cell.signs().to_vec())).collect_vec()
        };
        assert!(agree(&text.replace('K', "100"), &["y", "x"]));
        assert!(cells("100") == cells("(2^1100)"), "{text}");
    }
}

#[test]
fn multiple_and_shared_roots_over_irrational_points() {
    let systems = [
        "(y^2 - x)^2*(y - 1) + (x^2 - 2)*y, y^2 - x",
        "(y - x)^3*(y + 1)^2 + x^2 - 3",
        "(y^3 - x)^2 + (x^2 - 2)^2, y^3 - x + (x^2 - 2)*y^4",
        "(y^4 - x)*(y^3 + 2) + x^2 - 2, (y^4 - x)*y^2 - x^2 + 2",
        "(x^2 - 2)*y^3 + (x^2 - 2)*y^2 + x*y - 2, (x^2 - 2)*y^2 + y - x",
        "(y^2 + x)*(y - 1) + x^2 - 2, (y^2 + x)*(y - 1 - 1/2^80) + x^2 - 2",
    ];
    for text in systems {
        assert!(agree(text, &["y", "x"]));
    }
    assert!(agree("x^2 - 2, y^3 - x, z^3 - x + (y^3 - x)*z, z - y", &["z", "y", "x"]));
}
