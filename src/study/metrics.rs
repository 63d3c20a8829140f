//! The papers' figures of merit.

use itertools::Itertools;

const RESAMPLES: usize = 1000;

/// The time above the best, relative to the best, with an offset added to both.
pub(super) fn markup(time: f64, best: f64, offset: f64) -> f64 {
    if time == best { 0.0 } else { (time - best) / (best + offset) }
}

/// The share of the pairs of orderings that two measures rank alike. A pair that only one of them
/// ties counts half. Pairs with an unknown value are left out.
pub(super) fn correspondence(values: &[(Option<f64>, Option<f64>)]) -> Option<f64> {
    let known = values.iter().filter_map(|(p, q)| p.zip(*q));
    let credit = |[a, b]: [(f64, f64); 2]| match (a.0.total_cmp(&b.0), a.1.total_cmp(&b.1)) {
        (p, q) if p == q => 1.0,
        (p, q) if p.is_eq() || q.is_eq() => 0.5,
        _ => 0.0,
    };
    mean(known.array_combinations().map(credit))
}

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (count, sum) =
        values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}

/// The 95% percentile bootstrap interval of the mean, with a fixed seed.
pub(super) fn interval(values: &[f64]) -> Option<(f64, f64)> {
    let mut rng = fastrand::Rng::with_seed(0);
    let resample = |_| mean(values.iter().map(|_| values[rng.usize(..values.len())]));
    let means = (0..RESAMPLES).filter_map(resample).sorted_by(f64::total_cmp).collect_vec();
    means.get(RESAMPLES / 40).copied().zip(means.get(RESAMPLES - 1 - RESAMPLES / 40).copied())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Section 4.2 of del Río and England (2022).
    #[test]
    fn published_markup() {
        assert_eq!(
            format!("{:.1} {:.0}", markup(4.0, 0.02, 1.0), markup(4.0, 0.02, 0.0)),
            "3.9 199"
        );
    }

    /// The ellipse's table in Dolzmann, Seidl and Sturm (2004).
    #[test]
    fn published_correspondence() {
        let card = [32, 28, 26, 27, 36, 43, 122, 109, 77, 74, 136, 143];
        let sotd = [107, 103, 89, 91, 119, 129, 522, 537, 345, 331, 761, 751];
        let values = card
            .iter()
            .zip(sotd)
            .map(|(&p, q)| (Some(f64::from(p)), Some(f64::from(q))))
            .collect_vec();
        assert_eq!(format!("{:.2}", correspondence(&values).unwrap()), "0.97");
    }

    #[test]
    fn the_interval_of_a_fair_coin() {
        // The standard error is 0.5/√400 = 0.025, so the interval is near 0.5 ± 0.049.
        let (low, high) = interval(&[0.0, 1.0].repeat(200)).unwrap();
        assert!((0.44..0.46).contains(&low) && (0.54..0.56).contains(&high));
    }
}
