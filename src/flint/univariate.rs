//! Dense polynomials in one variable over the integers.

use std::mem::ManuallyDrop;

use flint3_sys as sys;

use super::{Ball, Integer, Rational, Stop, bindings as shim};

/// An `fmpz_poly`.
#[repr(transparent)]
pub(crate) struct UniPoly(pub(super) sys::fmpz_poly_struct);

// SAFETY: a polynomial owns its coefficients; see the module above.
unsafe impl Send for UniPoly {}
// SAFETY: as for `Send`.
unsafe impl Sync for UniPoly {}

impl UniPoly {
    pub(super) fn written(write: impl FnOnce(*mut sys::fmpz_poly_struct)) -> Self {
        // `fmpz_poly_init` writes nothing but zeros.
        let mut result = Self(sys::fmpz_poly_struct::default());
        write(&raw mut result.0);
        result
    }

    /// The degree; zero for every constant.
    pub(crate) fn degree(&self) -> usize {
        (self.0.length as usize).saturating_sub(1)
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        // SAFETY: the operands are initialised.
        Self::written(|p| unsafe { sys::fmpz_poly_gcd(p, &self.0, &other.0) })
    }

    /// The ends of an isolating interval for each real root, from the left.
    ///
    /// The polynomial must be irreducible, and of degree two or more. So no end is a root.
    pub(crate) fn isolate_real_roots(&self) -> Result<Vec<(Ball, Ball)>, Stop> {
        let room = self.degree();
        assert!(room >= 2, "the polynomial has a rational root or is constant");
        let mut exact = ManuallyDrop::new(vec![Rational::from(0); room]);
        let mut numerators = ManuallyDrop::new(vec![Integer::ZERO; room]);
        let mut exponents = vec![0; room];
        let (mut exact_count, mut count) = (0, 0);
        // SAFETY: the polynomial is not zero, and each array has an entry for each root. The
        // arrays are leaked if the call is cut short.
        Stop::check(unsafe {
            shim::cadlift_fmpz_poly_isolate_real_roots(
                exact.as_mut_ptr().cast(),
                &mut exact_count,
                numerators.as_mut_ptr().cast(),
                exponents.as_mut_ptr(),
                &mut count,
                (&raw const self.0).cast(),
            )
        })?;
        drop(ManuallyDrop::into_inner(exact));
        assert_eq!(exact_count, 0, "the polynomial has a rational root");
        let interval = |(numerator, exponent): (Integer, i64)| {
            let mut low = Ball::from_integer(&numerator);
            let mut high = low.add(&Ball::from_f64(1.0), Ball::EXACT);
            low.scale(exponent);
            high.scale(exponent);
            (low, high)
        };
        let found = ManuallyDrop::into_inner(numerators).into_iter().zip(exponents);
        Ok(found.take(count as usize).map(interval).collect())
    }
}

impl Drop for UniPoly {
    fn drop(&mut self) {
        // SAFETY: the value is initialised and is not used again.
        unsafe { sys::fmpz_poly_clear(&mut self.0) }
    }
}
