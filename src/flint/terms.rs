//! The terms of a polynomial, read and written in FLINT's packed form.
//!
//! A monomial has a field of `bits` bits for each variable, the last variable's lowest. No field
//! straddles two words, and the top bit of each is clear. So monomials compare as numbers do.

use flint3_sys as sys;
use smallvec::{SmallVec, smallvec};

use super::{Exponents, Integer, Poly, Ring};

/// How exponents are packed.
#[derive(Clone, Copy)]
struct Packing {
    bits: usize,
    words: usize,
}

impl Packing {
    fn of(poly: &Poly) -> Option<Self> {
        let bits = poly.raw.bits as usize;
        let words = *poly.ring().layout().lut_words_per_exp.get(bits - 1)? as usize;
        Some(Self { bits, words })
    }

    fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// The word and the shift of each variable's field, from the last variable back.
    #[inline]
    fn fields(self) -> impl Iterator<Item = (usize, usize)> {
        std::iter::successors(Some((0, 0)), move |&(word, shift)| {
            Some(if shift + 2 * self.bits > 64 { (word + 1, 0) } else { (word, shift + self.bits) })
        })
    }
}

impl Ring {
    /// The sum of some terms, given in any order.
    pub(crate) fn sum_of_terms<'a>(
        self,
        terms: impl IntoIterator<Item = (&'a Integer, Exponents)>,
    ) -> Poly {
        self.sum_of_owned_terms(terms.into_iter().map(|(n, exponents)| (n.clone(), exponents)))
    }

    /// As [`Self::sum_of_terms`]. Both are fastest with the leading term first.
    pub(crate) fn sum_of_owned_terms(
        self,
        terms: impl IntoIterator<Item = (Integer, Exponents)>,
    ) -> Poly {
        let (terms, mut sum, mut is_canonical) = (terms.into_iter(), self.zero(), true);
        // SAFETY: the polynomial is initialised.
        unsafe { sys::fmpz_mpoly_fit_length(&mut sum.raw, terms.size_hint().0 as i64, self.raw()) };
        for (integer, exponents) in terms {
            is_canonical &= !integer.is_zero();
            is_canonical &= sum.push(integer, &exponents);
        }
        if !is_canonical {
            // SAFETY: these restore the canonical form, without zero terms.
            unsafe {
                sys::fmpz_mpoly_sort_terms(&mut sum.raw, self.raw());
                sys::fmpz_mpoly_combine_like_terms(&mut sum.raw, self.raw());
            }
        }
        sum
    }
}

impl Poly {
    /// Appends a term, and says whether it is known to belong after the one before.
    #[inline]
    fn push(&mut self, integer: Integer, exponents: &[u64]) -> bool {
        let (ring, length) = (self.ring(), self.term_count());
        assert_eq!(exponents.len(), ring.size());
        let widest = exponents.iter().fold(0, |all, exponent| all | exponent);
        let has_room = self.raw.length < self.raw.alloc;
        match Packing::of(self).filter(|packing| has_room && widest <= packing.mask() / 2) {
            Some(packing) => {
                // SAFETY: there is room for one more monomial, whose words are written first.
                let monomial = unsafe {
                    let start = self.raw.exps.add(length * packing.words);
                    start.write(0);
                    (1..packing.words).for_each(|word| start.add(word).write(0));
                    std::slice::from_raw_parts_mut(start, packing.words)
                };
                for (exponent, (word, shift)) in exponents.iter().rev().zip(packing.fields()) {
                    monomial[word] |= exponent << shift;
                }
                self.raw.length += 1;
            }
            // SAFETY: there is an exponent for each variable.
            None => unsafe {
                sys::_fmpz_mpoly_push_exp_ui(&mut self.raw, exponents.as_ptr(), ring.raw());
            },
        }
        // SAFETY: every allocated coefficient is initialised, and `Integer` is transparent.
        unsafe { *self.raw.coeffs.add(length).cast::<Integer>() = integer };
        let descends = |packing| {
            let monomial = |i| self.monomial(i, packing).iter().rev();
            monomial(length).lt(monomial(length - 1))
        };
        length == 0 || Packing::of(self).is_some_and(descends)
    }

    #[inline]
    fn monomial(&self, term: usize, packing: Packing) -> &[u64] {
        assert!(term < self.term_count());
        // SAFETY: each term has that many words.
        unsafe {
            std::slice::from_raw_parts(self.raw.exps.add(term * packing.words), packing.words)
        }
    }

    /// The terms, from the leading one down.
    #[inline]
    pub(crate) fn terms(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&Integer, Exponents)> + ExactSizeIterator {
        let (packing, size) = (Packing::of(self), self.ring().size());
        let short = packing.filter(|packing| packing.words == 1 && size <= 8);
        self.integers().iter().enumerate().map(move |(i, coefficient)| {
            super::meter::spend(15 + 2 * size as u64);
            if let Some(packing) = short {
                // The first variable's field goes to the top, and the next follow it there.
                let mut word = self.monomial(i, packing)[0] << (64 - size * packing.bits);
                let fields = std::array::from_fn(|_| {
                    word = word.rotate_left(packing.bits as u32);
                    word & packing.mask()
                });
                return (coefficient, Exponents::from_buf_and_len(fields, size));
            }
            let mut exponents = zeros(size);
            if let Some(packing) = packing {
                let monomial = self.monomial(i, packing);
                for (exponent, (word, shift)) in exponents.iter_mut().rev().zip(packing.fields()) {
                    *exponent = monomial[word] >> shift & packing.mask();
                }
            } else {
                let (output, ring) = (exponents.as_mut_ptr(), self.ring().raw());
                // SAFETY: the term exists, and there is a word for each variable.
                unsafe { sys::fmpz_mpoly_get_term_exp_ui(output, &self.raw, i as i64, ring) };
            }
            (coefficient, exponents)
        })
    }

    /// The exponent of one variable in each term, from the leading one down.
    pub(crate) fn exponents(&self, variable: usize) -> impl Iterator<Item = usize> {
        let field = self.ring().size() - 1 - self.ring().index(variable) as usize;
        let place = Packing::of(self).map(|packing| {
            let each = 64 / packing.bits;
            (packing, field / each, field % each * packing.bits)
        });
        (0..self.term_count()).map(move |i| match place {
            Some((packing, word, shift)) => {
                (self.monomial(i, packing)[word] >> shift & packing.mask()) as usize
            }
            // SAFETY: the term and the variable exist.
            None => unsafe {
                let ring = self.ring().raw();
                sys::fmpz_mpoly_get_term_var_exp_ui(&self.raw, i as i64, variable as i64, ring)
                    as usize
            },
        })
    }

    /// The coefficients of the powers of `variable`, from the constant one up to the leading one.
    pub(crate) fn coefficients(&self, variable: usize) -> Vec<Poly> {
        let ring = self.ring();
        let mut counts: SmallVec<[usize; 16]> = smallvec![0; self.degree(variable) + 1];
        self.exponents(variable).for_each(|power| counts[power] += 1);
        let Some(packing) = Packing::of(self).filter(|packing| packing.words == 1) else {
            let mut groups: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
            for (integer, mut exponents) in self.terms() {
                let power = std::mem::take(&mut exponents[variable]);
                groups[power as usize].push((integer, exponents));
            }
            return groups.into_iter().map(|terms| ring.sum_of_terms(terms)).collect();
        };
        let with_room = |count: usize| {
            // SAFETY: the polynomial is initialised, and the width is that of another of this ring.
            ring.written(|p| unsafe {
                sys::fmpz_mpoly_fit_length_reset_bits(p, count as i64, self.raw.bits, ring.raw());
            })
        };
        let mut all: Vec<Poly> = counts.into_iter().map(with_room).collect();
        let shift = (ring.size() - 1 - variable) * packing.bits;
        for (term, integer) in self.integers().iter().enumerate() {
            super::meter::spend(45 + 4 * ring.size() as u64);
            let word = self.monomial(term, packing)[0];
            let own = &mut all[(word >> shift & packing.mask()) as usize].raw;
            // SAFETY: there is room for each term of this power, with an initialised coefficient.
            // Those terms keep their order without the variable.
            unsafe {
                own.exps.add(own.length as usize).write(word & !(packing.mask() << shift));
                *own.coeffs.add(own.length as usize).cast::<Integer>() = integer.clone();
            }
            own.length += 1;
        }
        all
    }

    /// The degree in one variable; zero for the zero polynomial.
    pub(crate) fn degree(&self, variable: usize) -> usize {
        self.exponents(variable).max().unwrap_or(0)
    }

    /// The degree in each variable.
    pub(crate) fn degrees(&self) -> SmallVec<[usize; 8]> {
        let Some(packing) = Packing::of(self) else {
            return (0..self.ring().size()).map(|variable| self.degree(variable)).collect();
        };
        let lowest = (0..64 / packing.bits).fold(0, |all, i| all | 1 << (i * packing.bits));
        let tops: u64 = lowest << (packing.bits - 1);
        let mut greatest = zeros(packing.words);
        for term in 0..self.term_count() {
            for (known, &new) in greatest.iter_mut().zip(self.monomial(term, packing)) {
                // A field keeps its top bit in the difference if the known exponent is no less.
                let keeps = ((*known | tops) - new) & tops;
                let kept = keeps - (keeps >> (packing.bits - 1));
                *known = *known & kept | new & !kept;
            }
        }
        let mut degrees = smallvec![0; self.ring().size()];
        for (degree, (word, shift)) in degrees.iter_mut().rev().zip(packing.fields()) {
            *degree = (greatest[word] >> shift & packing.mask()) as usize;
        }
        degrees
    }

    /// The value at a point, if it and each step on the way fit a word.
    pub(super) fn small_value_at(&self, point: &[Integer]) -> Option<i64> {
        let packing = Packing::of(self).filter(|packing| packing.words == 1)?;
        let mut sum = 0i64;
        for (term, integer) in self.integers().iter().enumerate() {
            let (mut word, mut value) = (self.monomial(term, packing)[0], integer.small()?);
            for x in point.iter().rev() {
                if word & packing.mask() > 0 {
                    let exponent = u32::try_from(word & packing.mask()).ok()?;
                    value = value.checked_mul(x.small()?.checked_pow(exponent)?)?;
                }
                word = word.unbounded_shr(packing.bits as u32);
            }
            sum = sum.checked_add(value)?;
        }
        Some(sum)
    }

    pub(crate) fn total_degree(&self) -> usize {
        self.terms().map(|(_, exponents)| exponents.iter().sum::<u64>()).max().unwrap_or(0) as usize
    }
}

/// Unlike `smallvec!`, this calls nothing for a short list.
#[inline]
fn zeros(count: usize) -> Exponents {
    if count <= 8 { Exponents::from_buf_and_len([0; 8], count) } else { smallvec![0; count] }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use itertools::Itertools;

    use super::*;

    /// FLINT builds the same sum from powers of the variables.
    #[test]
    fn terms_are_packed_as_flint_packs_them() {
        let mut rng = fastrand::Rng::with_seed(6);
        for round in 0..600 {
            let ring = Ring::new(rng.usize(1..20));
            let most = *rng.choice(&[1, 127, 128, 300, 1 << 15, 1 << 31, 1 << 40]).unwrap();
            let count = rng.usize(..12);
            let term = |_| {
                let exponent = |_| [0, most, rng.u64(..=most)][rng.usize(..3)];
                let exponents: Exponents = (0..ring.size()).map(exponent).collect();
                (exponents, rng.i64(-2..3))
            };
            let mut terms = (0..count).map(term).collect_vec();
            if round % 2 == 0 {
                terms.sort_by(|a, b| b.cmp(a));
            }
            let (mut expected, mut sums) = (ring.zero(), BTreeMap::new());
            for (exponents, integer) in &terms {
                let powers =
                    exponents.iter().enumerate().map(|(v, &e)| ring.variable(v).pow(e as usize));
                expected =
                    &expected + &powers.fold(ring.constant(&(*integer).into()), |a, b| &a * &b);
                *sums.entry(exponents.clone()).or_insert(0) += integer;
            }
            sums.retain(|_, sum| *sum != 0);
            let found = ring.sum_of_owned_terms(terms.into_iter().map(|(e, n)| (n.into(), e)));
            assert_eq!(found, expected);
            // A power that cancels leaves the exponents packed in several words each.
            let huge = ring.variable(0).pow(1 << 40).pow(1 << 40);
            for poly in [found, &(&expected + &huge) - &huge, expected] {
                let read = poly.terms().rev().map(|(n, exponents)| (exponents, n.small().unwrap()));
                assert!(read.eq(sums.clone()));
                let degree = |v: usize| sums.keys().map(|e| e[v] as usize).max().unwrap_or(0);
                assert!(poly.degrees().into_iter().eq((0..ring.size()).map(degree)));
                assert!((0..ring.size()).all(|v| poly.degree(v) == degree(v)));
                for v in (0..ring.size()).filter(|&v| degree(v) <= 300) {
                    let horner = |sum: Poly, c: &Poly| {
                        assert_eq!(c.degree(v), 0);
                        &(&sum * &ring.variable(v)) + c
                    };
                    assert_eq!(poly.coefficients(v).iter().rev().fold(ring.zero(), horner), poly);
                }
            }
        }
    }
}
