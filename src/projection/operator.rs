//! The projection operators, by name and as rules.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::brown::{Brown, Fallback};
use super::collins::Collins;
use super::hong::Hong;
use super::lazard::Lazard;
use super::mccallum::McCallum;
use super::step::Step;
use crate::error::InputError;
use crate::flint::Stop;

/// What an operator's theorem needs of the polynomials that it yields, on each cell below.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Invariance {
    Sign,
    /// The order of vanishing, of discriminants and resultants.
    Order,
    /// Lazard's valuation.
    Valuation,
}

/// One step of a projection operator.
pub(super) trait Rule {
    /// Asks the step for the polynomials that make its factors delineable.
    fn apply(&self, step: &mut Step) -> Result<Invariance, Stop>;
}

/// A projection operator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// Brown's operator where that is proved valid, and Lazard's method elsewhere. It is right on
    /// every input.
    #[default]
    Auto,
    /// Brown (2001). The input must be well oriented.
    Brown,
    /// McCallum (1998). The input must be well oriented.
    McCallum,
    /// Lazard (1994), with his lifting.
    Lazard,
    /// Hong (1990).
    Hong,
    /// Collins (1975).
    Collins,
    /// Hong's operator while four or more variables remain, and McCallum's after that, as in the
    /// tables of Dolzmann, Seidl and Sturm (2004).
    HongMcCallum,
}

impl Operator {
    /// Every operator.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Brown,
        Self::McCallum,
        Self::Lazard,
        Self::Hong,
        Self::Collins,
        Self::HongMcCallum,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Brown => "brown",
            Self::McCallum => "mccallum",
            Self::Lazard => "lazard",
            Self::Hong => "hong",
            Self::Collins => "collins",
            Self::HongMcCallum => "hong-mccallum",
        }
    }

    /// The rule for a step that leaves some number of variables.
    pub(super) fn rule(self, left: usize) -> &'static dyn Rule {
        match self {
            Self::Auto => &Brown(Fallback::Lazard),
            Self::Brown => &Brown(Fallback::McCallum),
            Self::HongMcCallum if left < 3 => &McCallum,
            Self::McCallum => &McCallum,
            Self::Lazard => &Lazard,
            Self::Hong | Self::HongMcCallum => &Hong,
            Self::Collins => &Collins,
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Operator {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        let unknown =
            || InputError::new(format!("the operators are {}", Self::ALL.iter().join(", ")));
        Self::ALL.iter().copied().find(|operator| operator.name() == name).ok_or_else(unknown)
    }
}
