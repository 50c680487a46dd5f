//! Convex sets, and the methods that minimize over them.

use std::f64::consts::TAU;

use optbook::Vector;
use optbook::model::Function;
use optbook::model::sets::Set;
use optbook::numerics::format::significant;
use optbook::run::Run;

use super::{require_log, require_plane};
use crate::plot::layer::Kind;
use crate::plot::window::Window;
use crate::plot::{Color, Figure, Landscape, Symbol, axes};

/// The points by which an outline is drawn.
const OUTLINE: u32 = 240;

/// A convex set in the plane.
pub fn convex_set(set: &Set) -> Figure {
    let mut title = set.to_string();
    if let Some(first) = title.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    axes("x₁", "x₂").convex_set("Ω", set).equal_scales().title(title)
}

impl Figure {
    /// Shades a convex set of the plane. A bounded one is kept in view.
    pub fn convex_set(self, name: impl AsRef<str>, set: &Set) -> Self {
        self.shade_set(name.as_ref(), set)
    }

    fn shade_set(self, name: &str, set: &Set) -> Self {
        if set.dimension() != 2 {
            return self.refuse(format!("only a set in the plane can be drawn, not {set}"));
        }
        let angles = (0..OUTLINE).map(|i| TAU * (f64::from(i) + 0.5) / f64::from(OUTLINE));
        let extreme: Option<Vec<Vector>> =
            angles.map(|angle| set.minimize_linear([angle.cos(), angle.sin()])).collect();
        if let Some(mut corners) = extreme {
            corners.dedup();
            corners.push(corners[0].clone());
            return self.polygon(name, corners).color(Color::FEASIBLE);
        }
        let (nearest, set) = (set.project([0, 0]), set.clone());
        let outline = move |window: &Window| {
            let ring = (0..=OUTLINE).map(|i| TAU * f64::from(i) / f64::from(OUTLINE));
            let ring =
                ring.map(|angle| set.project(window.at([0.5 + angle.cos(), 0.5 + angle.sin()])));
            vec![Kind::Area { outlined: true }.at(ring.map(|x| [x[0], x[1]]).collect())]
        };
        self.unbounded(name, Some(Color::FEASIBLE), [nearest[0], nearest[1]], outline).width(1.5)
    }
}

/// A run of `ConditionalGradient` or `ConstrainedNewton`. A slider over k shows the point of the
/// set that each step heads for, and the level curve of the linear or quadratic model through it.
/// For a run on a problem `p`, pass `p.objective()` and `&Set::of(&p)?`.
pub fn over_set(f: &Function, set: &Set, run: &Run) -> Figure {
    Figure::attempt(|| {
        require_plane(f.dimension())?;
        require_plane(run.x().len())?;
        require_log(run, "target", "ConditionalGradient or ConstrainedNewton")?;
        let iterates = run.iterates();
        let figure = f.backdrop().convex_set("Ω", set);
        let figure = figure.path("iterates", &iterates).color(Color::BLUE).width(1.25);
        Ok(figure.steps(iterates.len(), |frame, k| {
            let step = &run.steps()[k];
            let frame = frame.point("", &step.x).symbol(Symbol::Ring).size(15);
            let (Some(target), Some(alpha)) = (step.vectors.get("target"), step.step_size) else {
                return frame.title(format!("k = {k}: {}", run.status()));
            };
            let gradient = f.gradient(&step.x);
            let (frame, promise) = if let Some(&psi) = step.numbers.get("psi") {
                let (x, hessian) = (step.x.clone(), f.hessian(&step.x));
                let model = Function::from_fn(2, move |z| {
                    let d = z - &x;
                    gradient.dot(&d) + 0.5 * d.dot(&hessian.dot(&d))
                });
                // The curve through an inner minimizer is a single point, so one higher is drawn too.
                let frame = frame.level("", &model, psi / 2.0).color(Color::ORANGE).dotted();
                (
                    frame.level("quadratic model", &model, psi),
                    format!("ψ = {}", significant(psi, 3)),
                )
            } else {
                let frame = frame.line_through("linear model", target, [-gradient[1], gradient[0]]);
                (frame, format!("η = {}", significant(-step.residual, 3)))
            };
            (frame.color(Color::ORANGE).segment("", &step.x, target).color(Color::RED).dashed())
                .point("its minimizer on Ω", target)
                .color(Color::RED)
                .symbol(Symbol::Diamond)
                .title(format!("k = {k}: {promise}, α = {}", significant(alpha, 3)))
        }))
    })
}
