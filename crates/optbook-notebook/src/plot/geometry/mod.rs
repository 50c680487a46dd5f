//! From functions and sets to short lists of points.
//!
//! Level curves and regions are traced here, not by Plotly, so that a figure stores a few hundred
//! points instead of a grid, and its levels need not be evenly spaced.

pub mod cone;
pub mod contours;
pub mod curves;
pub mod grid;
pub mod region;
pub mod sample;
pub mod thin;

/// The part of a convex polygon where `excess`, an affine function of its corners, is ≤ 0.
fn clip<const N: usize>(polygon: &[[f64; N]], excess: impl Fn(&[f64; N]) -> f64) -> Vec<[f64; N]> {
    let mut clipped = Vec::with_capacity(polygon.len() + 1);
    for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (at_a, at_b) = (excess(a), excess(b));
        if at_a <= 0.0 {
            clipped.push(*a);
        }
        if (at_a <= 0.0) != (at_b <= 0.0) {
            let t = at_a / (at_a - at_b);
            clipped.push(std::array::from_fn(|i| a[i] + t * (b[i] - a[i])));
        }
    }
    clipped
}
