//! A problem with numbers in the place of some variables.

use std::sync::Arc;

use super::{Atom, Formulas, Fraction, Node, Problem, Statement, Variable};
use crate::error::InputError;
use crate::flint::Rational;

impl Problem {
    /// The problem in which some free variables have values. Each polynomial keeps its sign, but
    /// may be scaled.
    pub fn slice(&self, values: &[(&str, Rational)]) -> Result<Self, InputError> {
        let old = &self.0;
        let mut fixed = Vec::new();
        for (name, value) in values {
            let variable = old
                .names
                .find(name)
                .filter(|v| old.variables.contains(v) && fixed.iter().all(|(f, _)| *f != v.0));
            let variable = variable.ok_or_else(|| {
                InputError::new(format!("`{name}` is no variable, or has two values"))
            })?;
            fixed.push((variable.0, value));
        }
        let is_fixed = |variable: Variable| fixed.iter().any(|&(index, _)| index == variable.0);
        let (mut formulas, mut ids) = (Formulas::default(), std::collections::BTreeMap::new());
        for id in old.formulas.closure(&old.roots) {
            let parts: Vec<_> = old.formulas[id].parts().iter().map(|part| ids[part]).collect();
            let new = match old.formulas[id] {
                Node::Quantified(_, variable, _)
                | Node::Atom(Atom { root: Some(super::IndexedRoot { variable, .. }), .. })
                    if is_fixed(variable) =>
                {
                    return Err(InputError::new(format!(
                        "`{}` is bound, or has an indexed root",
                        old.names.name(variable)
                    )));
                }
                Node::Atom(Atom { ref poly, relation, root }) => {
                    match (poly.substitute(&fixed), root) {
                        (poly, None) => formulas.compare(&poly, relation),
                        (poly, Some(root)) if poly.degree(root.variable.0) == 0 => {
                            formulas.add(Node::Constant(false))
                        }
                        (poly, root) => formulas.add(Node::Atom(Atom {
                            poly: poly.normalised(),
                            relation,
                            root,
                        })),
                    }
                }
                Node::Constant(truth) => formulas.add(Node::Constant(truth)),
                Node::Not(_) => formulas.add(Node::Not(parts[0])),
                Node::And(_) => formulas.add(Node::And(parts)),
                Node::Or(_) => formulas.add(Node::Or(parts)),
                Node::Iff(_) => formulas.add(Node::Iff([parts[0], parts[1]])),
                Node::Quantified(kind, variable, _) => {
                    formulas.add(Node::Quantified(kind, variable, parts[0]))
                }
            };
            ids.insert(id, new);
        }
        let polynomials =
            old.polynomials.iter().map(|p| Fraction::from(p.top.substitute(&fixed).primitive()));
        let mut statement = match old.roots[..] {
            [] => Statement::of_polynomials(old.names.clone(), polynomials.collect()),
            _ => Statement::of_formulas(
                old.names.clone(),
                formulas,
                old.roots.iter().map(|root| ids[root]).collect(),
            ),
        };
        statement.variables =
            old.variables.iter().copied().filter(|&variable| !is_fixed(variable)).collect();
        Ok(Self(Arc::new(statement)))
    }
}
