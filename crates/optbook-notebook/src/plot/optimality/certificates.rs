//! Dual cones, Farkas' alternative and sets of multipliers.

use optbook::numerics::{format, norm, norm_inf};
use optbook::optimality::{self, Cone, Farkas, Report};
use optbook::{AsVector, Error, Matrix, Vector};

use super::{check_plane, with_length};
use crate::display::subscripted;
use crate::plot::{Color, Figure, axes, plane};

/// A cone K in the plane, its dual K* and its polar −K*.
pub fn dual_cone(cone: &Cone) -> Figure {
    Figure::attempt(|| {
        check_plane("a cone", cone.dimension)?;
        let origin = Vector::zeros(2);
        let figure = plane(-1.5..1.5, -1.5..1.5).equal_scales();
        let figure =
            figure.polyhedral_cone("dual cone K*", &origin, &cone.dual()?)?.color(Color::ORANGE);
        let figure = figure.polyhedral_cone("K", &origin, cone)?.color(Color::BLUE);
        let figure = figure.polyhedral_cone("normal cone −K*", &origin, &cone.polar()?)?;
        Ok(figure.color(Color::GREEN).point("", &origin).title("A cone, its dual and its polar"))
    })
}

/// Farkas' alternative for a matrix with two rows: b as a sum of the columns, or the line that
/// separates it from their cone.
pub fn farkas(a: &Matrix, b: impl AsVector) -> Figure {
    alternative(a, &b.as_vector())
}

fn alternative(a: &Matrix, b: &Vector) -> Figure {
    Figure::attempt(|| {
        check_plane("Farkas' alternative", a.nrows())?;
        let (certificate, origin) = (optimality::farkas(a, b)?, Vector::zeros(2));
        let largest = a.iter().fold(norm_inf(b), |most, entry| entry.abs().max(most));
        let reach = if largest > 0.0 { 1.3 * largest } else { 1.0 };
        let figure = plane(-reach..reach, -reach..reach).equal_scales();
        let figure = figure.cone("{Ax : x ≥ 0}", &origin, a.columns()).color(Color::SKY);
        let figure = figure.arrows("columns of A", [&origin], a.columns()).color(Color::BLUE);
        let figure = figure.arrow("b", &origin, b).color(Color::RED).width(3);
        Ok(match certificate {
            Farkas::Combination(x) => {
                let mut corners = vec![origin];
                for (column, weight) in a.columns().into_iter().zip(&x) {
                    corners.push(&corners[corners.len() - 1] + &column * *weight);
                }
                let figure =
                    figure.polyline("Ax, column by column", corners).color(Color::BLACK).dashed();
                figure.title(format!("Ax = b for x = {}", format::point(&x)))
            }
            Farkas::Separation(d) => {
                let figure = figure
                    .line_through("dᵀy = 0", &origin, [-d[1], d[0]])
                    .color(Color::GREEN)
                    .dashed();
                let figure =
                    figure.arrow("d", &origin, with_length(&d, 0.6 * reach)).color(Color::GREEN);
                figure.title(format!("d = {} separates b", format::point(&d)))
            }
        })
    })
}

/// All multipliers at a KKT point of a problem with two constraints: a point, a segment, a ray or
/// more.
pub fn multiplier_set(report: &Report) -> Figure {
    Figure::attempt(|| {
        check_plane("a set of multipliers", report.g.len() + report.h.len())?;
        let Some(all) = &report.multipliers else {
            return Err(Error::Unsuitable(format!(
                "there are no multipliers. {}",
                report.kkt.reason
            )));
        };
        let name = |k: usize| match k.checked_sub(report.g.len()) {
            None => subscripted(&format!("λ{}", k + 1)),
            Some(j) => subscripted(&format!("μ{}", j + 1)),
        };
        let largest = all.vertices.iter().map(norm).fold(0.0, f64::max);
        let reach =
            if largest > 0.0 { largest } else { 1.0 } * if all.rays.is_empty() { 1.3 } else { 3.0 };
        let side = |k: usize| [if k < report.g.len() { -0.2 * reach } else { -reach }, reach];
        let mut figure = axes(name(0), name(1))
            .window(side(0), side(1))
            .equal_scales()
            .hline("", 0)
            .vline("", 0);
        if let [first, second] = &all.vertices[..] {
            figure = figure.segment("multipliers", first, second).color(Color::BLUE).width(4);
        } else if !all.rays.is_empty() {
            figure = figure.cone("multipliers", &all.vertices[0], &all.rays).color(Color::BLUE);
        }
        Ok(figure
            .points("corners", &all.vertices)
            .color(Color::BLACK)
            .title("The set of multipliers"))
    })
}
