//! The projection factors of one ordering, arranged by level for lifting.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Invariance, Operator, Origin, Polynomial, Projector};
use crate::flint::{Poly, Sign, Stop, checkpoint};
use crate::formula::Variable;
use crate::real::{Layered, Level, Root, RootSet, Space};
use crate::tuning::Knob;

/// How many factors are arranged between two checkpoints.
const BATCH: Knob = Knob::new("arranged-factors", 1024, 1);

/// A factor's level, and its place among the factors of that level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FactorId {
    pub level: Level,
    pub index: usize,
}

/// `P2_1` is the first factor of the second level.
impl fmt::Display for FactorId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "P{}_{}", self.level.0 + 1, self.index + 1)
    }
}

/// A polynomial as powers of projection factors, up to a constant.
pub(crate) type Product = SmallVec<[(FactorId, usize); 1]>;

pub(crate) struct ProjectionFactor {
    pub poly: Arc<Layered>,
    pub origins: SmallVec<[Origin<FactorId>; 1]>,
    /// What must be constant on each cell of this factor's level.
    pub invariance: Invariance,
    pub leading: Option<Product>,
    pub discriminant: Option<Product>,
}

pub(crate) struct Projection {
    pub space: Arc<Space>,
    /// The first variable is projected first.
    pub order: Vec<Variable>,
    /// The operator that was really used.
    operator: Option<Operator>,
    pub levels: Vec<Vec<ProjectionFactor>>,
    pub inputs: Vec<(Sign, Product)>,
    /// Points that must be cells, with their coordinates from the base up.
    pub points: Vec<Vec<Root>>,
    /// For each level, the equations that narrowed its step, as indices of factors.
    pub equations: Vec<Vec<Option<Vec<usize>>>>,
    /// What its steps took, whenever they were computed.
    pub time: Duration,
    resultants: FxHashMap<(FactorId, usize), Product>,
}

impl std::ops::Index<FactorId> for Projection {
    type Output = ProjectionFactor;
    fn index(&self, id: FactorId) -> &ProjectionFactor {
        &self.levels[id.level.0][id.index]
    }
}

impl ProjectionFactor {
    fn new(poly: impl Into<Arc<Poly>>, space: &Arc<Space>) -> Self {
        let poly = Layered::irreducible(poly, space);
        Self {
            poly,
            origins: SmallVec::new(),
            invariance: Invariance::Sign,
            leading: None,
            discriminant: None,
        }
    }
}

impl Projection {
    /// Irreducible polynomials by level that come from no projection, for a guide to choose from.
    pub(crate) fn of_factors(order: Vec<Variable>, levels: Vec<Vec<Poly>>) -> Self {
        let space = Space::new(order.iter().rev().map(|variable| variable.0).collect());
        let level = |polys: Vec<Poly>| {
            polys.into_iter().map(|poly| ProjectionFactor::new(poly, &space)).collect()
        };
        Self {
            levels: levels.into_iter().map(level).collect(),
            space,
            order,
            operator: None,
            inputs: Vec::new(),
            points: Vec::new(),
            equations: Vec::new(),
            time: Duration::ZERO,
            resultants: FxHashMap::default(),
        }
    }

    pub(crate) fn operator_name(&self) -> &'static str {
        self.operator.map_or("none", Operator::name)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = FactorId> {
        self.levels.iter().enumerate().flat_map(|(level, factors)| {
            (0..factors.len()).map(move |index| FactorId { level: Level(level), index })
        })
    }

    pub(crate) fn variable(&self, level: Level) -> Variable {
        Variable(self.space.variable(level))
    }

    /// The resultant of two factors of a level, if the projection has it.
    pub(crate) fn resultant(&self, level: Level, a: usize, b: usize) -> Option<&Product> {
        self.resultants.get(&(FactorId { level, index: a.min(b) }, a.max(b)))
    }

    fn record(&mut self, origin: Origin<FactorId>, product: Product, needed: Invariance) {
        let needed = match (origin, needed) {
            (Origin::Input(_), _) | (Origin::Coefficient(..), Invariance::Order) => {
                Invariance::Sign
            }
            _ => needed,
        };
        for (id, _) in &product {
            let factor = &mut self.levels[id.level.0][id.index];
            factor.invariance = factor.invariance.max(needed);
            if factor.origins.last() != Some(&origin) {
                factor.origins.push(origin);
            }
        }
        match origin {
            Origin::Input(index) => self.inputs[index].1 = product,
            Origin::Coefficient(f, power) if power == self[f].poly.degree() => {
                self.levels[f.level.0][f.index].leading = Some(product);
            }
            Origin::Discriminant(f) => self.levels[f.level.0][f.index].discriminant = Some(product),
            Origin::Resultant(f, g) => drop(self.resultants.insert((f, g.index), product)),
            Origin::Coefficient(..) | Origin::Subresultant(..) => {}
        }
    }
}

impl Projector {
    /// For an ordering of all the variables.
    pub(crate) fn project(&self, order: &[Variable]) -> Result<Projection, Stop> {
        let path = self.path(order)?;
        let space = Space::new(order.iter().rev().map(|variable| variable.0).collect());
        // One step that needs Lazard's lifting changes the theorem for all of them.
        let lazard = path.iter().any(|stage| stage.invariance == Invariance::Valuation);
        let mut ids = FxHashMap::default();
        let mut levels = Vec::new();
        for (level, stage) in path[1..].iter().rev().enumerate() {
            let id = |index| FactorId { level: Level(level), index };
            ids.extend(stage.eliminated.iter().map(Polynomial::identity).zip((0..).map(id)));
            let mut all = Vec::with_capacity(stage.eliminated.len());
            for batch in stage.eliminated.chunks(BATCH.count()) {
                checkpoint()?;
                let factors = batch.par_iter().with_min_len(32);
                all.par_extend(factors.map(|f| ProjectionFactor::new(f.shared(), &space)));
            }
            levels.push(all);
        }
        let mut points = Vec::new();
        for point in path.iter().flat_map(|stage| &stage.points).unique() {
            let by_level =
                point.iter().sorted_by_key(|c| order.iter().rev().position(|v| v.0 == c.0));
            let root = |(_, poly, index): &(_, Poly, _)| {
                let set = RootSet::univariate(&Layered::irreducible(poly.clone(), &space))?;
                Ok(Root { set, index: *index })
            };
            points.push(by_level.map(root).collect::<Result<_, Stop>>()?);
        }
        let mut projection = Projection {
            space,
            order: order.to_vec(),
            operator: Some(match self.operator() {
                Operator::Auto if lazard => Operator::Lazard,
                Operator::Auto => Operator::Brown,
                named => named,
            }),
            levels,
            inputs: self.signs.iter().map(|&sign| (sign, Product::new())).collect(),
            points,
            equations: path[1..].iter().rev().map(|stage| stage.equations.clone()).collect(),
            time: path.iter().map(|stage| stage.time).sum(),
            resultants: FxHashMap::default(),
        };
        for stage in &path {
            let level = Level(stage.remaining.len());
            for derivation in &stage.derivations {
                let origin = derivation.origin.map(|index| FactorId { level, index });
                let product = derivation.factors.iter().map(|(f, e)| (ids[&f.identity()], *e));
                let needed = if lazard { Invariance::Valuation } else { stage.invariance };
                projection.record(origin, product.collect(), needed);
            }
        }
        Ok(projection)
    }
}
