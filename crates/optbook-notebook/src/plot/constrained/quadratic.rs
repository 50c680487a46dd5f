//! Projections, and the methods for quadratic programs.

use optbook::constrained::Projector;
use optbook::model::{Function, Problem};
use optbook::numerics::Svd;
use optbook::run::Run;
use optbook::{AsVector, Error, Result, Vector};

use super::{require_log, require_plane, require_run_on};
use crate::display::constrained::face_change;
use crate::plot::{Color, Figure, Landscape, Symbol, axes};

/// A vector v of the plane, split into Pv along the row of A and (I − P)v with A(I − P)v = 0.
pub fn projection(projector: &Projector, v: impl AsVector) -> Figure {
    let v = v.into_vector();
    Figure::attempt(|| split(projector, &v))
}

fn split(projector: &Projector, v: &Vector) -> Result<Figure> {
    let a = projector.rows();
    let row = a.rows().into_iter().find(|row| row.iter().any(|&entry| entry != 0.0));
    let Some(row) = row.filter(|_| (a.ncols(), v.len(), projector.rank()) == (2, 2, 1)) else {
        let needs = "plot::projection needs a vector of the plane, and A of 2 columns and rank 1";
        return Err(Error::Unsuitable(needs.to_owned()));
    };
    let (normal, tangent, origin) = (projector.normal_part(v), projector.tangent_part(v), [0, 0]);
    Ok(axes("x₁", "x₂")
        .line_through("span of the rows", origin, row)
        .color(Color::RED)
        .faint()
        .line_through("Ap = 0", origin, [-row[1], row[0]])
        .color(Color::BLUE)
        .faint()
        .polyline("", [&normal, v, &tangent])
        .color(Color::GREY)
        .dotted()
        .arrow("v", origin, v)
        .color(Color::BLACK)
        .arrow("Pv", origin, &normal)
        .color(Color::RED)
        .arrow("(I − P)v", origin, &tangent)
        .color(Color::BLUE)
        .equal_scales()
        .title("v = Pv + (I − P)v"))
}

/// A run inside the plane that a problem's linear equalities leave, as one equation does in three
/// variables. The axes are orthonormal coordinates of that plane, from the run's last point.
pub fn in_subspace(problem: &Problem, run: &Run) -> Figure {
    Figure::attempt(|| {
        require_run_on(problem, run)?;
        let is_linear = problem.equalities().iter().all(Function::is_affine);
        let basis = Svd::new(&problem.h_jacobian(run.x())).map(|svd| svd.null_space(1e-11));
        let Some(basis) = basis.filter(|basis| is_linear && basis.ncols() == 2) else {
            let needs = "plot::in_subspace needs linear equalities that leave 2 dimensions free";
            return Err(Error::Unsuitable(needs.to_owned()));
        };
        let path: Vec<Vector> = run.iterates().iter().map(|x| (x - run.x()).dot(&basis)).collect();
        let (f, last) = (problem.objective().clone(), run.x());
        let on_plane = Function::from_fn(2, move |u| f.value(&last + &basis.dot(u)));
        let figure = on_plane.backdrop().path(run.method(), &path);
        let figure =
            figure.points("start", path.first()).color(Color::BLACK).symbol(Symbol::Square);
        Ok(figure.labels("u₁", "u₂").title("Level curves of f in the plane Ax = b"))
    })
}

/// A run of `ActiveSet`, with a slider over k that shows the face on which each step moves, and
/// says what it drops and adds.
pub fn active_set(problem: &Problem, run: &Run) -> Figure {
    Figure::attempt(|| {
        require_plane(problem.dimension())?;
        require_run_on(problem, run)?;
        require_log(run, "active", "ActiveSet")?;
        let (constraints, iterates): (Vec<_>, _) =
            (problem.constraints().collect(), run.iterates());
        let figure = problem.backdrop().path("iterates", &iterates).color(Color::BLUE).width(1.5);
        Ok(figure.steps(iterates.len(), |mut frame, k| {
            let step = &run.steps()[k];
            let listed = |name| step.vectors.get(name).into_iter().flatten().map(|&i| i as usize);
            let face = if step.vectors.contains_key("face") { "face" } else { "active" };
            for (rows, name, color) in
                [(face, "working set", Color::ORANGE), ("dropped", "dropped", Color::RED)]
            {
                for i in listed(rows) {
                    let normal = constraints[i].gradient(&step.x);
                    frame = frame
                        .line_through(name, &step.x, [-normal[1], normal[0]])
                        .color(color)
                        .width(3);
                    frame = if rows == "dropped" { frame.dashed() } else { frame };
                }
            }
            if let Some(next) = iterates.get(k + 1) {
                frame = frame.arrow("step", &step.x, next - &step.x).color(Color::BLACK);
            }
            let frame = frame.point("", &step.x).symbol(Symbol::Ring).size(15);
            match iterates.get(k + 1) {
                Some(_) => frame.title(format!("k = {k}: {}", face_change(step))),
                None => frame.title(format!("k = {k}: {}", run.status())),
            }
        }))
    })
}
