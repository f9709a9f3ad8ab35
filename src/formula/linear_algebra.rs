//! Products, solutions and pseudo-inverses of matrices that are kept row by row, in room that the caller lends.

/// Jacobi's method converges quadratically, and takes about six.
pub const MOST_SWEEPS: usize = 20;
/// A singular value below this share of the largest is taken for 0, as in NumPy.
const SMALLEST_SHARE: f64 = 1e-15;

/// A·B, where A's rows are `inner` long.
pub fn multiply(a: &[f64], b: &[f64], inner: usize, product: &mut [f64]) {
    let columns = b.len() / inner;
    for (row, of_a) in product.chunks_mut(columns).zip(a.chunks(inner)) {
        for (j, entry) in row.iter_mut().enumerate() {
            *entry = (0..inner).map(|k| of_a[k] * b[k * columns + j]).sum();
        }
    }
}

/// X in A·X = B, by Gauss–Jordan elimination with partial pivoting. It is not finite if a pivot is 0. `room` holds A.
pub fn solve(a: &[f64], n: usize, b: &[f64], x: &mut [f64], room: &mut [f64]) {
    let (columns, work) = (b.len() / n, &mut room[..a.len()]);
    work.copy_from_slice(a);
    x.copy_from_slice(b);
    for k in 0..n {
        let size = |row: &usize| work[row * n + k].abs();
        let pivot = (k..n).max_by(|one, other| size(one).total_cmp(&size(other))).unwrap_or(k);
        (0..n).for_each(|j| work.swap(k * n + j, pivot * n + j));
        (0..columns).for_each(|j| x.swap(k * columns + j, pivot * columns + j));
        for row in (0..n).filter(|row| *row != k) {
            let share = work[row * n + k] / work[k * n + k];
            (k..n).for_each(|j| work[row * n + j] -= share * work[k * n + j]);
            (0..columns).for_each(|j| x[row * columns + j] -= share * x[k * columns + j]);
        }
    }
    for (k, row) in x.chunks_mut(columns).enumerate() {
        row.iter_mut().for_each(|entry| *entry /= work[k * n + k]);
    }
}

/// A⁺, by the one-sided Jacobi method, for an A with no more rows than columns. `room` holds A, and rows² more.
///
/// Rotating pairs of rows until all are orthogonal gives W = R·A. The length of W's row k is a singular value σₖ, and
/// A⁺ = Σ wₖᵀ·rₖ / σₖ², over those that are not 0.
pub fn pseudo_inverse(a: &[f64], rows: usize, inverse: &mut [f64], room: &mut [f64]) {
    let columns = a.len() / rows;
    let (w, r) = room[..a.len() + rows * rows].split_at_mut(a.len());
    w.copy_from_slice(a);
    r.fill(0.0);
    (0..rows).for_each(|k| r[k * rows + k] = 1.0);
    let dot =
        |w: &[f64], i: usize, j: usize| (0..columns).map(|k| w[i * columns + k] * w[j * columns + k]).sum::<f64>();
    // The sum of the squares of the singular values, which no rotation changes.
    let negligible = a.iter().map(|entry| entry * entry).sum::<f64>() * SMALLEST_SHARE * SMALLEST_SHARE;
    for _ in 0..MOST_SWEEPS {
        let mut is_orthogonal = true;
        for (i, j) in (0..rows).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (first, second, overlap) = (dot(w, i, i), dot(w, j, j), dot(w, i, j));
            if first.min(second) > negligible && overlap.abs() > 1e-15 * (first * second).sqrt() {
                let (sin, cos) = libm::sincos(0.5 * libm::atan(2.0 * overlap / (second - first)));
                rotate(w, columns, [i, j], sin, cos);
                rotate(r, rows, [i, j], sin, cos);
                is_orthogonal = false;
            }
        }
        if is_orthogonal {
            break;
        }
    }
    inverse.fill(if negligible.is_finite() { 0.0 } else { f64::NAN });
    for k in 0..rows {
        let square = dot(w, k, k);
        if square > negligible {
            for (index, entry) in inverse.iter_mut().enumerate() {
                *entry += w[k * columns + index / rows] * r[k * rows + index % rows] / square;
            }
        }
    }
}

/// Turns rows `i` and `j` of a matrix in their own plane.
fn rotate(matrix: &mut [f64], columns: usize, [i, j]: [usize; 2], sin: f64, cos: f64) {
    for k in 0..columns {
        let (upper, lower) = (matrix[i * columns + k], matrix[j * columns + k]);
        matrix[i * columns + k] = cos * upper - sin * lower;
        matrix[j * columns + k] = sin * upper + cos * lower;
    }
}
