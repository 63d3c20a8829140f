//! Quantifier blocks, which constrain the variable ordering.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Formulas, Id, Names, Node, Quantifier, Variable};
use crate::error::InputError;

/// A partition of the variables. An ordering is admissible if it projects the blocks in this
/// order: the innermost first, the free variables last. No block is empty, and each ascends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Blocks(Vec<Vec<Variable>>);

/// Where a part of a formula stands: under how many blocks, the last of which kind, and whether
/// it is negated.
type Position = (usize, Option<Quantifier>, bool);

impl Blocks {
    pub(crate) fn new(blocks: impl IntoIterator<Item = Vec<Variable>>) -> Self {
        let blocks = blocks.into_iter().filter(|block| !block.is_empty());
        Self(blocks.map(|block| block.into_iter().sorted().collect()).collect())
    }

    /// The blocks of a prenex form with the fewest alternations.
    ///
    /// Each quantifier goes as far out as those around it allow. A name that is bound in several
    /// places counts where it is innermost, and as free if it also occurs free.
    pub(crate) fn of(formulas: &Formulas, roots: &[Id], variables: &[Variable]) -> Self {
        let free = formulas.free_variables(roots);
        let starting_with = |first| {
            let depths = depths(formulas, roots, first);
            let depth = |v: &Variable| depths.get(v).filter(|_| !free.contains(v)).copied();
            let groups = variables.iter().copied().into_group_map_by(depth);
            Self::new(groups.into_iter().sorted().rev().map(|(_, block)| block))
        };
        let candidates = [Quantifier::Exists, Quantifier::ForAll].map(starting_with);
        candidates.into_iter().min_by_key(|blocks| blocks.0.len()).expect("there are two")
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Variable]> {
        self.0.iter().map(Vec::as_slice)
    }

    /// The variables that may be projected after an admissible prefix.
    pub(crate) fn next(&self, prefix: &[Variable]) -> Vec<Variable> {
        let rest = |block: &[Variable]| {
            block.iter().copied().filter(|v| !prefix.contains(v)).collect_vec()
        };
        self.iter().map(rest).find(|rest| !rest.is_empty()).unwrap_or_default()
    }

    /// Refuses an ordering that is not admissible, and names two variables that show it.
    pub(crate) fn admit(&self, order: &[Variable], names: &Names) -> Result<(), InputError> {
        let block = |variable| self.iter().position(|block| block.contains(variable));
        let Some((a, b)) = order.iter().tuple_windows().find(|(a, b)| block(a) > block(b)) else {
            return Ok(());
        };
        let (a, b) = (names.name(*a), names.name(*b));
        Err(InputError::new(format!(
            "the ordering projects `{a}` before `{b}`, but `{b}` is in an inner block and must go first"
        )))
    }

    /// The number of admissible orderings, ∏|Bᵢ|!, or `u128::MAX` if it is more.
    pub(crate) fn count(&self) -> u128 {
        self.iter().flat_map(|block| 1..=block.len() as u128).fold(1, u128::saturating_mul)
    }

    /// The admissible orderings, in lexicographic order.
    pub(crate) fn orderings(&self) -> impl Iterator<Item = Vec<Variable>> {
        let permutations = self.iter().map(|block| block.iter().copied().permutations(block.len()));
        permutations.multi_cartesian_product().map(|parts| parts.concat())
    }

    /// An admissible ordering, each with the same chance.
    pub(crate) fn random(&self, rng: &mut fastrand::Rng) -> Vec<Variable> {
        let mut blocks = self.0.clone();
        blocks.iter_mut().for_each(|block| rng.shuffle(block));
        blocks.concat()
    }
}

/// For each bound variable, the number of blocks around its innermost binder.
fn depths(formulas: &Formulas, roots: &[Id], first: Quantifier) -> BTreeMap<Variable, usize> {
    let mut depths = BTreeMap::new();
    let mut positions: BTreeMap<Id, Vec<Position>> =
        roots.iter().map(|&root| (root, vec![(0, Some(first), false)])).collect();
    while let Some((id, here)) = positions.pop_last() {
        for (mut depth, mut kind, negated) in here.into_iter().unique() {
            let polarities: &[bool] = match formulas[id] {
                Node::Not(_) => &[!negated],
                Node::Iff(_) => &[false, true],
                Node::Quantified(quantifier, variable, _) => {
                    let own = if negated { quantifier.dual() } else { Some(quantifier) };
                    let own = own.filter(|own| own.commutes());
                    depth += usize::from(own.is_none() || own != kind);
                    kind = own;
                    let known = depths.entry(variable).or_default();
                    *known = depth.max(*known);
                    &[negated]
                }
                _ => &[negated],
            };
            for part in formulas[id].parts() {
                let inner = polarities.iter().map(|&negated| (depth, kind, negated));
                positions.entry(*part).or_default().extend(inner);
            }
        }
    }
    depths
}
