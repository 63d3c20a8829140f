//! What a projection step promises, before it is made.

use std::rc::Rc;

use smallvec::SmallVec;

use super::sketch::Sketch;
use crate::flint::Stop;
use crate::formula::Variable;

type List<T> = SmallVec<[T; 16]>;

/// ∏(2S + 1) over the variables, as in `mods`, but S counts real roots and not degrees. The first
/// part has those of the factors for `main`, the second those expected of the step's results for
/// the others.
pub(super) fn outlook(
    factors: &[Rc<Sketch>],
    main: Variable,
    remaining: &[Variable],
) -> Result<[f64; 2], Stop> {
    let (stack, sums) = root_sums(factors, main, remaining)?;
    Ok([stack, sums.iter().map(|[kept, new]| 2.0 * (kept + new) + 1.0).product()])
}

/// The cells of a stack along `main`. Then for each other variable the real roots along it: of the
/// factors that are carried over, and of the step's results.
pub(super) fn root_sums(
    factors: &[Rc<Sketch>],
    main: Variable,
    remaining: &[Variable],
) -> Result<(f64, List<[f64; 2]>), Stop> {
    let (mut carried, mut curved, mut hyperplanes) = (List::new(), List::new(), List::new());
    for factor in factors {
        match (factor.degree(main), factor.variables.len()) {
            (0, _) => carried.push(factor),
            (_, 1) => hyperplanes.extend_from_slice(&factor.roots),
            _ => curved.push((factor, factor.mean_roots(main)?)),
        }
    }
    let sheets: f64 = curved.iter().map(|(_, sheets)| sheets).sum();
    let stack = 2.0 * (hyperplanes.len() as f64 + sheets) + 1.0;
    let mut sums = List::new();
    for &other in remaining.iter().filter(|&&v| v != main) {
        let kept = carried.iter().map(|f| f.mean_roots(other)).sum::<Result<f64, _>>()?;
        let (mut new, mut earlier) = (0.0, List::<(f64, f64)>::new());
        for &(factor, sheets) in &curved {
            let across = factor.mean_roots(other)?;
            if factor.degree(main) > 1 {
                new += across;
            }
            if !hyperplanes.is_empty() {
                new += hyperplanes.len() as f64
                    * factor.mean_roots_within(other, main, &hyperplanes)?;
            }
            for &(their_across, their_sheets) in &earlier {
                // Of n possible crossings of two curves, about √n are real.
                let crossings = across * their_sheets + their_across * sheets;
                new += if across * their_across > 0.0 { crossings.sqrt() } else { crossings };
            }
            earlier.push((across, sheets));
        }
        sums.push([kept, new]);
    }
    Ok((stack, sums))
}
