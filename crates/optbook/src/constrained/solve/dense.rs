//! Vector operations on slices. The subproblems are small, so these must cost no allocation.

/// Folds `term(aⱼ, bⱼ)` with `combine`, in four lanes that do not wait for one another.
#[inline(always)]
fn reduce(
    a: &[f64],
    b: &[f64],
    term: impl Fn(f64, f64) -> f64,
    combine: impl Fn(f64, f64) -> f64,
) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        let next = |lane: usize| combine(lanes[lane], term(a[lane], b[lane]));
        lanes = [next(0), next(1), next(2), next(3)];
    }
    let blocks = combine(combine(lanes[0], lanes[1]), combine(lanes[2], lanes[3]));
    a_rest.iter().zip(b_rest).fold(blocks, |total, (&a, &b)| combine(total, term(a, b)))
}

/// aᵀb.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    reduce(a, b, |a, b| a * b, |sum, term| sum + term)
}

/// Σ |aⱼbⱼ|, to which the rounding error of aᵀb is proportional.
pub fn dot_magnitude(a: &[f64], b: &[f64]) -> f64 {
    reduce(a, b, |a, b| (a * b).abs(), |sum, term| sum + term)
}

/// ‖a‖∞.
pub fn largest(a: &[f64]) -> f64 {
    reduce(a, a, |a, _| a.abs(), |most, entry| if entry > most { entry } else { most })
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
