//! Equally likely branches with the mean and covariance of independent normals (Jäckel 2000).
//!
//! Any such set is a regular simplex, turned and then seen along some of its axes.

use nalgebra::DMatrix;

use super::normal::{density, quantile};

/// A row of `factors` values for each of `branches`, of which there are more than factors.
pub fn branches(branches: usize, factors: usize, aligned: bool) -> Vec<Vec<f64>> {
    let points = if aligned { spread(branches, factors) } else { plain(branches, factors) };
    points.row_iter().map(|row| row.iter().copied().collect()).collect()
}

/// Madsen's coordinates. With more branches than needed, the last axes use the most of them.
fn plain(branches: usize, factors: usize) -> DMatrix<f64> {
    DMatrix::from_fn(branches, factors, |branch, factor| {
        let axis = branches - factors + factor;
        let unit = (branches as f64 / (axis * (axis + 1)) as f64).sqrt();
        if branch < axis { -unit } else { f64::from(branch == axis) * axis as f64 * unit }
    })
}

/// Turned so that each column is as near as it can be to evenly spread normals, which are symmetric.
fn spread(branches: usize, factors: usize) -> DMatrix<f64> {
    let count = branches as f64;
    let edge = |i: usize| {
        if i.is_multiple_of(branches) { 0.0 } else { density(quantile(i as f64 / count)) }
    };
    let mut scores: Vec<f64> = (0..branches).map(|i| count * (edge(i) - edge(i + 1))).collect();
    // The means of equal slices lack some variance, and most of it is in the two tails.
    let lacking = count - scores.iter().map(|score| score * score).sum::<f64>();
    let tail = (scores[0] * scores[0] + 0.5 * lacking).sqrt();
    (scores[0], scores[branches - 1]) = (-tail, tail);
    // A Kronecker lattice starts the points apart; a little of the simplex keeps them of full rank.
    let golden = (0..40).fold(2.0, |x, _| libm::pow(1.0 + x, 1.0 / factors as f64).min(2.0));
    let mut points = DMatrix::from_fn(branches, factors, |branch, factor| match factor {
        0 => branch as f64,
        _ => ((branch + 1) as f64 * libm::pow(golden, -(factor as f64))).fract(),
    });
    let simplex = plain(branches, factors);
    for round in 0..if branches > 4 * factors { 3 } else { 30 } {
        let before = points.clone();
        for mut column in points.column_iter_mut() {
            let mut order: Vec<usize> = (0..branches).collect();
            order.sort_by(|&i, &j| column[i].total_cmp(&column[j]));
            order.into_iter().zip(&scores).for_each(|(branch, &score)| column[branch] = score);
        }
        points += 1e-3 * if round == 0 { &simplex } else { &before };
        let eigen = (points.tr_mul(&points) / count).symmetric_eigen();
        let roots = DMatrix::from_diagonal(&eigen.eigenvalues.map(|value| value.sqrt().recip()));
        points *= &eigen.eigenvectors * roots * eigen.eigenvectors.transpose();
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fewest_unaligned_branches_are_madsens_matrix() {
        let printed = [[-1.7321, -1.0, -0.707, -0.5477, -0.4472], [0.0, 0.0, 0.0, 2.1909, -0.4472]];
        let ours = branches(6, 5, false);
        for (row, printed) in [&ours[0], &ours[4]].into_iter().zip(printed) {
            assert!(row.iter().zip(printed).all(|(ours, printed)| (ours - printed).abs() < 2e-4));
        }
    }

    #[test]
    fn every_set_has_the_moments_of_normals_and_alignment_lessens_its_worst_skew() {
        for (count, factors) in
            (1..=12).flat_map(|factors| [1, 2, 3, 9, 60].map(|more| (factors + more, factors)))
        {
            let skew = [false, true].map(|aligned| {
                let points = branches(count, factors, aligned);
                let mean = |value: &dyn Fn(&[f64]) -> f64| {
                    points.iter().map(|point| value(point)).sum::<f64>() / count as f64
                };
                for (i, j) in (0..factors * factors).map(|pair| (pair / factors, pair % factors)) {
                    assert!(mean(&|z| z[i]).abs() < 1e-9, "{count} of {factors}");
                    assert!(
                        (mean(&|z| z[i] * z[j]) - f64::from(i == j)).abs() < 1e-9,
                        "{count} of {factors}"
                    );
                }
                (0..factors).map(|i| mean(&|z| z[i].powi(3)).abs()).fold(0.0, f64::max)
            });
            assert!(skew[1] <= skew[0] + 1e-9, "{count} of {factors}: {skew:?}");
        }
    }
}
