//! The best level for a rule that exercises where one number passes it.

const BINS: usize = 1024;

/// From pairs of a score and a gain: the level above which the gains have the greatest sum, and that
/// sum. The level is the largest number if none should be taken, and the least if all should.
pub fn best_threshold(paths: &[(f64, f64)]) -> (f64, f64) {
    let mean = |value: &dyn Fn(f64) -> f64| {
        paths.iter().map(|path| value(path.0)).sum::<f64>() / paths.len() as f64
    };
    let centre = mean(&|score| score);
    let reach = 5.0 * mean(&|score| (score - centre).abs());
    let (start, width, mut bins) = (centre - reach, 2.0 * reach / BINS as f64, [0.0; BINS]);
    let density = if width > 1e-15 { width.recip() } else { 0.0 };
    for (score, gain) in paths {
        bins[(((score - start) * density) as usize).min(BINS - 1)] += gain;
    }
    let (mut best, mut sum) = ((f64::MAX, 0.0), 0.0);
    for (bin, gain) in bins.iter().enumerate().rev() {
        sum += gain;
        if sum > best.1 {
            best = (start + bin as f64 * width, sum);
        }
    }
    if best.1 > 0.0 && best.1 == sum && paths.iter().all(|path| path.0 >= best.0 || density == 0.0)
    {
        best.0 = f64::MIN;
    }
    best
}
