//! Statistics by ranks, since times have long tails.

/// Differences are called real only at 99%, and past this share, so that a false alarm is rare.
const Z_99: f64 = 2.576;
const LEAST_DIFFERENCE: f64 = 0.01;
const Z_95: f64 = 1.96;

fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values
}

fn quantile(sorted: &[f64], share: f64) -> f64 {
    let at = share * (sorted.len() - 1) as f64;
    sorted[at.floor() as usize] * (1.0 - at.fract()) + sorted[at.ceil() as usize] * at.fract()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    Some(sorted(values))
        .filter(|it| !it.is_empty())
        .map(|it| quantile(&it, 0.5))
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|it| it.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub struct Summary {
    pub median: f64,
    /// For the median, at 95%. With under six values it is their whole range, and less sure.
    pub interval: [f64; 2],
    /// By Tukey's fences.
    pub outliers: usize,
}

impl Summary {
    /// There must be some.
    pub fn of(values: &[f64]) -> Summary {
        let (values, count) = (sorted(values.iter().copied()), values.len() as f64);
        let skipped = ((count - Z_95 * count.sqrt() - 1.0) / 2.0).max(0.0) as usize;
        let [low, high] = [0.25, 0.75].map(|share| quantile(&values, share));
        let fences = low - 1.5 * (high - low)..=high + 1.5 * (high - low);
        Summary {
            median: quantile(&values, 0.5),
            interval: [values[skipped], values[values.len() - 1 - skipped]],
            outliers: values.iter().filter(|it| !fences.contains(it)).count(),
        }
    }
}

/// The Hodges-Lehmann estimate of a ratio, with the interval of the rank-sum test.
pub struct Ratio {
    pub estimate: f64,
    /// None with too few values to be sure of anything.
    pub interval: Option<[f64; 2]>,
}

impl Ratio {
    /// None unless both have values.
    pub fn of(ours: &[f64], theirs: &[f64]) -> Option<Ratio> {
        let ratios = sorted(ours.iter().flat_map(|a| theirs.iter().map(move |b| a / b)));
        let (pairs, count) = (ratios.len() as f64, (ours.len() + theirs.len()) as f64);
        let skipped = pairs / 2.0 - Z_99 * (pairs * (count + 1.0) / 12.0).sqrt();
        (!ratios.is_empty()).then(|| Ratio {
            estimate: quantile(&ratios, 0.5),
            interval: (skipped >= 0.0).then(|| {
                [
                    ratios[skipped as usize],
                    ratios[ratios.len() - 1 - skipped as usize],
                ]
            }),
        })
    }

    pub fn is_real(&self) -> bool {
        self.interval.is_some_and(|[low, high]| {
            low > 1.0 + LEAST_DIFFERENCE || high < 1.0 - LEAST_DIFFERENCE
        })
    }
}

/// How a cost grows with a size, by the best fit of `c + a * n^k` with relative errors.
pub fn growth(points: &[(f64, f64)]) -> String {
    const STEPS: u32 = 80;
    let values = sorted(points.iter().map(|point| point.1));
    if points.len() < 3 || values[0] <= 0.0 {
        return "-".into();
    }
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        points
            .iter()
            .map(|&(n, y)| term(n, y) / (y * y))
            .sum::<f64>()
    };
    let fit = |step: u32| {
        let power = |n: f64| n.powf(f64::from(step) / 20.0);
        let (weight, mean) = (
            sum(&|_, _| 1.0),
            |term: &dyn Fn(f64, f64) -> f64, weight: f64| sum(term) / weight,
        );
        let (mean_x, mean_y) = (mean(&|n, _| power(n), weight), mean(&|_, y| y, weight));
        let mut a = sum(&|n, y| (power(n) - mean_x) * (y - mean_y))
            / sum(&|n, _| (power(n) - mean_x).powi(2));
        let mut c = mean_y - a * mean_x;
        // No cost is negative.
        if c < 0.0 {
            (a, c) = (
                sum(&|n, y| power(n) * y) / sum(&|n, _| power(n).powi(2)),
                0.0,
            );
        }
        (sum(&|n, y| (c + a * power(n) - y).powi(2)), a, step)
    };
    match (1..=STEPS)
        .map(fit)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .expect("there are steps")
    {
        (_, a, _) if a <= 0.0 || values[values.len() - 1] < 1.25 * values[0] => "constant".into(),
        (_, _, STEPS) => "n^4 or faster".into(),
        (_, _, step) => format!("n^{:.2}", f64::from(step) / 20.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn noisy(random: &mut fastrand::Rng, centre: f64) -> Vec<f64> {
        (0..10)
            .map(|_| centre * (1.0 + 0.2 * random.f64().powi(3)))
            .collect()
    }

    #[test]
    fn noise_is_seldom_a_difference_and_a_third_always_is() {
        let random = &mut fastrand::Rng::with_seed(1);
        let mut count = |factor| {
            (0..1000)
                .filter(|_| {
                    Ratio::of(&noisy(random, factor), &noisy(random, 1.0))
                        .unwrap()
                        .is_real()
                })
                .count()
        };
        assert!(count(1.0) <= 10);
        assert_eq!(count(1.33), 1000);
        assert!(!Ratio::of(&[1.0; 3], &[9.0; 3]).unwrap().is_real());
    }

    #[test]
    fn the_summary_of_ten_values() {
        let summary = Summary::of(&[5.0, 1.0, 2.0, 3.0, 4.0, 6.0, 7.0, 8.0, 9.0, 100.0]);
        assert_eq!(
            (summary.median, summary.interval, summary.outliers),
            (5.5, [2.0, 9.0], 1)
        );
    }

    #[test]
    fn growth_is_found_under_a_fixed_cost() {
        let fit = |cost: fn(f64) -> f64| growth(&[10.0, 20.0, 40.0, 80.0].map(|n| (n, cost(n))));
        assert_eq!(fit(|n| 500.0 + 3.0 * n), "n^1.00");
        assert_eq!(fit(|n| 50.0 + n * n), "n^2.00");
        assert_eq!(fit(|n| 1000.0 + n % 3.0), "constant");
        assert_eq!(fit(|n| 1.5f64.powf(n)), "n^4 or faster");
    }
}
