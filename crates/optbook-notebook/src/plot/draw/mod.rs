//! The methods that draw on a figure.

mod data;
mod functions;
mod shapes;

use optbook::Vector;
use optbook::numerics::format;

use super::input::MOST_POINTS;
use super::layer::{Kind, Point};
use super::{Color, Figure};

/// The message of a wrong call, or the value.
type Checked<T> = Result<T, String>;

fn planar(point: &Vector) -> Checked<Point> {
    if point.len() == 2 {
        return Ok([point[0], point[1]]);
    }
    Err(format!("a point in a figure needs 2 coordinates, but got {}", format::point(point)))
}

fn all_planar(points: &[Vector]) -> Checked<Vec<Point>> {
    check_count(points.len())?;
    points.iter().map(planar).collect()
}

fn check_count(count: usize) -> Checked<()> {
    if count <= MOST_POINTS {
        return Ok(());
    }
    Err(format!("a figure takes lists of at most {MOST_POINTS} entries: pass a shorter one"))
}

impl Figure {
    /// Adds a layer of one mark, if its points are in order.
    fn mark(self, name: &str, color: Option<Color>, kind: Kind, at: Checked<Vec<Point>>) -> Self {
        match at {
            Ok(points) => self.marks(name, color, vec![kind.at(points)]),
            Err(reason) => self.refuse_layer(name, &reason),
        }
    }

    fn refuse_layer(self, name: &str, reason: &str) -> Self {
        match name {
            "" => self.refuse(reason),
            _ => self.refuse(format!("cannot draw \"{name}\": {reason}")),
        }
    }
}
