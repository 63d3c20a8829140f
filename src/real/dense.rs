//! Univariate polynomials whose coefficients are enclosures, from the constant one up.

use smallvec::SmallVec;

use super::tier::{Rung, Tier};

pub(super) type Dense<T> = SmallVec<[T; 6]>;

pub(super) fn evaluate<T: Tier>(p: &[T], x: &T, rung: Rung) -> T {
    let (lead, rest) = p.split_last().expect("there is a coefficient");
    let mut sum = lead.clone();
    for coefficient in rest.iter().rev() {
        sum.mul_assign(x, rung);
        sum.add_assign(coefficient, rung);
    }
    sum
}

pub(super) fn derivative<T: Tier>(p: &[T], rung: Rung) -> Dense<T> {
    let term = |(power, c): (usize, &T)| match c.is_exact_zero() {
        true => c.clone(),
        false => c.mul(&T::exact(power as f64), rung),
    };
    p.iter().enumerate().skip(1).map(term).collect()
}

/// Leaves the remainder in the first `deg b` places of `a`, and the quotient after it.
///
/// Exact zeros stay exact, so sparse polynomials keep their pattern.
fn divide_in_place<T: Tier>(a: &mut [T], b: &[T], rung: Rung) {
    let (lead, tail) = b.split_last().expect("the divisor is not zero");
    for top in (tail.len()..a.len()).rev() {
        let (rest, quotient) = a.split_at_mut(top);
        if !quotient[0].is_exact_zero() {
            quotient[0] = quotient[0].div(lead, rung);
            subtract_multiple(&mut rest[top - tail.len()..], &quotient[0], tail, rung);
        }
    }
}

fn subtract_multiple<T: Tier>(row: &mut [T], factor: &T, other: &[T], rung: Rung) {
    for (x, y) in row.iter_mut().zip(other).filter(|(_, y)| !y.is_exact_zero()) {
        x.sub_product(factor, y, rung);
    }
}

pub(super) fn quotient<T: Tier>(a: &[T], b: &[T], rung: Rung) -> Dense<T> {
    let mut a: Dense<T> = a.iter().cloned().collect();
    divide_in_place(&mut a, b, rung);
    a.drain(b.len() - 1..).collect()
}

/// How far Euclid's algorithm gets with certainty.
pub(super) struct Remainder<T> {
    /// The last remainder whose degree is certain. The gcd divides it.
    pub last: Dense<T>,
    /// Whether the remainder after it is certainly not zero.
    pub continues: bool,
}

/// Runs Euclid's algorithm down to the degree `floor` at most. It needs certain degrees to start.
pub(super) fn euclid<T: Tier>(a: &[T], b: &[T], floor: usize, rung: Rung) -> Option<Remainder<T>> {
    a.last()?.strict_sign().and(b.last()?.strict_sign())?;
    let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let (mut a, mut b): (Dense<T>, Dense<T>) =
        (a.iter().cloned().collect(), b.iter().cloned().collect());
    while b.len() > floor + 1 {
        divide_in_place(&mut a, &b, rung);
        a.truncate(b.len() - 1);
        while a.last().is_some_and(T::is_exact_zero) {
            a.pop();
        }
        if a.last().and_then(T::strict_sign).is_none() {
            return Some(Remainder {
                last: b,
                continues: a.iter().any(|c| c.strict_sign().is_some()),
            });
        }
        std::mem::swap(&mut a, &mut b);
    }
    Some(Remainder { last: b, continues: false })
}

/// The gcd of two polynomials, given its degree.
pub(super) fn gcd<T: Tier>(a: &[T], b: &[T], degree: usize, rung: Rung) -> Option<Dense<T>> {
    match euclid(a, b, degree, rung)? {
        Remainder { last, .. } if last.len() == degree + 1 => Some(last),
        Remainder { continues: true, .. } => gcd_by_elimination(a, b, degree, rung),
        _ => None,
    }
}

/// For a remainder sequence that skips a degree, which no precision can prove.
///
/// The matrix of the subresultant of the gcd's degree has full rank, so Gaussian elimination finds
/// its pivots at a sufficient precision, and the last row is then the gcd.
fn gcd_by_elimination<T: Tier>(a: &[T], b: &[T], degree: usize, rung: Rung) -> Option<Dense<T>> {
    let width = a.len() + b.len() - 2 - degree;
    let mut rows: Vec<Vec<T>> = Vec::new();
    for p in [a, b] {
        for shift in 0..=width - p.len() {
            let mut row = vec![T::exact(0.0); width];
            row[shift..shift + p.len()].clone_from_slice(p);
            rows.push(row);
        }
    }
    for column in (degree + 1..width).rev() {
        let usable = |&i: &usize| rows[i][column].strict_sign().is_some();
        let best = (0..rows.len()).filter(usable).max_by_key(|&i| rows[i][column].accuracy())?;
        let pivot = rows.swap_remove(best);
        for row in rows.iter_mut().filter(|row| !row[column].is_exact_zero()) {
            let factor = row[column].div(&pivot[column], rung);
            subtract_multiple(&mut row[..column], &factor, &pivot, rung);
        }
    }
    let last = rows.pop()?;
    last[degree].strict_sign().map(|_| last.into_iter().take(degree + 1).collect())
}
