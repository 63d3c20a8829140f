//! Word-sized primes, and Chinese remaindering over them.

use flint3_sys as sys;

use super::Integer;

pub(crate) fn is_prime(candidate: u64) -> bool {
    // SAFETY: any word is valid. The test is proved for all words.
    unsafe { sys::n_is_prime(candidate) != 0 }
}

/// The product tree of some distinct primes.
pub(crate) struct Crt {
    comb: sys::fmpz_comb_struct,
    primes: usize,
}

// SAFETY: the tree is only read after its construction; each caller has scratch space of its own.
unsafe impl Sync for Crt {}

impl Crt {
    pub(crate) fn new(primes: &[u64]) -> Self {
        assert!(!primes.is_empty() && primes.windows(2).all(|pair| pair[0] > pair[1]));
        let mut comb = sys::fmpz_comb_struct::default();
        // SAFETY: there is at least one prime and no two are equal. FLINT copies them.
        unsafe { sys::fmpz_comb_init(&mut comb, primes.as_ptr(), primes.len() as i64) };
        Self { comb, primes: primes.len() }
    }

    /// For each row of residues, the integer of least absolute value that has them.
    pub(crate) fn combine(&self, rows: &[u64]) -> Vec<Integer> {
        let mut scratch = sys::fmpz_comb_temp_struct::default();
        // SAFETY: the tree is initialised.
        unsafe { sys::fmpz_comb_temp_init(&mut scratch, &self.comb) };
        let combine_row = |row: &[u64]| {
            let mut value = Integer::ZERO;
            if row.iter().any(|&residue| residue != 0) {
                // SAFETY: the row has a residue for each prime, and the scratch space is the tree's.
                unsafe {
                    sys::fmpz_multi_CRT_ui(&mut value.0, row.as_ptr(), &self.comb, &mut scratch, 1);
                }
            }
            value
        };
        let values = rows.chunks_exact(self.primes).map(combine_row).collect();
        // SAFETY: the scratch space is initialised and is not used again.
        unsafe { sys::fmpz_comb_temp_clear(&mut scratch) };
        values
    }
}

impl Drop for Crt {
    fn drop(&mut self) {
        // SAFETY: the tree is initialised and is not used again.
        unsafe { sys::fmpz_comb_clear(&mut self.comb) }
    }
}
