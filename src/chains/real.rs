//! A complex tree as the guide of lifting: over a real cell, only its node's polynomials count.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::Tree;
use super::polys::PolyId;
use super::tree::{Label, Node};
use crate::flint::{Poly, Sign, Stop};
use crate::formula::{Conjunction, Variable};
use crate::lifting::{Cell, Guide};
use crate::projection::Projection;
use crate::real::Layered;

struct Place {
    /// For each child but the last, its polynomial among the factors of its level.
    factors: Vec<usize>,
    children: Vec<usize>,
    label: Label,
}

pub(crate) struct RealTree {
    places: Vec<Place>,
    conjunctions: Vec<(Conjunction, Vec<Arc<Layered>>)>,
    /// The number of formulas; or else the polynomials whose signs label the cells.
    subject: Result<usize, Vec<Poly>>,
}

impl RealTree {
    /// Labels cells with the truth of each formula.
    pub(crate) fn of_formulas(
        tree: &Tree,
        conjunctions: &[Conjunction],
        formulas: usize,
    ) -> (Self, Projection) {
        Self::new(tree, conjunctions, Ok(formulas))
    }

    /// Labels cells with signs. The tree's only conjunction must hold all the polynomials, and
    /// ask nothing of them.
    pub(crate) fn of_polynomials(
        tree: &Tree,
        conjunction: &[Conjunction],
        polys: Vec<Poly>,
    ) -> (Self, Projection) {
        Self::new(tree, conjunction, Err(polys))
    }

    fn new(
        tree: &Tree,
        conjunctions: &[Conjunction],
        subject: Result<usize, Vec<Poly>>,
    ) -> (Self, Projection) {
        let space = &tree.polys.space;
        let (mut levels, mut indices) = (vec![Vec::new(); space.dimension()], BTreeMap::new());
        for poly in tree.used() {
            let level: &mut Vec<_> = &mut levels[tree.polys.level(poly).expect("it has roots").0];
            indices.insert(poly, level.len());
            level.push(tree.polys[poly].clone());
        }
        let layered = |c: &Conjunction| {
            (c.clone(), c.polys().map(|p| Layered::new(p.clone(), space)).collect())
        };
        let mut real = Self {
            places: Vec::new(),
            conjunctions: conjunctions.iter().map(layered).collect(),
            subject,
        };
        real.place(&tree.root, &indices);
        let order = (0..space.dimension())
            .rev()
            .map(|level| Variable(space.variable(crate::real::Level(level))));
        (real, Projection::of_factors(order.collect(), levels))
    }

    fn place(&mut self, node: &Node, indices: &BTreeMap<PolyId, usize>) -> usize {
        let factors =
            node.children.iter().filter_map(|child| Some(indices[&child.equation?])).collect();
        let id = self.places.len();
        self.places.push(Place { factors, children: Vec::new(), label: node.label.clone() });
        self.places[id].children =
            node.children.iter().map(|child| self.place(child, indices)).collect();
        id
    }

    /// The tree knows which polynomials are zero, so the signs of the others need only numerics.
    fn sign(&self, cell: &Cell, owner: usize, poly: &Poly) -> Result<Sign, Stop> {
        let layered = &self.conjunctions[owner].1;
        let index =
            layered.iter().position(|known| known.poly() == poly).expect("the conjunction has it");
        match self.places[cell.node].label[owner].as_ref().is_some_and(|zeros| zeros[index]) {
            true => Ok(Sign::Zero),
            false => cell.point.nonzero_sign(&layered[index]),
        }
    }
}

impl Guide for RealTree {
    fn factors(&self, base: &Cell) -> Result<Option<Cow<'_, [usize]>>, Stop> {
        Ok(Some(self.places[base.node].factors[..].into()))
    }

    fn is_regular(&self) -> bool {
        true
    }

    fn child(&self, base: &Cell, factor: Option<usize>) -> usize {
        let children = &self.places[base.node].children;
        children[factor.unwrap_or(children.len() - 1)]
    }

    fn label(&self, cell: &Cell) -> Result<String, Stop> {
        let mut truths = match &self.subject {
            Ok(formulas) => vec!['F'; *formulas],
            Err(polys) => {
                let sign = |poly: &Poly| match poly.is_constant() {
                    true => Ok(poly.leading_sign().symbol()),
                    false => {
                        Ok((poly.leading_sign() * self.sign(cell, 0, &poly.normalised())?).symbol())
                    }
                };
                return polys.iter().map(sign).collect();
            }
        };
        for (owner, (conjunction, _)) in self.conjunctions.iter().enumerate() {
            if self.places[cell.node].label[owner].is_some()
                && conjunction.formula.holds(&mut |p| self.sign(cell, owner, p))?
            {
                truths[conjunction.source] = 'T';
            }
        }
        Ok(truths.into_iter().collect())
    }
}
