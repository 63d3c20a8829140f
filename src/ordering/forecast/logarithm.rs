//! Rough logarithms and powers. They use only the basic operations, unlike the system's, so they are
//! the same on every machine.

/// To base two, within 0.01, for a positive number.
pub(crate) fn log2(x: f64) -> f64 {
    let bits = x.min(f64::MAX).to_bits();
    let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52) - 1.0;
    (bits >> 52) as f64 - 1023.0 + fraction + 0.3466 * fraction * (1.0 - fraction)
}

/// 2ˣ within 0.5%, and between 2⁻¹⁰⁰⁰ and 2¹⁰⁰⁰.
pub(crate) fn exp2(x: f64) -> f64 {
    let shifted = x.clamp(-1000.0, 1000.0) + 1023.0;
    let fraction = shifted - (shifted as u64) as f64;
    f64::from_bits((shifted as u64) << 52) * (1.0 + fraction - 0.34 * fraction * (1.0 - fraction))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_are_near_the_true_ones() {
        for x in (1..2000).map(|i| 1.07f64.powi(i - 500)) {
            assert!((log2(x) - x.log2()).abs() < 0.01, "{x}");
            assert!((exp2(x.log2()) / x - 1.0).abs() < 0.005, "{x}");
        }
    }
}
