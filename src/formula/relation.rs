//! Order relations, as sets of signs.

use std::ops::{BitAnd, BitOr, Not};

use crate::flint::Sign;

/// The signs that a polynomial may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Relation(u8);

impl Relation {
    pub(crate) const NEVER: Self = Self(0);
    pub(crate) const LESS: Self = Self(1);
    pub(crate) const EQUAL: Self = Self(2);
    pub(crate) const AT_MOST: Self = Self(3);
    pub(crate) const GREATER: Self = Self(4);
    pub(crate) const UNEQUAL: Self = Self(5);
    pub(crate) const AT_LEAST: Self = Self(6);
    pub(crate) const ALWAYS: Self = Self(7);

    pub(crate) fn only(sign: Sign) -> Self {
        Self(1 << (sign as i8 + 1))
    }

    pub(crate) fn holds(self, sign: Sign) -> bool {
        self.includes(Self::only(sign))
    }

    pub(crate) fn includes(self, other: Self) -> bool {
        self & other == other
    }

    /// The relation in which p stands when `sign·p` stands in this one.
    pub(crate) fn times(self, sign: Sign) -> Self {
        match sign {
            Sign::Positive => self,
            Sign::Negative => Self(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2),
            Sign::Zero if self.holds(Sign::Zero) => Self::ALWAYS,
            Sign::Zero => Self::NEVER,
        }
    }

    /// The entry of a table that lists `<`, `=`, `<=`, `>`, `!=`, `>=`.
    pub(crate) fn pick<T: Copy>(self, table: [T; 6]) -> T {
        table[usize::from(self.0) - 1]
    }
}

impl BitAnd for Relation {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Relation {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Relation {
    type Output = Self;
    fn not(self) -> Self {
        Self(7 - self.0)
    }
}
