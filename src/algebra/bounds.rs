//! Proved bounds on the degrees and the coefficients of a principal subresultant coefficient.
//!
//! For f of degree n and g of degree m, `psc_j` is a determinant with m − j rows of coefficients
//! fᵢ and n − j rows of coefficients gᵢ. In each of its products the indices i add up to nm − j².
//! So for a weight w that adds under products, and for every slope s, a product weighs at most
//!
//! (m − j)·max(w(fᵢ) + s·i) + (n − j)·max(w(gᵢ) + s·i) − s·(nm − j²).
//!
//! The slope 0 gives the usual bound. The best slope often halves it.

use crate::flint::Poly;

/// Slopes are multiples of 1/`GRAIN`.
const GRAIN: i128 = 64;

fn weight_bound(f: &[Poly], g: &[Poly], j: usize, weight: impl Fn(&Poly) -> u64) -> u64 {
    let weights = |p: &[Poly]| -> Vec<(i128, i128)> {
        let present = p.iter().enumerate().filter(|(_, c)| !c.is_zero());
        present.map(|(i, c)| (i as i128, GRAIN * i128::from(weight(c)))).collect()
    };
    let (n, m, j) = (f.len() as i128 - 1, g.len() as i128 - 1, j as i128);
    let (f, g) = (weights(f), weights(g));
    let top = |p: &[(i128, i128)], slope| p.iter().map(|(i, w)| w + slope * i).max().unwrap_or(0);
    let bound = |s| (m - j) * top(&f, s) + (n - j) * top(&g, s) - s * (n * m - j * j);
    // The bound is convex in the slope.
    let mut high = top(&f, 0).max(top(&g, 0));
    let mut low = -high;
    while low < high {
        let middle = (low + high).div_euclid(2);
        if bound(middle) <= bound(middle + 1) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    (bound(low).max(0) / GRAIN) as u64
}

/// At least the degree of `psc_j(f, g)` in a variable.
pub(super) fn degree(f: &[Poly], g: &[Poly], j: usize, variable: usize) -> u64 {
    weight_bound(f, g, j, |c| c.degree(variable) as u64)
}

/// At least the length in bits of each coefficient of `psc_j(f, g)`.
///
/// A coefficient is at most the maximum on the unit torus. There an entry is at most its 1-norm,
/// and Hadamard's inequality adds the root of a row's length for each row.
pub(super) fn height(f: &[Poly], g: &[Poly], j: usize) -> u64 {
    let log = |count: usize| u64::from(count.next_power_of_two().ilog2());
    let rows = |p: &[Poly], other: &[Poly]| (other.len() - 1 - j) as u64 * log(p.len());
    weight_bound(f, g, j, |c| c.height() + log(c.term_count())) + (rows(f, g) + rows(g, f)) / 2 + 2
}
