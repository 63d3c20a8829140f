//! FLINT's real algebraic numbers, for the slow twin that the tests compare the engine with.

use std::cmp::Ordering;

use flint3_sys as sys;

use super::{Integer, Poly, Rational, Sign};

#[repr(transparent)]
pub(crate) struct Algebraic(sys::qqbar_struct);

impl Algebraic {
    fn written(write: impl FnOnce(*mut sys::qqbar_struct)) -> Self {
        let mut result = Self(Default::default());
        // SAFETY: the value is not yet initialised.
        unsafe { sys::qqbar_init(&mut result.0) };
        write(&raw mut result.0);
        result
    }

    pub(crate) fn from_rational(value: &Rational) -> Self {
        // SAFETY: the operand is canonical.
        Self::written(|z| unsafe { sys::qqbar_set_fmpq(z, value.raw()) })
    }

    /// The degree of the minimal polynomial.
    pub(crate) fn degree(&self) -> usize {
        self.0.poly.length as usize - 1
    }

    pub(crate) fn sign(&self) -> Sign {
        // SAFETY: the operand is initialised.
        Sign::of(unsafe { sys::qqbar_sgn_re(&self.0) }.into())
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        // SAFETY: the operands are initialised.
        unsafe { sys::qqbar_cmp_re(&self.0, &other.0) }.cmp(&0)
    }

    /// The greatest multiple of 2^−`bits` that does not exceed the number.
    pub(crate) fn floor(&self, bits: i64) -> Rational {
        let mut floor = Integer::ZERO;
        // SAFETY: the operands are initialised.
        unsafe {
            let scaled = Self::written(|z| sys::qqbar_mul_2exp_si(z, &self.0, bits));
            sys::qqbar_floor(&mut floor.0, &scaled.0);
        }
        Rational::integer(floor).mul_2exp(-bits)
    }

    pub(crate) fn evaluate(poly: &Poly, point: &[Self]) -> Self {
        assert_eq!(point.len(), poly.ring().size());
        Self::written(|z| {
            let (values, ring) = (point.as_ptr().cast(), poly.ring().raw());
            // SAFETY: there is a value for each variable, and the type is transparent.
            let done = unsafe {
                sys::qqbar_evaluate_fmpz_mpoly(z, poly.raw(), values, i64::MAX, i64::MAX, ring)
            };
            assert!(done != 0);
        })
    }

    /// The distinct real roots of a polynomial; none for the zero polynomial.
    pub(crate) fn real_roots(coefficients: &[Self]) -> Vec<Self> {
        if coefficients.iter().skip(1).all(|c| c.sign() == Sign::Zero) {
            return Vec::new();
        }
        let (mut context, mut poly) =
            (sys::gr_ctx_struct::default(), sys::gr_poly_struct::default());
        let (mut roots, mut orders) =
            (sys::gr_vec_struct::default(), sys::fmpz_vec_struct::default());
        // SAFETY: everything is initialised before its use and cleared after it. The elements of
        // this ring are `qqbar`s.
        unsafe {
            sys::gr_ctx_init_real_qqbar(&mut context);
            sys::gr_poly_init(&mut poly, &mut context);
            sys::gr_vec_init(&mut roots, 0, &mut context);
            sys::fmpz_vec_init(&mut orders, 0);
            for (power, c) in (0..).zip(coefficients) {
                assert_eq!(
                    sys::gr_poly_set_coeff_scalar(
                        &mut poly,
                        power,
                        (&raw const c.0).cast(),
                        &mut context
                    ),
                    0
                );
            }
            assert_eq!(sys::gr_poly_roots(&mut roots, &mut orders, &poly, 0, &mut context), 0);
            let root = |i| (*roots.entries.cast::<Self>().add(i)).clone();
            let found = (0..roots.length as usize).map(root).collect();
            sys::fmpz_vec_clear(&mut orders);
            sys::gr_vec_clear(&mut roots, &mut context);
            sys::gr_poly_clear(&mut poly, &mut context);
            sys::gr_ctx_clear(&mut context);
            found
        }
    }
}

impl Clone for Algebraic {
    fn clone(&self) -> Self {
        // SAFETY: the operand is initialised.
        Self::written(|z| unsafe { sys::qqbar_set(z, &self.0) })
    }
}

impl Drop for Algebraic {
    fn drop(&mut self) {
        // SAFETY: the value is initialised and is not used again.
        unsafe { sys::qqbar_clear(&mut self.0) }
    }
}
