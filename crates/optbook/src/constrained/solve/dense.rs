//! Vector operations on slices. The subproblems are small, so these must cost no allocation.

/// aᵀb.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four running sums do not wait for one another.
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = [0, 1, 2, 3].map(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}

/// Σ |aⱼbⱼ|, to which the rounding error of aᵀb is proportional.
pub fn dot_magnitude(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a * b).abs()).sum()
}

/// ‖a‖∞.
pub fn largest(a: &[f64]) -> f64 {
    a.iter().fold(0.0, |most, entry| if entry.abs() > most { entry.abs() } else { most })
}

/// y ← y + tx.
pub fn add_scaled(y: &mut [f64], t: f64, x: &[f64]) {
    if t != 0.0 {
        y.iter_mut().zip(x).for_each(|(y, x)| *y += t * x);
    }
}

/// The entries of a vector, or of a matrix row by row.
pub fn entries<D: ndarray::Dimension>(array: &ndarray::Array<f64, D>) -> &[f64] {
    array.as_slice().expect("the solver's own arrays are contiguous")
}

/// Row `i` of a matrix with `n` columns that is stored row by row.
pub fn row(matrix: &[f64], n: usize, i: usize) -> &[f64] {
    &matrix[i * n..(i + 1) * n]
}
