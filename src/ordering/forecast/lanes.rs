//! Floating-point arithmetic on many parallel lines at once.
//!
//! Only the four basic operations are used, and no sign is read from a NaN, so every machine gets
//! the same results.

use std::array;

/// The number of lines.
pub(super) const LANES: usize = 32;

/// A number for each line.
pub(super) type Lanes = [f64; LANES];

/// Bit i is set where the sign differs between lines i and i + 1.
pub(super) fn sign_changes(values: &Lanes) -> u32 {
    let negative = (0..LANES).fold(0, |bits, i| bits | u32::from(values[i] < 0.0) << i);
    (negative ^ negative >> 1) & u32::MAX >> 1
}

/// The positions of the set bits.
pub(super) fn positions(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

pub(super) fn mean(values: &Lanes) -> f64 {
    values.iter().sum::<f64>() / LANES as f64
}

/// The value on each line of a polynomial, given from its constant coefficient up.
pub(super) fn value_at(poly: &[Lanes], point: f64) -> Lanes {
    let step = |sum: Lanes, row: &Lanes| array::from_fn(|i| sum[i] * point + row[i]);
    poly.iter().rev().fold([0.0; LANES], step)
}

/// −1, 0 or 1; and 0 for a NaN.
fn sign(value: f64) -> f64 {
    (if value > 0.0 { 1.0 } else { 0.0 }) - if value < 0.0 { 1.0 } else { 0.0 }
}

/// Zero if little but rounding error is left. Taylor polynomials, for one, have remainders of low
/// degree, and noise in the place of a leading zero would spoil all later signs.
fn difference(a: f64, b: f64) -> f64 {
    if (a - b).abs() < 1e-11 * a.abs() { 0.0 } else { a - b }
}

/// The number of real roots on each line, by Sturm's theorem. Where the sequence overflows or breaks
/// off, its remaining members count for nothing.
pub(super) fn root_counts(poly: &[Lanes]) -> Lanes {
    match poly {
        [_, _] => return [1.0; LANES],
        [c, b, a] => {
            return array::from_fn(|i| 1.0 + sign(difference(b[i] * b[i], 4.0 * a[i] * c[i])));
        }
        _ => {}
    }
    let mut a = poly.to_vec();
    let mut b: Vec<_> = (1..a.len()).map(|power| a[power].map(|c| c * power as f64)).collect();
    let mut counts = [0.0; LANES];
    while let Some((lead, tail)) = b.split_last() {
        if (a.len() - b.len()) % 2 == 1 {
            let other = &a[a.len() - 1];
            (0..LANES).for_each(|i| counts[i] += sign(other[i]) * sign(lead[i]));
        }
        if tail.is_empty() {
            break;
        }
        let inverse = lead.map(f64::recip);
        while a.len() > tail.len() {
            let top = a.pop().expect("the dividend is longer");
            let quotient: Lanes = array::from_fn(|i| top[i] * inverse[i]);
            for (row, other) in a.iter_mut().rev().zip(tail.iter().rev()) {
                (0..LANES).for_each(|i| row[i] = difference(row[i], quotient[i] * other[i]));
            }
        }
        while a.last() == Some(&[0.0; LANES]) {
            a.pop();
        }
        a.as_flattened_mut().iter_mut().for_each(|c| *c = -*c);
        std::mem::swap(&mut a, &mut b);
    }
    counts.map(f64::abs)
}

/// The powers of a coordinate, from 0 to `degree`.
pub(super) fn powers(coordinate: &Lanes, degree: usize) -> Vec<Lanes> {
    let mut powers = vec![[1.0; LANES]; degree + 1];
    for power in 1..=degree {
        powers[power] = array::from_fn(|i| powers[power - 1][i] * coordinate[i]);
    }
    powers
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(coefficient: impl Fn(usize, f64) -> f64, degree: usize) -> Lanes {
        let row = |power| array::from_fn(|i| coefficient(power, i as f64 - 15.5));
        root_counts(&(0..=degree).map(row).collect::<Vec<_>>())
    }

    /// y³ − 3y + x has three real roots where |x| < 2, and y⁴ + x has two where x < 0.
    #[test]
    fn roots_depend_on_the_line() {
        let cubic = counts(|power, x| [x, -3.0, 0.0, 1.0][power], 3);
        assert_eq!(cubic, array::from_fn(|i| if (14..18).contains(&i) { 3.0 } else { 1.0 }));
        let quartic = counts(|power, x| [x, 0.0, 0.0, 0.0, 1.0][power], 4);
        assert_eq!(quartic, array::from_fn(|i| if i < 16 { 2.0 } else { 0.0 }));
    }

    /// A Taylor polynomial of exp(xy) has one real root if its degree is odd, and else none.
    #[test]
    fn cancellation_leaves_no_roots_behind() {
        let term = |power, x: f64| (1..=power).map(|k| x / k as f64).product();
        for degree in 2..13 {
            assert_eq!(counts(term, degree), [(degree % 2) as f64; LANES], "{degree}");
        }
    }
}
