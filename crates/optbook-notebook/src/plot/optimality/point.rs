//! Cones, gradients and verdicts at a point of a problem.

use std::f64::consts::PI;

use optbook::model::{Function, Problem};
use optbook::numerics::{format, norm};
use optbook::optimality::{Report, Verdict, analyze, difference_quotient, tangent_directions};
use optbook::{AsVector, Error, Result, Vector};

use super::{check_plane, with_length};
use crate::display::subscripted;
use crate::plot::{Color, Figure, Landscape, Symbol, axes};

/// How far the window reaches from the point. Arrows are drawn to fit it.
const REACH: f64 = 1.5;

/// The problem in a window around the point, which is marked last so that it lies on top.
fn at_point(
    problem: &Problem,
    x: &Vector,
    draw: impl FnOnce(Figure, &Report) -> Result<Figure>,
) -> Figure {
    Figure::attempt(|| {
        let report = analyze(problem, x)?;
        let side = |i: usize| [report.point[i] - REACH, report.point[i] + REACH];
        if problem.dimension() == 1 {
            let at = [report.point[0], problem.height(report.point[0])];
            return Ok(problem.backdrop().x_range(side(0)).point("x", at).title(report.headline()));
        }
        check_plane("this figure", problem.dimension())?;
        let figure = problem.backdrop().window(side(0), side(1)).equal_scales();
        Ok(draw(figure, &report)?
            .point(format!("x = {}", format::point(&report.point)), &report.point))
    })
}

/// An active gradient, or zero if the diagnosis took it for rounding noise and left it out of the
/// linearized cone. Scaled to an arrow, noise would look like any other gradient.
fn without_noise(gradient: Vector, report: &Report) -> Vector {
    let Some(cone) = &report.linearized_cone else { return gradient };
    let direction = with_length(&gradient, 1.0);
    let kept = cone.inequalities.iter().chain(&cone.equalities).any(|n| n.dot(&direction) > 0.99);
    if kept { gradient } else { Vector::zeros(gradient.len()) }
}

/// The active inequalities and the equalities: the name, gradient and multiplier of each.
fn normals(problem: &Problem, report: &Report) -> Vec<(String, Vector, Option<f64>)> {
    let entry = |name: String, c: &Function, multiplier| {
        (subscripted(&name), without_noise(c.gradient(&report.point), report), multiplier)
    };
    let active = report.active().into_iter().map(|i| {
        entry(format!("∇g{}", i + 1), &problem.inequalities()[i], report.lambda().map(|all| all[i]))
    });
    let equalities = problem.equalities().iter().enumerate();
    active
        .chain(
            equalities
                .map(|(j, h)| entry(format!("∇h{}", j + 1), h, report.mu().map(|all| all[j]))),
        )
        .collect()
}

impl Figure {
    /// An arrow with its name at the tip. A zero vector is named at its tail.
    fn named_arrow(self, name: &str, tail: &Vector, vector: &Vector, color: Color) -> Self {
        if norm(vector) == 0.0 {
            return self.label(format!("{name} = 0"), tail).color(color).below().left();
        }
        let figure =
            self.arrow("", tail, vector).color(color).label(name, tail + vector).color(color);
        let figure = if vector[0] < -1e-9 { figure.left() } else { figure };
        if vector[1] < -1e-9 { figure.below() } else { figure }
    }

    /// The directions of −∇f and of the active gradients. Their lengths differ so that none hides
    /// another.
    fn directions(self, problem: &Problem, report: &Report) -> Self {
        if report.linearized_cone.is_none() {
            return self;
        }
        let (x, descent) = (&report.point, with_length(&-&report.gradient, 1.1));
        let mut figure = if norm(&descent) > 0.0 {
            self.named_arrow("−∇f", x, &descent, Color::RED)
        } else {
            self
        };
        for (k, (name, gradient, _)) in normals(problem, report).iter().enumerate() {
            let length = [0.8, 0.55, 0.3][k % 3];
            figure = figure.named_arrow(name, x, &with_length(gradient, length), Color::CONSTRAINT);
        }
        figure
    }
}

/// The linearized cone at a point, the tangent directions found by sampling, and the directions of
/// −∇f and of the active gradients. Abadie's condition says that the first two agree.
pub fn cones(problem: &Problem, point: impl AsVector) -> Figure {
    cones_at(problem, &point.as_vector())
}

fn cones_at(problem: &Problem, x: &Vector) -> Figure {
    at_point(problem, x, |mut figure, report| {
        if report.feasible.fails() {
            return Ok(figure.title(report.headline()));
        }
        let x = &report.point;
        if let Some(cone) = &report.linearized_cone {
            figure = figure.polyhedral_cone("linearized cone", x, cone)?.color(Color::ORANGE);
        }
        let tangents = tangent_directions(problem, x)?;
        // A few directions are arrows. Many are a fan, of which the tips are shown.
        figure = if tangents.len() <= 8 {
            figure.arrows("tangent directions", [x], tangents.iter().map(|d| d * 0.7)).width(3)
        } else {
            let mut tips: Vec<Vector> = Vec::new();
            for tip in tangents.iter().map(|d| x + d * 0.6) {
                if tips.iter().all(|other| norm(other - &tip) > 0.07) {
                    tips.push(tip);
                }
            }
            figure.points("tangent directions", tips).size(7)
        };
        Ok(figure.color(Color::GREEN).directions(problem, report).title("The cones at x"))
    })
}

/// The KKT equation as a picture: −∇f, and the active gradients times their multipliers laid end
/// to end. Without multipliers, it shows a descent direction in the linearized cone instead.
pub fn gradients(problem: &Problem, point: impl AsVector) -> Figure {
    gradients_at(problem, &point.as_vector())
}

fn gradients_at(problem: &Problem, x: &Vector) -> Figure {
    at_point(problem, x, |mut figure, report| {
        let x = &report.point;
        if let (Some(d), Some(cone)) = (&report.kkt.witness, &report.linearized_cone) {
            let figure = figure.polyhedral_cone("linearized cone", x, cone)?.color(Color::ORANGE);
            let figure = figure.directions(problem, report).arrow(
                "descent direction d",
                x,
                with_length(d, 0.6),
            );
            return Ok(figure.color(Color::GREEN).width(3).title("No multipliers: ∇fᵀd < 0"));
        } else if !report.kkt.holds() || norm(&report.gradient) == 0.0 {
            return Ok(figure.directions(problem, report).title(report.headline()));
        }
        let terms =
            normals(problem, report).into_iter().filter_map(|(name, gradient, multiplier)| {
                let multiplier = multiplier.filter(|multiplier| *multiplier != 0.0)?;
                Some((
                    format!("{} {name}", format::significant(multiplier, 3)),
                    gradient * multiplier,
                ))
            });
        let terms = Vec::from_iter(terms);
        let longest = terms.iter().map(|term| norm(&term.1)).fold(norm(&report.gradient), f64::max);
        let (scale, mut tail) = (1.1 / longest, x.clone());
        figure = figure.arrow("−∇f", x, &report.gradient * -scale).color(Color::RED).width(5);
        for (k, (name, term)) in terms.into_iter().enumerate() {
            let color = [Color::BLUE, Color::GREEN, Color::PURPLE][k % 3];
            figure = figure.arrow(name, &tail, &term * scale).color(color);
            tail.scaled_add(scale, &term);
        }
        Ok(figure.title("−∇f as a sum of the active gradients"))
    })
}

/// The critical cone at a KKT point, and beside it the curvature dᵀ∇²Ld of each unit vector d.
pub fn critical_cone(problem: &Problem, point: impl AsVector) -> Figure {
    critical_cone_at(problem, &point.as_vector())
}

fn critical_cone_at(problem: &Problem, x: &Vector) -> Figure {
    let mut curvature = None;
    let picture = at_point(problem, x, |figure, report| {
        let (Some(cone), Some(hessian)) = (&report.critical_cone, &report.lagrangian_hessian)
        else {
            let why = &report.kkt.reason;
            return Err(Error::Unsuitable(format!(
                "a critical cone needs a smooth KKT point. {why}"
            )));
        };
        let direction =
            |degrees: f64| Vector::from_iter([f64::cos, f64::sin].map(|f| f(degrees * PI / 180.0)));
        let form = |degrees: f64| direction(degrees).dot(&hessian.dot(&direction(degrees)));
        let edges =
            cone.generators()?.directions().into_iter().map(|d| d[1].atan2(d[0]) * 180.0 / PI);
        let inside =
            (-180..=180).step_by(5).map(f64::from).filter(|&angle| cone.contains(direction(angle)));
        let critical = inside.chain(edges).map(|angle| [angle, form(angle)]);
        let graph = axes("angle of d, in degrees", "dᵀ∇²L d").x_range(-185..185).hline("", 0);
        let graph = graph.curve("dᵀ∇²L d", form).color(Color::OBJECTIVE);
        curvature = Some(
            graph
                .points("critical directions", critical)
                .color(Color::PURPLE)
                .title("The curvature"),
        );

        let mut figure =
            figure.polyhedral_cone("critical cone", &report.point, cone)?.color(Color::PURPLE);
        if let Some(d) = &report.second_order_necessary.witness {
            figure = figure
                .arrow("negative curvature", &report.point, with_length(d, 1.0))
                .color(Color::RED);
        }
        Ok(figure.title("The critical cone"))
    });
    curvature.into_iter().fold(picture, Figure::beside)
}

/// Feasible points y near x + td and their quotients (y − x)/t, with a slider that halves t.
pub fn difference_quotients(problem: &Problem, point: impl AsVector, d: impl AsVector) -> Figure {
    quotients_at(problem, &point.as_vector(), &d.as_vector())
}

fn quotients_at(problem: &Problem, x: &Vector, d: &Vector) -> Figure {
    at_point(problem, x, |figure, report| {
        let (x, steps) = (&report.point, (0..8).map(|k| 0.5_f64.powi(k)));
        let quotient = |t| Ok((t, difference_quotient(problem, x, d, t)?));
        let quotients = steps.map(quotient).collect::<Result<Vec<_>>>()?;
        let figure = figure.arrow("d", x, d).color(Color::GREEN).width(3);
        let figure = figure.points("feasible points yᵏ", quotients.iter().map(|(t, q)| x + q * *t));
        let figure = figure.color(Color::BLUE).title("Difference quotients for tₖ = 2⁻ᵏ");
        Ok(figure.steps(quotients.len(), |frame, k| {
            frame.arrow("(yᵏ − x)/tₖ", x, &quotients[k].1).color(Color::RED)
        }))
    })
}

/// A problem in one or two variables with diagnosed points, such as those of
/// [`kkt_points`](optbook::optimality::kkt_points), each marked by its verdict.
pub fn verdicts(problem: &Problem, reports: &[Report]) -> Figure {
    Figure::attempt(|| {
        let n = problem.dimension();
        if reports.iter().any(|report| report.point.len() != n) {
            return Err(Error::Unsuitable("these reports are about another problem".to_owned()));
        }
        let side = |i: usize| {
            let places = reports.iter().filter_map(|report| report.point.get(i).copied());
            let low = places.clone().reduce(f64::min).unwrap_or(0.0);
            let high = places.reduce(f64::max).unwrap_or(0.0);
            let margin = (0.2 * (high - low)).max(1.0);
            [low - margin, high + margin]
        };
        let mut figure = problem.backdrop().x_range(side(0));
        if n == 2 {
            figure = figure.y_range(side(1));
        }
        let optimum = if problem.is_maximization() { "maximum" } else { "minimum" };
        for (verdict, color, symbol) in [
            (Verdict::GlobalMinimum, Color::BLACK, Symbol::Star),
            (Verdict::StrictLocalMinimum, Color::GREEN, Symbol::Dot),
            (Verdict::NotAMinimum, Color::RED, Symbol::Cross),
            (Verdict::Undecided, Color::ORANGE, Symbol::Diamond),
            (Verdict::Infeasible, Color::GREY, Symbol::Square),
        ] {
            let places = reports.iter().filter(|report| report.verdict == verdict).map(|report| {
                let x = &report.point;
                [x[0], if n == 1 { problem.height(x[0]) } else { x[1] }]
            });
            let places = Vec::from_iter(places);
            if !places.is_empty() {
                let name = verdict.to_string().replace("minimum", optimum);
                figure = figure.points(name, places).color(color).symbol(symbol).size(12);
            }
        }
        Ok(figure.title("The points and their verdicts"))
    })
}
