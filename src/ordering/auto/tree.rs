//! The tree of prefixes: the steps that may be taken, and the forecasts that they end in.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::{Contest, Entry, Standing};
use crate::error::Error;
use crate::flint::Stop;
use crate::formula::Variable;
use crate::ordering::forecast::{Above, Floor, Sketchbook, View, forecast};
use crate::ordering::{Search, Shape, degree_sum};

/// A prefix of an ordering.
pub(super) struct Node {
    pub view: View,
    /// Which of the contest's projectors the stage belongs to.
    pub projector: usize,
    /// The step that led here, and the level that it removed.
    from: Option<(usize, Floor)>,
    pub prefix: Vec<Variable>,
    pub above: Above,
    pub edges: Range<usize>,
}

/// A step that may be taken from a node.
pub(super) struct Edge {
    pub node: usize,
    pub variable: Variable,
    /// What the step may take, and what it is taken to cost as a rival.
    pub time: f64,
    pub cost: f64,
    pub outlook: Option<f64>,
    pub is_open: bool,
    pub has_overrun: bool,
    has_node: bool,
}

impl<'a> Contest<'a> {
    /// None if a degree is too high.
    pub(super) fn new(search: &'a Search<'a>) -> Result<Option<Self>, Stop> {
        let mut sketches = Sketchbook::default();
        let Some(view) = sketches.view(Arc::clone(&search.projector.root))? else {
            return Ok(None);
        };
        let mut contest = Self {
            search,
            orderings: search.blocks.count(),
            conjunctions: None,
            sketches,
            projectors: vec![(search.projector.clone(), 1.0)],
            nodes: Vec::new(),
            edges: Vec::new(),
            entries: Vec::new(),
            leader: 0,
            steps: Vec::new(),
            stakes: 0.0,
            projecting: 0.0,
            spent: 0.0,
            skips_repeats: true,
        };
        let above = Above::nothing(search.names.0.len());
        let root = Node { view, projector: 0, from: None, prefix: Vec::new(), above, edges: 0..0 };
        contest.add(root)?;
        Ok(Some(contest))
    }

    /// The edges from the root to a node.
    pub(super) fn path(&self, node: usize) -> Vec<usize> {
        let into = |node: usize| self.nodes[node].from.as_ref().map(|from| from.0);
        let mut path =
            std::iter::successors(into(node), |&edge| into(self.edges[edge].node)).collect_vec();
        path.reverse();
        path
    }

    pub(super) fn is_skeletal(&self, node: &Node) -> bool {
        node.prefix.is_empty() && matches!(self.search.shape, Shape::Truths { .. })
    }

    /// Gives a node its edges, as `gmods` ranks them, but a variable with an equation first. A plane
    /// gets its forecasts instead.
    fn add(&mut self, mut node: Node) -> Result<usize, Stop> {
        let (place, view, shape) = (self.nodes.len(), &node.view, self.search.shape);
        let mut candidates = self.search.blocks.next(&node.prefix);
        candidates.sort_by_cached_key(|&v| match self.is_skeletal(&node) {
            true => (false, view.step_time(v) as usize),
            false => (view.stage.equation_degree(v).is_none(), degree_sum(&view.stage.factors, v)),
        });
        if let Some((edge, _)) = node.from.as_ref().filter(|_| self.is_rated() && self.may_skip()) {
            // Of two steps that commute, the one that was taken first stays first.
            let earlier = self.commuting(&self.edges[*edge]).collect_vec();
            candidates.retain(|variable| !earlier.contains(variable));
        }
        let is_rated = self.is_rated();
        let cost = |variable, time| if is_rated { view.usual_time(variable, time) } else { time };
        if view.stage.remaining.len() > 2 || self.is_skeletal(&node) {
            node.edges = self.edges.len()..self.edges.len() + candidates.len();
            self.edges.extend(candidates.into_iter().map(|variable| {
                let time = view.step_time(variable);
                Edge {
                    node: place,
                    variable,
                    time,
                    cost: cost(variable, time),
                    outlook: None,
                    is_open: true,
                    has_overrun: false,
                    has_node: false,
                }
            }));
        } else {
            let below =
                |&(edge, _): &&(usize, Floor)| self.nodes[self.edges[*edge].node].from.as_ref();
            let floors = std::iter::successors(node.from.as_ref(), below);
            let floors = floors.map(|(_, floor)| floor).collect_vec();
            for variable in candidates {
                let mut forecast = forecast(view, variable, &floors, shape)?;
                if is_rated {
                    forecast.rate(view, &node.above)?;
                }
                self.entries.push(Entry {
                    node: place,
                    base_cost: cost(variable, forecast.last_step),
                    has_base: false,
                    forecast,
                    sampled: None,
                    standing: Standing::Forecast,
                });
            }
        }
        self.nodes.push(node);
        Ok(place)
    }

    /// The variables of the steps that have been taken beside one, and commute with it.
    pub(super) fn commuting(&self, edge: &Edge) -> impl Iterator<Item = Variable> {
        let node = &self.nodes[edge.node];
        let taken = self.edges[node.edges.clone()].iter().filter(|other| other.has_node);
        taken.map(|other| other.variable).filter(|&other| node.view.commute(other, edge.variable))
    }

    /// Takes a step. There is no node if a degree gets too high, or if the step needs more work than
    /// a limit; then it stays open, with a higher expected time.
    pub(super) fn take(&mut self, edge: usize, limit: f64) -> Result<Option<usize>, Error> {
        let Edge { node, variable, time, .. } = self.edges[edge];
        let (view, mut projector) = (self.nodes[node].view.clone(), self.nodes[node].projector);
        let outcome = if self.is_skeletal(&self.nodes[node]) {
            let conjunctions = self.conjunctions.get_or_insert_with(|| self.search.conjunctions());
            match self.search.skeleton(conjunctions, variable, limit as u64)? {
                None => None,
                Some((skeleton, sheets)) => {
                    let top = self.sketches.view_of(Arc::clone(&view.stage), &sheets)?;
                    let floor = top.floor(variable, self.search.shape)?;
                    let root = Arc::clone(&skeleton.root);
                    projector = self.projectors.len();
                    self.projectors.push((skeleton, floor.stack));
                    Some((root, floor))
                }
            }
        } else {
            let stage = view.stage.eliminate_within(variable, limit as u64)?;
            stage.zip(Some(view.floor(variable, self.search.shape)?))
        };
        let Some((stage, floor)) = outcome else {
            let edge = &mut self.edges[edge];
            (edge.time, edge.has_overrun) = (2.0 * limit.max(time), true);
            edge.cost = edge.time;
            return Ok(None);
        };
        let (taken, work) = (&mut self.edges[edge], stage.work as f64);
        (taken.is_open, taken.time, taken.cost) = (false, time.max(work), taken.cost.max(work));
        let Some(view) = self.sketches.view(stage)? else { return Ok(None) };
        let parent = &self.nodes[node];
        let prefix = [&parent.prefix[..], &[variable]].concat();
        let above = parent.above.and(&floor)?;
        let node = Node { view, projector, from: Some((edge, floor)), prefix, above, edges: 0..0 };
        if self.may_skip() && self.is_dominated(&node) {
            return Ok(None);
        }
        let place = self.add(node)?;
        self.edges[edge].has_node = true;
        Ok(Some(place))
    }

    /// The first path must go on whatever its rivals have found.
    fn may_skip(&self) -> bool {
        self.skips_repeats && !self.entries.is_empty()
    }

    /// Steps often commute. Then only the levels that they have removed tell two prefixes apart.
    fn is_dominated(&self, node: &Node) -> bool {
        let own = &node.view.stage;
        let dominates = |other: &Node| {
            let stage = &other.view.stage;
            other.above.cells <= node.above.cells
                && stage.remaining == own.remaining
                && stage.factors.len() == own.factors.len()
                && stage.factors.iter().zip(&own.factors).all(|(f, g)| f.poly() == g.poly())
        };
        self.nodes.iter().any(dominates)
    }
}
