//! The real points at which a factor vanishes identically, if they are provably finite.
//!
//! They are the common zeros of its coefficients. For each variable, resultants eliminate the
//! others and leave finitely many candidates, or nothing usable. Exact signs then pick the points
//! from the grid of candidates. None of this depends on the order of the remaining variables.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Parallelism, Work, principal_coefficient};
use crate::flint::{Poly, Sign, Stop};
use crate::real::{Layered, Level, Root, RootSet, SamplePoint, Space};
use crate::tuning::Knob;

/// The work allowed for a proof in three or more variables. Giving up costs only a coefficient.
const PROOF_BUDGET: Knob = Knob::new("nullification-proof", 2_000_000, 0);

/// For each variable, the minimal polynomial of its coordinate and the index among its real roots.
pub(super) type Point = Vec<(usize, Poly, usize)>;

#[derive(Clone)]
pub(super) enum Nullification {
    At(Vec<Point>),
    Unknown,
}

/// For a primitive polynomial in three or more variables, over the space of the `remaining` variables.
pub(super) fn nullification(
    poly: &Poly,
    variable: usize,
    remaining: &[usize],
    work: &Work,
) -> Result<Nullification, Stop> {
    let used = poly.variables().into_iter().filter(|&v| v != variable).collect_vec();
    let is_pure = |exponents: &[u64]| used.iter().all(|&v| exponents[v] == 0);
    // All coefficients vanish at the origin, and so along each variable that does not occur.
    if used.len() < remaining.len() && !poly.terms().any(|(_, exponents)| is_pure(&exponents)) {
        return Ok(Nullification::Unknown);
    }
    let system = poly.coefficients(variable).into_iter().filter(|c| !c.is_zero()).collect_vec();
    let found = match remaining.len() {
        2 => solve(&system, &used, work)?,
        _ => match solve(&system, &used, &Work::limited(PROOF_BUDGET.get())) {
            Err(Stop::OverBudget) => None,
            other => other?,
        },
    };
    // A variable that does not occur turns each point into a line.
    let found = found.filter(|points| points.is_empty() || used.len() == remaining.len());
    Ok(found.map_or(Nullification::Unknown, Nullification::At))
}

fn solve(system: &[Poly], variables: &[usize], work: &Work) -> Result<Option<Vec<Point>>, Stop> {
    let space = Space::new(variables.to_vec());
    let mut grid = Vec::new();
    for &variable in variables {
        let Some(minimal) = candidates(system.to_vec(), variable, work)? else { continue };
        let mut roots = Vec::new();
        for poly in minimal {
            let set = RootSet::univariate(&Layered::irreducible(poly, &space))?;
            roots.extend((0..set.len()).map(|index| Root { set: Arc::clone(&set), index }));
        }
        if roots.is_empty() {
            return Ok(Some(Vec::new()));
        }
        grid.push(roots);
    }
    if grid.len() < variables.len() {
        return Ok(None);
    }
    let system = system.iter().map(|poly| Layered::new(poly.clone(), &space)).collect_vec();
    let mut partial = vec![(SamplePoint::default(), Point::new())];
    for (level, roots) in grid.iter().enumerate() {
        let mut extended = Vec::new();
        for ((sample, point), root) in partial.iter().cartesian_product(roots) {
            work.charge(2e3)?;
            let sample = sample.with_root(root.clone(), Default::default())?;
            let decided = system.iter().filter(|poly| poly.level() == Some(Level(level)));
            if sample.all_vanish(decided)? {
                let coordinate = (variables[level], root.polynomial().poly().clone(), root.index);
                extended.push((sample, point.iter().cloned().chain([coordinate]).collect()));
            }
        }
        partial = extended;
    }
    Ok(Some(partial.into_iter().map(|(_, point)| point).collect()))
}

/// Irreducible polynomials in `keep` alone, one of which vanishes at each common zero.
fn candidates(
    mut system: Vec<Poly>,
    keep: usize,
    work: &Work,
) -> Result<Option<BTreeSet<Poly>>, Stop> {
    if system.iter().any(|poly| poly.leading_sign() != Sign::Zero && poly.is_constant()) {
        return Ok(Some(BTreeSet::new()));
    }
    let univariate = system.iter().filter(|poly| poly.variables()[..] == [keep]);
    if let Some(gcd) = univariate.map(|poly| poly.to_univariate(keep)).reduce(|a, b| a.gcd(&b)) {
        let factors = work.factor(&system[0].ring().univariate(&gcd, keep), None)?.factors;
        return Ok(Some(factors.into_iter().map(|(factor, _)| factor).collect()));
    } else if system.len() < 2 {
        return Ok(None);
    }
    system.sort_by_cached_key(|poly| (poly.total_degree(), poly.term_count()));
    let pivot = system.remove(0);
    let others = pivot.variables().into_iter().filter(|&variable| variable != keep);
    let variable =
        others.min_by_key(|&v| pivot.degree(v)).expect("the pivot is not in `keep` alone");
    let mut found = BTreeSet::new();
    for (factor, _) in work.factor(&pivot, None)?.factors {
        let reduced = match factor.degree(variable) {
            0 => system.iter().cloned().chain([factor]).collect(),
            _ => eliminate(&factor, &system, variable, keep, work)?,
        };
        let Some(part) = candidates(reduced, keep, work)? else { return Ok(None) };
        found.extend(part);
    }
    Ok(Some(found))
}

/// Consequences of the system and the pivot in which a variable does not occur.
fn eliminate(
    pivot: &Poly,
    system: &[Poly],
    variable: usize,
    keep: usize,
    work: &Work,
) -> Result<Vec<Poly>, Stop> {
    let mut reduced = Vec::new();
    for poly in system {
        let poly = match poly.degree(variable) {
            0 => poly.clone(),
            _ => principal_coefficient(pivot, poly, variable, 0, Parallelism::Allowed, work)?,
        };
        reduced.extend((!poly.is_zero()).then_some(poly));
        // The gcd of two univariate polynomials is small enough.
        if reduced.iter().filter(|poly| poly.variables().iter().all(|&v| v == keep)).count() == 2 {
            break;
        }
    }
    Ok(reduced)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;

    /// The variables are z, x and y, and perhaps a w that does not occur.
    fn points(text: &str, remaining: &[usize]) -> Option<usize> {
        let problem: Problem = format!("z + x + y + w, {text}").parse().unwrap();
        match nullification(&problem.0.polynomials[1].top, 0, remaining, &Work::unlimited()) {
            Ok(Nullification::At(points)) => Some(points.len()),
            found => found.map(|_| None).unwrap(),
        }
    }

    #[test]
    fn a_variable_that_does_not_occur_turns_points_into_lines() {
        for (text, count) in [("x*z + y", 1), ("(x^2 - 2)*z + y", 2), ("(x^2 + 2)*z + y", 0)] {
            assert_eq!(points(text, &[1, 2]), Some(count), "{text}");
            assert_eq!(points(text, &[1, 2, 3]), (count == 0).then_some(0), "{text}");
        }
    }
}
