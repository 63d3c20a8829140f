//! Truth-table invariant CADs by the reduced projection operator, with one designated equation
//! for each conjunction (Bradford, Davenport, England, McCallum and Wilson, 2016).
//!
//! The last level is lifted with the designated equations alone, and with all polynomials of the
//! conjunctions that have none. Over a point where an equation vanishes identically, all are used.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;

use crate::flint::{Poly, Stop};
use crate::formula::{Conjunction, Names, Nnf, Variable};
use crate::lifting::{Cell, Guide};
use crate::ordering::Measure;
use crate::projection::{Operator, Projection, Projector};
use crate::real::{Fibre, Layered};

pub(crate) struct Projected {
    formulas: Vec<Nnf>,
    inputs: Vec<Arc<Layered>>,
    equations: Vec<Arc<Layered>>,
    /// The factors of the last level that are needed.
    needed: Vec<usize>,
    dimension: usize,
}

/// One conjunction for each equation. Another constraint goes with the equation written before
/// it, or if the equations all come first, with each of them in turn.
fn split(conjunction: &Conjunction) -> Vec<Conjunction> {
    let is_equation =
        |part: &Nnf| part.as_atom().is_some_and(|atom| conjunction.equations.contains(&atom.poly));
    let parts = conjunction.formula.parts(true);
    let mut groups =
        parts.iter().filter(|part| is_equation(part)).map(|part| vec![part.clone()]).collect_vec();
    let (count, mut seen) = (groups.len(), 0usize);
    if count < 2 {
        return vec![conjunction.clone()];
    }
    let come_first = parts[..count].iter().all(is_equation);
    for (place, part) in parts.iter().enumerate() {
        match is_equation(part) {
            true => seen += 1,
            false => groups[if come_first { place % count } else { seen.saturating_sub(1) }]
                .push(part.clone()),
        }
    }
    groups.into_iter().map(|group| Conjunction::new(conjunction.source, Nnf::and(group))).collect()
}

impl Projected {
    /// Splits each conjunction with several equations if that gives the base fewer real roots, or
    /// as many and a smaller sotd.
    pub(crate) fn composed(
        mut conjunctions: Vec<Conjunction>,
        order: &[Variable],
        operator: Operator,
    ) -> Result<Vec<Conjunction>, Stop> {
        let score = |conjunctions: &[Conjunction]| {
            let path = Projector::of_conjunctions(conjunctions, order, operator)?
                .0
                .path(&order[..order.len() - 1])?;
            let measures = [Measure::Ndrr, Measure::Sotd]
                .iter()
                .map(|m| m.bound(&path, order.last().copied()));
            measures.collect::<Result<Vec<_>, Stop>>()
        };
        for place in (0..conjunctions.len()).rev() {
            if conjunctions[place].equations.len() > 1 {
                let trial = [
                    &conjunctions[..place],
                    &split(&conjunctions[place]),
                    &conjunctions[place + 1..],
                ]
                .concat();
                if score(&trial)? < score(&conjunctions)? {
                    conjunctions = trial;
                }
            }
        }
        Ok(conjunctions)
    }

    /// Each conjunction's first equation is designated. A note is added for each that is of no use.
    pub(crate) fn new(
        formulas: Vec<Nnf>,
        conjunctions: &[Conjunction],
        order: &[Variable],
        operator: Operator,
        (names, notes): (&Names, &mut Vec<String>),
    ) -> Result<(Self, Projection), Stop> {
        let (projector, polys) = Projector::of_conjunctions(conjunctions, order, operator)?;
        let projection = projector.project(order)?;
        let top = order.len().saturating_sub(1);
        let (mut needed, mut equations) = (Vec::new(), Vec::new());
        for (place, conjunction) in conjunctions.iter().enumerate() {
            if let Some(used) =
                projection.equations.last().and_then(|used| used.get(place)?.as_ref())
            {
                needed.extend(used);
                equations.extend(
                    used.iter().map(|&factor| Arc::clone(&projection.levels[top][factor].poly)),
                );
                continue;
            }
            let inputs =
                conjunction.polys().filter_map(|poly| polys.iter().position(|known| known == poly));
            let factors = inputs.flat_map(|input| &projection.inputs[input].1);
            needed.extend(factors.filter(|(id, _)| id.level.0 == top).map(|(id, _)| id.index));
            notes.extend(conjunction.equations.first().map(|equation| {
                format!(
                    "the reduced operator does not apply to {} = 0, so all polynomials of formula {} are made sign-invariant",
                    names.poly(equation),
                    conjunction.source + 1,
                )
            }));
        }
        let all = formulas.iter().flat_map(Nnf::atoms).map(|atom| &atom.poly).unique();
        let inputs = all.map(|poly| Layered::new(poly.clone(), &projection.space)).collect();
        let needed = needed.into_iter().sorted().dedup().collect();
        Ok((Self { formulas, inputs, equations, needed, dimension: order.len() }, projection))
    }
}

impl Guide for Projected {
    fn factors(&self, base: &Cell) -> Result<Option<Cow<'_, [usize]>>, Stop> {
        if base.depth() + 1 < self.dimension {
            return Ok(None);
        }
        for equation in self.equations.iter().filter(|_| base.dimension == 0) {
            if Fibre::new(equation, &base.point, || None)?.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(self.needed[..].into()))
    }

    fn label(&self, cell: &Cell) -> Result<String, Stop> {
        let mut sign = |poly: &Poly| {
            cell.point.sign(
                self.inputs.iter().find(|input| input.poly() == poly).expect("it is an input"),
            )
        };
        self.formulas
            .iter()
            .map(|formula| Ok(if formula.holds(&mut sign)? { 'T' } else { 'F' }))
            .collect()
    }
}
