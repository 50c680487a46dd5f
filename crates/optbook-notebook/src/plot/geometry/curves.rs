//! Level curves by marching squares: find where a curve crosses the grid's edges, and join the
//! crossings within each cell.

use std::collections::BTreeMap;

use super::grid::{Grid, NODES, corners, position};
use crate::plot::layer::{GAP, Point};

/// An edge, as its lower or left node and the stride to its other node: 1 or [`NODES`].
type Edge = (usize, usize);

/// The position at which a curve crosses each edge.
type Crossings = BTreeMap<Edge, Point>;

/// The curve f = level for each of the ascending `levels`.
pub fn levels(grid: &Grid, levels: &[f64]) -> Vec<Vec<Point>> {
    let crossings = sign_changes(grid, levels);
    crossings.iter().zip(levels).map(|(crossings, &level)| join(grid, crossings, level)).collect()
}

/// The curve f = 0, also where f touches zero without changing sign, as a square does.
pub fn zeros(grid: &Grid) -> Vec<Point> {
    let mut crossings = sign_changes(grid, &[0.0]).remove(0);
    for_each_edge(|node, stride| {
        if let Some((edge, at)) = touch(grid, node, stride) {
            crossings.insert(edge, at);
        }
    });
    join(grid, &crossings, 0.0)
}

fn for_each_edge(mut visit: impl FnMut(usize, usize)) {
    for line in 0..NODES {
        for along in 0..NODES - 1 {
            visit(line * NODES + along, 1);
            visit(along * NODES + line, NODES);
        }
    }
}

/// The position `t` edges onward from a node.
fn along((node, stride): Edge, t: f64) -> Point {
    let [i, j] = position(node);
    if stride == 1 { [i + t, j] } else { [i, j + t] }
}

fn sign_changes(grid: &Grid, levels: &[f64]) -> Vec<Crossings> {
    let bands: Vec<usize> = grid.values.iter().map(|v| levels.partition_point(|l| l < v)).collect();
    let mut crossings = vec![Crossings::new(); levels.len()];
    for_each_edge(|node, stride| {
        let (a, b) = (bands[node], bands[node + stride]);
        for i in a.min(b)..a.max(b) {
            if let Some(at) = root(grid, (node, stride), levels[i]) {
                crossings[i].insert((node, stride), at);
            }
        }
    });
    crossings
}

/// Where f passes `level` on an edge; `None` if it gets past by a pole, or is undefined there.
fn root(grid: &Grid, edge: Edge, level: f64) -> Option<Point> {
    let mut a = (0.0, grid.values[edge.0] - level);
    let mut b = (1.0, grid.values[edge.0 + edge.1] - level);
    let rise = (b.1 - a.1).abs();
    for _ in 0..4 {
        let t = f64::midpoint(a.0, b.0);
        let middle = (t, grid.value(along(edge, t)) - level);
        if (middle.1 > 0.0) == (a.1 > 0.0) { a = middle } else { b = middle }
    }
    let is_root = rise.is_finite() && (b.1 - a.1).abs() <= rise;
    is_root.then(|| along(edge, a.0 + (b.0 - a.0) * a.1 / (a.1 - b.1)))
}

/// Where f touches zero on either side of a node at which |f| dips.
fn touch(grid: &Grid, node: usize, stride: usize) -> Option<(Edge, Point)> {
    if (node / stride).is_multiple_of(NODES) {
        return None;
    }
    let (before, here, after) =
        (grid.values[node - stride], grid.values[node], grid.values[node + stride]);
    let rim = before.abs().max(after.abs());
    let dips = here.abs() < before.abs() && here.abs() <= after.abs() && here.abs() < rim / 2.0;
    if !dips || before * here <= 0.0 || here * after <= 0.0 {
        return None;
    }
    let height = |t: f64| grid.value(along((node, stride), t)) * here.signum();
    let (mut low, mut high) = (-1.0, 1.0);
    for _ in 0..20 {
        let (middle, offset) = (f64::midpoint(low, high), (high - low) / 100.0);
        if height(middle - offset) < height(middle + offset) {
            high = middle + offset;
        } else {
            low = middle - offset;
        }
    }
    let edge = (if low < 0.0 { node - stride } else { node }, stride);
    (height(low).abs() <= 1e-5 * rim).then(|| (edge, along((node, stride), low)))
}

/// The crossing at which a curve leaves the cell that it enters through `edge`.
fn exit(grid: &Grid, crossings: &Crossings, level: f64, cell: usize, edge: Edge) -> Option<Edge> {
    if cell % NODES == NODES - 1 || cell / NODES == NODES - 1 {
        return None;
    }
    let sides = [(cell, 1), (cell + 1, NODES), (cell + NODES, 1), (cell, NODES)];
    let entry = sides.iter().position(|&side| side == edge)?;
    let mut others = sides.iter().filter(|&&side| side != edge && crossings.contains_key(&side));
    match others.clone().count() {
        1 => others.next().copied(),
        3 => {
            // A saddle: the value there, by bilinear interpolation, has the sign of a(ac − bd).
            let [a, b, c, d] = corners(cell).map(|node| grid.values[node] - level);
            let branches_meet = (a * c - b * d).abs() <= 0.02 * (a * c).abs() || a * b > 0.0;
            let turn = if a * c > b * d { entry ^ 1 } else { 3 - entry };
            Some(sides[if branches_meet { entry ^ 2 } else { turn }])
        }
        2 => Some(sides[entry ^ 2]).filter(|side| crossings.contains_key(side)),
        _ => None,
    }
}

/// The curves through the crossings, each followed by a gap.
fn join(grid: &Grid, crossings: &Crossings, level: f64) -> Vec<Point> {
    let cells_beside = |(node, stride): Edge| [Some(node), node.checked_sub(NODES + 1 - stride)];
    let mut unvisited = crossings.clone();
    let mut points = Vec::new();
    while let Some((start, at)) = unvisited.pop_first() {
        let mut curve = vec![at];
        for mut cell in cells_beside(start) {
            let mut edge = start;
            while let Some(next) = cell.and_then(|cell| exit(grid, crossings, level, cell, edge)) {
                curve.push(crossings[&next]);
                if unvisited.remove(&next).is_none() {
                    break;
                }
                let [one, other] = cells_beside(next);
                (edge, cell) = (next, if one == cell { other } else { one });
            }
            if curve.len() > 2 && curve.first() == curve.last() {
                break;
            }
            curve.reverse();
        }
        points.extend(curve.into_iter().map(|position| grid.point(position)).chain([GAP]));
    }
    points
}
