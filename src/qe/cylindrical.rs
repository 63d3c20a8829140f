//! The true cells as nested bounds, one variable after another.

use std::sync::Arc;

use itertools::Itertools;

use super::partial::Region;
use crate::formula::{Atom, IndexedRoot, Nnf, Relation, Variable};
use crate::lifting::Extent;

/// The relation of a level's variable to a section of that level.
fn bound(section: &Region, relation: Relation) -> Nnf {
    let Extent::Section(bound) = &section.cell.extent else {
        unreachable!("odd positions are sections")
    };
    let layered = bound.root.polynomial();
    let variable = layered.space().variable(layered.level().expect("the polynomial has a root"));
    let (poly, lead) = (layered.poly(), layered.poly().leading_coefficient(variable));
    if layered.degree() == 1 && lead.is_constant() {
        return Nnf::compare(poly, relation.times(lead.leading_sign()));
    }
    let root = IndexedRoot { variable: Variable(variable), index: bound.root.index as i64 + 1 };
    Nnf::Atom(Arc::new(Atom { poly: poly.normalised(), relation, root: Some(root) }))
}

/// Neighbouring cells with the same description above them are joined.
pub(super) fn describe(region: &Region) -> Nnf {
    let stack = &region.children;
    if stack.is_empty() {
        return (region.truth == Some(true)).into();
    }
    let above = stack.iter().map(describe).enumerate().collect_vec();
    Nnf::or(above.chunk_by(|a, b| a.1 == b.1).map(|run| {
        let (first, last) = (run[0].0, run[run.len() - 1].0);
        let low = match first {
            0 => true.into(),
            _ if first == last && first % 2 == 1 => {
                return Nnf::and([bound(&stack[first], Relation::EQUAL), run[0].1.clone()]);
            }
            _ if first % 2 == 1 => bound(&stack[first], Relation::AT_LEAST),
            _ => bound(&stack[first - 1], Relation::GREATER),
        };
        let high = match stack.get(last + 1) {
            None => true.into(),
            Some(_) if last % 2 == 1 => bound(&stack[last], Relation::AT_MOST),
            Some(next) => bound(next, Relation::LESS),
        };
        Nnf::and([low, high, run[0].1.clone()])
    }))
}
