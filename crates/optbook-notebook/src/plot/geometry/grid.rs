//! A function's values on a grid over the window.

use crate::plot::layer::Point;
use crate::plot::window::Window;

/// The nodes along each side.
pub const NODES: usize = 200;

pub type Field<'a> = &'a dyn Fn(Point) -> f64;

/// Node (i, j) has the position \[i, j\] and the index i + j · [`NODES`].
pub struct Grid<'a> {
    pub window: Window,
    pub values: Vec<f64>,
    field: Field<'a>,
}

impl<'a> Grid<'a> {
    pub fn sample(field: Field<'a>, window: &Window) -> Self {
        let mut grid = Self { window: *window, values: Vec::with_capacity(NODES * NODES), field };
        let diagonal: Vec<Point> = (0..NODES).map(|i| grid.point([i as f64; 2])).collect();
        for &[_, y] in &diagonal {
            for &[x, _] in &diagonal {
                grid.values.push(field([x, y]));
            }
        }
        grid
    }

    /// The point at a position. The grid overlaps the window by odd amounts, which keeps its nodes
    /// off the axes and diagonals, where textbook examples have their zeros and kinks.
    pub fn point(&self, [i, j]: Point) -> Point {
        let cells = (NODES - 3) as f64;
        self.window.at([(i - 0.871_3) / cells, (j - 1.193_7) / cells])
    }

    pub fn value(&self, position: Point) -> f64 {
        (self.field)(self.point(position))
    }
}

pub fn position(node: usize) -> Point {
    [(node % NODES) as f64, (node / NODES) as f64]
}

/// The nodes of the cell whose lower left node is given, counterclockwise.
pub fn corners(cell: usize) -> [usize; 4] {
    [cell, cell + 1, cell + 1 + NODES, cell + NODES]
}

/// The lower left node of every cell.
pub fn cells() -> impl Iterator<Item = usize> {
    (0..NODES * (NODES - 1)).filter(|node| node % NODES != NODES - 1)
}
