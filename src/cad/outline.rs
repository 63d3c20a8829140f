//! Where the cells of a plane decomposition lie, in floating point, for drawing.

use super::Cad;
use super::tree::{Place, root};
use crate::error::Error;
use crate::flint::Rational;
use crate::real::{Level, SamplePoint};

impl Cad {
    /// The heights of the sections of the stack over a base sector, at a point of that sector.
    ///
    /// A point that rounding has put outside the sector may give none.
    pub(crate) fn heights(&self, index: usize, at: f64) -> Result<Option<Vec<f64>>, Error> {
        let Some(at) = Rational::from_f64(at) else { return Ok(None) };
        let (nodes, below) = (&self.tree.nodes, SamplePoint::default().with_rational(at));
        let mut heights = Vec::new();
        for &child in &nodes[nodes[0].children[index - 1]].children {
            if let Place::Section(poly, index) = &nodes[child].place {
                match root(poly, *index, &below) {
                    Err(Error::Input(_)) => return Ok(None),
                    found => heights
                        .push(below.with_root(found?, Default::default())?.approximate(Level(1))?),
                }
            }
        }
        Ok(Some(heights))
    }
}
