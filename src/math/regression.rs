//! Linear least squares from sums of products, gathered a block of paths at a time.

use super::vector::{LANES, Row, add_products};

/// A column with less than this share of its square unexplained by earlier ones is dropped.
const COLLINEAR: f64 = 1e-10;

/// The sums of the products of some columns.
#[derive(Clone, Default)]
pub struct Products {
    triangle: Vec<[f64; LANES]>,
    columns: usize,
}

/// Cholesky's factor of those sums. A dropped column has a zero on the diagonal.
pub struct Triangle(pub Vec<Vec<f64>>);

impl Products {
    pub fn new(columns: usize) -> Self {
        Self { triangle: vec![[0.0; LANES]; columns * (columns + 1) / 2], columns }
    }

    /// There is a row for each column.
    pub fn add(&mut self, rows: &[Row]) {
        add_products(&rows[..self.columns], &mut self.triangle);
    }

    pub fn merge(mut self, other: Self) -> Self {
        let others = other.triangle.as_flattened();
        self.triangle
            .as_flattened_mut()
            .iter_mut()
            .zip(others)
            .for_each(|(sum, other)| *sum += other);
        self
    }

    /// `j` is at most `i`.
    pub fn get(&self, i: usize, j: usize) -> f64 {
        self.triangle[i * (i + 1) / 2 + j].iter().sum()
    }

    /// With zeros for the columns that are not `kept`.
    pub fn only(mut self, kept: impl Fn(usize) -> bool) -> Self {
        let pairs = (0..self.columns).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let dropped =
            self.triangle.iter_mut().zip(pairs).filter(|(_, (i, j))| !(kept(*i) && kept(*j)));
        dropped.for_each(|(sums, _)| *sums = [0.0; LANES]);
        self
    }

    pub fn factor(&self) -> Triangle {
        Triangle::new(self.columns, |i, j| self.get(i, j))
    }

    /// The weights of the other columns that best give the last. `ridge` is a share of each column's
    /// square that is added to it, which keeps nearly equal columns from taking huge weights.
    pub fn solve(&self, ridge: f64) -> Vec<f64> {
        let entry = |i: usize, j: usize| self.get(i, j) * if i == j { 1.0 + ridge } else { 1.0 };
        let mut rows = Triangle::new(self.columns, entry).0;
        let mut weights = rows.pop().expect("there is a column to fit");
        weights.pop();
        for (i, row) in rows.iter().enumerate().rev() {
            let weight = if row[i] > 0.0 { weights[i] / row[i] } else { 0.0 };
            weights.iter_mut().zip(row).for_each(|(other, entry)| *other -= weight * entry);
            weights[i] = weight;
        }
        weights
    }
}

impl Triangle {
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut rows: Vec<Vec<f64>> = Vec::with_capacity(size);
        for i in 0..size {
            let mut row = Vec::with_capacity(i + 1);
            for (j, earlier) in rows.iter().enumerate() {
                let known: f64 = row.iter().zip(earlier).map(|(a, b)| a * b).sum();
                row.push(if earlier[j] > 0.0 { (entry(i, j) - known) / earlier[j] } else { 0.0 });
            }
            let rest = entry(i, i) - row.iter().map(|value| value * value).sum::<f64>();
            row.push(if rest > COLLINEAR * entry(i, i) { rest.sqrt() } else { 0.0 });
            rows.push(row);
        }
        Self(rows)
    }

    /// Makes rows that have the factored products uncorrelated, each with a square of one. A dropped
    /// one becomes zero.
    #[inline(always)]
    pub fn whiten(&self, rows: &mut [Row]) {
        for (i, factors) in self.0.iter().enumerate() {
            let mut rest = rows[i];
            for (earlier, &factor) in rows[..i].iter().zip(factors) {
                rest -= *earlier * factor;
            }
            rows[i] = rest * if factors[i] > 0.0 { factors[i].recip() } else { 0.0 };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_a_polynomial_beside_a_repeated_column() {
        let (x, mut products) = (Row::from_fn(|path| path as f64 / 8.0), Products::new(5));
        products.add(&[Row::ONE, x, x * 2.0, x * x, x * x * 3.0 - x + 0.5]);
        for (ours, exact) in products.solve(0.0).into_iter().zip([0.5, -1.0, 0.0, 3.0]) {
            assert!((ours - exact).abs() < 1e-10);
        }
    }
}
