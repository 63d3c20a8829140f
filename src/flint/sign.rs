//! The sign of a real number.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Mul, Neg};

/// The sign of a real number. It prints as `-`, `0` or `+`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(i8)]
pub enum Sign {
    /// Less than zero.
    Negative = -1,
    /// Exactly zero.
    Zero = 0,
    /// Greater than zero.
    Positive = 1,
}

impl Sign {
    pub(crate) fn of(value: i64) -> Self {
        value.cmp(&0).into()
    }

    pub(crate) fn pow(self, exponent: usize) -> Self {
        match exponent {
            0 => Self::Positive,
            _ if exponent % 2 == 1 => self,
            _ => self * self,
        }
    }

    pub(crate) fn symbol(self) -> char {
        match self {
            Self::Negative => '-',
            Self::Zero => '0',
            Self::Positive => '+',
        }
    }

    pub(crate) fn from_symbol(symbol: char) -> Option<Self> {
        [Self::Negative, Self::Zero, Self::Positive].into_iter().find(|s| s.symbol() == symbol)
    }
}

impl From<Ordering> for Sign {
    fn from(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }
}

impl Neg for Sign {
    type Output = Self;
    fn neg(self) -> Self {
        Self::of(-(self as i64))
    }
}

impl Mul for Sign {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::of(self as i64 * other as i64)
    }
}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Write::write_char(f, self.symbol())
    }
}
