//! Whether a polynomial is zero on a path, by gcds modulo the path.
//!
//! A gcd is the first subresultant whose principal coefficient is not zero on the path below. That
//! is the same question at a lower level. Where the answer differs within a node, the node is
//! split, and the caller starts again on its parts; all algebra done so far is remembered.

use std::sync::Arc;

use super::polys::{Operation, PolyId};
use super::tree::{Node, Tree};
use crate::flint::{Stop, checkpoint};
use crate::real::Level;

pub(super) enum Interrupt {
    /// The path's node of this level has been replaced by its parts.
    Split(Level),
    Stopped(Stop),
}

impl From<Stop> for Interrupt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Tree {
    /// Whether a polynomial is zero on the whole path. Otherwise it is zero nowhere on it.
    pub(super) fn is_zero(&mut self, path: &[usize], poly: PolyId) -> Result<bool, Interrupt> {
        let Some(level) = self.polys.level(poly) else { return Ok(self.polys[poly].is_zero()) };
        let path = &path[..=level.0];
        if let Some(&known) = self.node(path).known.get(&poly) {
            return Ok(known);
        }
        checkpoint()?;
        let answer = match self.node(path).equation {
            Some(equation) if equation == poly => true,
            // The polynomials of the base are irreducible, so no factoring and no gcd is needed.
            Some(equation) if level.0 == 0 => {
                self.polys[poly].divide(&self.polys[equation]).is_some()
            }
            _ => self.has_zero_factor(path, poly)?,
        };
        self.node_mut(path).known.insert(poly, answer);
        Ok(answer)
    }

    fn has_zero_factor(&mut self, path: &[usize], poly: PolyId) -> Result<bool, Interrupt> {
        let factors = self.polys.factors(poly)?;
        if factors[..] == [poly] {
            return self.intersect(path, poly);
        }
        // A factor that is the equation of its level makes splitting for the others needless.
        let is_equation = |&f: &PolyId| {
            self.polys.level(f).is_some_and(|l| self.node(&path[..=l.0]).equation == Some(f))
        };
        if factors.iter().any(is_equation) {
            return Ok(true);
        }
        for &factor in factors.iter() {
            if self.is_zero(path, factor)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For an irreducible polynomial of the level of the path's last node.
    fn intersect(&mut self, path: &[usize], poly: PolyId) -> Result<bool, Interrupt> {
        let (&place, below) = path.split_last().expect("the polynomial has a level");
        let initial = self.polys.apply(Operation::Initial(poly))?;
        if self.is_zero(below, initial)? {
            let reductum = self.polys.apply(Operation::Reductum(poly))?;
            return self.is_zero(path, reductum);
        }
        let (zero, nonzero) = match self.node(path).equation {
            Some(equation) => match self.gcd(below, equation, poly)? {
                None => return Ok(false),
                Some(gcd) if self.polys.degree(gcd) == self.polys.degree(equation) => {
                    return Ok(true);
                }
                Some(gcd) => (gcd, self.quotient(below, equation, gcd)?),
            },
            None => match self.new_roots(below, poly)? {
                None => return Ok(false),
                Some(new) => (new, None),
            },
        };
        let old = Arc::clone(&self.node(below).children[place]);
        let part = |equation, is_zero| {
            let mut node = Node { equation, ..Node::clone(&old) };
            node.known.insert(poly, is_zero);
            Arc::new(node)
        };
        let mut parts: Vec<_> =
            self.pieces(zero)?.into_iter().map(|piece| part(Some(piece), true)).collect();
        match nonzero {
            Some(cofactor) => parts
                .extend(self.pieces(cofactor)?.into_iter().map(|piece| part(Some(piece), false))),
            None => parts.push(part(None, false)),
        }
        self.node_mut(below).children.splice(place..=place, parts);
        Err(Interrupt::Split(Level(below.len())))
    }

    /// The irreducible factors of a polynomial's own level. The others divide its initial, and so
    /// are not zero.
    fn pieces(&mut self, poly: PolyId) -> Result<Vec<PolyId>, Stop> {
        let factors = self.polys.factors(poly)?;
        Ok(factors
            .iter()
            .copied()
            .filter(|&factor| self.polys.level(factor) == self.polys.level(poly))
            .collect())
    }

    /// The squarefree part of a polynomial without the roots that the cylinder has already.
    fn new_roots(
        &mut self,
        below: &[usize],
        mut poly: PolyId,
    ) -> Result<Option<PolyId>, Interrupt> {
        let mut divisors: Vec<_> =
            self.node(below).children.iter().filter_map(|child| child.equation).collect();
        if divisors.contains(&poly) || below.is_empty() {
            return Ok(Some(poly).filter(|poly| !divisors.contains(poly)));
        } else if self.polys.degree(poly) > 1 {
            divisors.insert(0, self.polys.apply(Operation::Derivative(poly))?);
        }
        for divisor in divisors {
            if let Some(gcd) = self.gcd(below, poly, divisor)? {
                let Some(quotient) = self.quotient(below, poly, gcd)? else { return Ok(None) };
                poly = quotient;
            }
        }
        Ok(Some(poly))
    }

    /// The gcd at each point of a path, unless it is 1. No initial may be zero there.
    fn gcd(&mut self, below: &[usize], p: PolyId, q: PolyId) -> Result<Option<PolyId>, Interrupt> {
        let (small, large) = match (self.polys.degree(p), p) < (self.polys.degree(q), q) {
            true => (p, q),
            false => (q, p),
        };
        for j in 0..self.polys.degree(small) {
            let principal = self.polys.apply(Operation::Principal(large, small, j))?;
            if !self.is_zero(below, principal)? {
                let gcd = (j > 0)
                    .then(|| self.polys.apply(Operation::Subresultant(large, small, j)))
                    .transpose()?;
                return Ok(gcd.map(|gcd| self.reduced(below, gcd)).transpose()?);
            }
        }
        Ok(Some(small))
    }

    /// The quotient by a divisor modulo the path, unless it has no roots.
    fn quotient(
        &mut self,
        below: &[usize],
        poly: PolyId,
        divisor: PolyId,
    ) -> Result<Option<PolyId>, Stop> {
        if self.polys.degree(divisor) == self.polys.degree(poly) {
            return Ok(None);
        }
        let quotient = self.polys.apply(Operation::PseudoQuotient(poly, divisor))?;
        self.reduced(below, quotient).map(Some)
    }

    /// Reduces by those equations of the path for which that makes no coefficient much larger:
    /// the monic ones of low degree.
    fn reduced(&mut self, below: &[usize], mut poly: PolyId) -> Result<PolyId, Stop> {
        for depth in (1..=below.len()).rev() {
            let Some(equation) = self.node(&below[..depth]).equation else { continue };
            let (degree, initial) =
                (self.polys.degree(equation), self.polys.apply(Operation::Initial(equation))?);
            let applies = self.polys[poly].degree(self.polys.variable(equation)) >= degree;
            if applies && degree <= 2 && self.polys.level(initial).is_none() {
                poly = self.polys.apply(Operation::PseudoRemainder(poly, equation))?;
            }
        }
        Ok(poly)
    }
}
