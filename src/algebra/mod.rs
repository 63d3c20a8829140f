//! Exact algebra on polynomials, seen as univariate in one of their variables.

mod bounds;
mod chain;
mod coefficients;
mod field;
mod modular;
mod resultant;
mod work;

pub(crate) use resultant::{
    Parallelism, Powers, discriminant, principal_coefficient, principal_coefficients, resultant,
    subresultant,
};
pub(crate) use work::Work;
