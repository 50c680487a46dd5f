//! The set where several functions are all ≤ 0, as one polygon.
//!
//! Each cell is clipped by each function in turn, so that corners stay sharp and a cusp narrower
//! than a cell keeps its tip. The edges that neighbouring pieces share cancel.

use std::collections::BTreeMap;

use super::clip;
use super::grid::{Grid, NODES, cells, corners, position};
use crate::plot::layer::Point;

/// A position in millionths of a cell, so that equal corners compare equal.
type Corner = [i64; 2];
const PER_CELL: f64 = 1e6;

/// Directed edges, by their start. As many edges end at each corner as start there.
#[derive(Default)]
struct Boundary(BTreeMap<Corner, Vec<Corner>>);

impl Boundary {
    fn add_edge(&mut self, from: Point, to: Point) {
        let [from, to] = [from, to].map(|point| point.map(|c| (c * PER_CELL).round() as i64));
        let reverse = self.0.get_mut(&to).and_then(|ends| {
            ends.iter().position(|&end| end == from).map(|index| ends.swap_remove(index))
        });
        if reverse.is_none() && from != to {
            self.0.entry(from).or_default().push(to);
        }
    }

    /// Every loop, each reached from the first corner and left again along the same line. Those
    /// lines enclose nothing, and let one polygon have several parts and holes.
    fn into_polygon(mut self) -> Vec<Point> {
        let mut polygon: Vec<Corner> = Vec::new();
        for start in self.0.keys().copied().collect::<Vec<_>>() {
            let (mut corner, length) = (start, polygon.len());
            while let Some(next) = self.0.get_mut(&corner).and_then(Vec::pop) {
                polygon.push(corner);
                corner = next;
            }
            if polygon.len() > length {
                polygon.extend([start, polygon[0]]);
            }
        }
        polygon.into_iter().map(|corner| corner.map(|c| c as f64 / PER_CELL)).collect()
    }
}

/// The outline of the set, for grids over one window. It leaves out where a function is undefined.
pub fn outline(grids: &[Grid]) -> Vec<Point> {
    let (mut inside, mut excluded) = (vec![true; NODES * NODES], vec![false; NODES * NODES]);
    for grid in grids {
        for cell in cells() {
            let values = corners(cell).map(|node| grid.values[node]);
            inside[cell] &= values.iter().all(|&value| value <= 0.0);
            excluded[cell] |= !values.iter().any(|&value| value <= 0.0);
        }
    }
    let is_inside =
        |cell: usize| cell % NODES < NODES - 1 && cell / NODES < NODES - 1 && inside[cell];
    let mut boundary = Boundary::default();
    for cell in cells().filter(|&cell| !excluded[cell]) {
        let [a, b, c, d] = corners(cell);
        if inside[cell] {
            let neighbours =
                [cell.wrapping_sub(NODES), cell + 1, cell + NODES, cell.wrapping_sub(1)];
            for (neighbour, [from, to]) in
                neighbours.into_iter().zip([[a, b], [b, c], [c, d], [d, a]])
            {
                if !is_inside(neighbour) {
                    boundary.add_edge(position(from), position(to));
                }
            }
            continue;
        }
        for triangle in [[a, b, c], [a, c, d]] {
            let piece = feasible_part(grids, triangle);
            for (&from, &to) in piece.iter().zip(piece.iter().cycle().skip(1)) {
                boundary.add_edge(from, to);
            }
        }
    }
    boundary.into_polygon().into_iter().map(|position| grids[0].point(position)).collect()
}

/// Clips a triangle in barycentric coordinates, in which each function is taken as linear.
fn feasible_part(grids: &[Grid], nodes: [usize; 3]) -> Vec<Point> {
    let mix =
        |weights: &[f64; 3], v: [f64; 3]| weights[0] * v[0] + weights[1] * v[1] + weights[2] * v[2];
    let mut piece = vec![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    for grid in grids {
        let values = nodes.map(|node| grid.values[node].clamp(-1e300, 1e300));
        if values.iter().any(|value| value.is_nan()) {
            return Vec::new();
        }
        piece = clip(&piece, |weights| mix(weights, values));
    }
    let place = |weights| [0, 1].map(|i| mix(weights, nodes.map(|node| position(node)[i])));
    piece.iter().map(place).collect()
}
