//! The expected nanoseconds of projecting and of lifting.
//!
//! The coefficients are fitted to timings; `docs/orderings.md` says on which problems.

use std::rc::Rc;

use itertools::Itertools;

use super::sketch::Sketch;
use super::{exp2, log2};
use crate::algebra::gcd;
use crate::formula::Variable;
use crate::tuning::Knob;

/// Of more factors than this, an evenly spread sample stands for all.
const SAMPLE: Knob = Knob::new("cost-sample", 48, 1);

/// A step that yields nothing.
pub(super) const EMPTY_STEP: f64 = 18e3;

/// One projection step: each factor's discriminant and each pair's resultant, with their factoring.
pub(super) fn projecting(factors: &[Rc<Sketch>], main: Variable, remaining: &[Variable]) -> f64 {
    let own = factors.iter().filter(|f| f.degree(main) > 0).collect_vec();
    let step = own.len().div_ceil(SAMPLE.count()).max(1);
    let sample = own.iter().step_by(step).collect_vec();
    let pairs =
        sample.iter().enumerate().flat_map(|(i, f)| sample[..=i].iter().map(move |g| (f, g)));
    let sum: f64 = pairs.map(|(f, g)| 1e3 + resultant(f, g, main, remaining)).sum();
    // A term has an exponent for each variable of the problem, which tells once there are many.
    let width = own.first().map_or(1, |f| f.strides.len().div_ceil(12));
    width as f64 * (EMPTY_STEP + (step * step) as f64 * sum)
}

/// What a step usually takes, given the time above. That has room for dense results, and is far too
/// high for few and sparse factors.
pub(super) fn usual(factors: &[Rc<Sketch>], main: Variable, time: f64) -> f64 {
    let curved = factors.iter().filter(|f| f.degree(main) > 0 && f.variables.len() > 1);
    let degrees: usize = curved.map(|f| f.totals.1).sum();
    time.min(exp2(7.1 + 0.41 * log2(time) + 0.71 * log2(1.0 + degrees as f64)))
}

/// A factor that is paired with itself stands for its discriminant.
fn resultant(f: &Sketch, g: &Sketch, main: Variable, remaining: &[Variable]) -> f64 {
    let derivative = usize::from(std::ptr::eq(f, g));
    let stride = |v: Variable| gcd(f.strides[v.0], g.strides[v.0]);
    let (n, m) = (f.degree(main) / stride(main), g.degree(main) / stride(main) - derivative);
    if m == 0 {
        return 0.0;
    }
    // Bézout's bound, less the intersections at the origin, which yield a mere monomial.
    let at_origin = f.totals.0 * g.totals.0.saturating_sub(derivative);
    let bezout = (f.totals.1 * (g.totals.1 - derivative) - at_origin) / stride(main);
    let (mut terms, mut variables) = (1.0, 0);
    for &other in remaining.iter().filter(|&&v| v != main) {
        let degree = (n * g.degree(other) + m * f.degree(other)).min(bezout);
        if degree > 0 {
            terms *= (degree / stride(other) + 1) as f64;
            variables += 1;
        }
    }
    let (matrix, words) = ((n * m) as f64, f.words * m as f64 + g.words * n as f64);
    match variables {
        0 => 3300.0 * matrix,
        1 => {
            let degree = terms - 1.0;
            degree * (9e3 + 38.0 * matrix * (1.0 + words) + degree * (150.0 + 4.0 * words))
        }
        _ => {
            let products = |f: &Sketch, rows| f.term_count().saturating_pow(rows as u32) as f64;
            11e3 + 4500.0 * f64::min(terms, products(f, m) * products(g, n))
        }
    }
}

/// Lifting, from the variables and the cells of each level, and the factors of each level but the
/// first; all from the base up.
pub(super) fn lifting<'a>(
    levels: impl Iterator<Item = &'a [Rc<Sketch>]>,
    variables: &[Variable],
    cells: &[f64],
) -> f64 {
    let (leaves, stacks) = cells.split_last().expect("there is a level");
    let mut time = 32.5e3 + 31.5 * leaves + 916.0 * stacks.iter().sum::<f64>();
    for (level, factors) in (1..).zip(levels) {
        for factor in factors {
            // Its roots are found once for each cell of the last level on which it depends.
            let degree = factor.degree(variables[level]) as f64;
            time += match variables[..level].iter().rposition(|&v| factor.degree(v) > 0) {
                Some(0) => 200.0 * degree * degree * cells[0],
                Some(home) if degree > 0.0 => (62.0 * degree * degree + 743.0) * cells[home],
                _ => 0.0,
            };
        }
    }
    time
}

/// Counting and tallying share most subtrees of a sign-invariant CAD. Beyond a millisecond, their
/// time grows about as the power ⅝ of that of building every stack; from four variables on, ½.
pub(super) fn swept(time: f64, variables: usize) -> f64 {
    let root = (time / 1e6).sqrt();
    f64::min(time, 1e6 * root * if variables < 4 { root.sqrt().sqrt() } else { 1.0 })
}
