//! The textbook method: one prefix for the whole formula, and one partial CAD.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::query::Query;
use super::{Eliminator, Model};
use crate::error::{Error, InputError};
use crate::flint::{Ring, checkpoint};
use crate::formula::{Atom, Id, Names, Nnf, Node, Quantifier, Variable, deep};

/// The most quantifiers in a prefix. `<=>` doubles those inside it.
const MAX_PREFIX: usize = 1000;

struct Prenex {
    /// With a new variable for each binder whose own is taken.
    names: Names,
    ring: Ring,
    taken: Vec<Variable>,
    /// Each quantifier with the number of alternations outside it.
    prefix: Vec<(usize, Quantifier, Variable)>,
}

#[derive(Clone)]
struct Scope {
    negated: bool,
    alternations: usize,
    kind: Quantifier,
    renaming: BTreeMap<usize, usize>,
}

impl Eliminator<'_> {
    /// Returns the answer, and the highest cell that settled a sentence.
    pub(super) fn plainly(&mut self, id: Id, assumption: &Nnf) -> Result<(Nnf, Model), Error> {
        let free = self.formulas.free_variables(&[id]);
        let mut ring = self.names.ring();
        // The first pass finds the number of new variables.
        let (prenex, matrix) = loop {
            let taken = free.iter().chain(&assumption.variables()).copied().collect();
            let mut prenex = Prenex { names: self.names.clone(), ring, taken, prefix: Vec::new() };
            let scope = Scope {
                negated: false,
                alternations: 0,
                kind: Quantifier::Exists,
                renaming: BTreeMap::new(),
            };
            let matrix = self.matrix(id, &scope, &mut prenex)?;
            if prenex.names.0.len() <= ring.size() {
                break (prenex, matrix);
            }
            ring = prenex.names.ring();
        };
        let into = |ring: Ring| {
            move |atom: &std::sync::Arc<Atom>| {
                Nnf::Atom(Atom { poly: atom.poly.renamed(ring, |v| v), ..Atom::clone(atom) }.into())
            }
        };
        let prefix = prenex
            .prefix
            .iter()
            .sorted_by_key(|binder| binder.0)
            .map(|&(_, q, v)| (q, v))
            .collect_vec();
        let query = Query {
            assumption: assumption.map(into(ring)),
            style: self.settings.style,
            names: Some(&prenex.names),
            ..Query::new(&prefix, &matrix)
        };
        let (answer, point) = self.answer(&query)?;
        Ok((answer.map(into(self.names.ring())), point))
    }

    fn matrix(&mut self, id: Id, scope: &Scope, prenex: &mut Prenex) -> Result<Nnf, Error> {
        checkpoint()?;
        let formulas = self.formulas;
        let mut part = |id, negates: bool| {
            deep(|| {
                self.matrix(
                    id,
                    &Scope { negated: scope.negated != negates, ..scope.clone() },
                    prenex,
                )
            })
        };
        Ok(match &formulas[id] {
            Node::Constant(truth) => (*truth != scope.negated).into(),
            Node::Not(inner) => part(*inner, true)?,
            node @ (Node::And(parts) | Node::Or(parts)) => {
                let parts: Vec<_> = parts.iter().map(|&id| part(id, false)).try_collect()?;
                Nnf::junction(matches!(node, Node::And(_)) != scope.negated, parts)
            }
            &Node::Iff([a, b]) => {
                let both = Nnf::junction(!scope.negated, [part(a, false)?, part(b, false)?]);
                let neither = Nnf::junction(!scope.negated, [part(a, true)?, part(b, true)?]);
                Nnf::junction(scope.negated, [both, neither])
            }
            Node::Atom(atom) => {
                let place =
                    |v| scope.renaming.get(&v).copied().unwrap_or(v).min(prenex.ring.size() - 1);
                let renamed = self
                    .ordinary(atom)?
                    .map(|a| Nnf::compare(&a.poly.renamed(prenex.ring, place), a.relation));
                if scope.negated { renamed.negated() } else { renamed }
            }
            &Node::Quantified(quantifier, variable, body) => {
                if prenex.prefix.len() == MAX_PREFIX {
                    return Err(InputError::new(format!(
                        "the prenex form has over {MAX_PREFIX} quantifiers"
                    ))
                    .into());
                }
                let kind = if scope.negated { quantifier.dual() } else { Some(quantifier) };
                let kind = kind.expect("only QEPCAD's prenex formulas have the other quantifiers");
                let alternations =
                    scope.alternations + usize::from(kind != scope.kind || !kind.commutes());
                let mut inner = Scope { alternations, kind, ..scope.clone() };
                let is_taken = prenex.taken.contains(&variable);
                let new =
                    if is_taken { prenex.names.fresh(self.names.name(variable)) } else { variable };
                inner.renaming.insert(variable.0, new.0);
                prenex.taken.push(variable);
                prenex.prefix.push((alternations, kind, new));
                deep(|| self.matrix(body, &inner, prenex))?
            }
        })
    }
}
