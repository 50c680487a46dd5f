//! Conjugate gradients in an affine subspace: Haji §2.2.2.

use super::Program;
use super::conjugate::{Conjugate, step_length, unbounded};
use super::projector::split_gradient;
use crate::constrained::KktPoint;
use crate::constrained::state::{State, require_equalities, state_field};
use crate::model::Problem;
use crate::model::sets::RowSpace;
use crate::run::{Iteration, Log, Method, Options, Stop, options_field};
use crate::{Result, Vector};

/// Minimizes a quadratic function subject to Ax = b, by conjugate gradients with (I − P)f′ in
/// place of f′. It ends after at most n − rank A steps, but for rounding.
///
/// From an infeasible start, a first step of kind `"start"` goes to the nearest feasible point.
/// Each iterate has μ = −(AAᵀ)⁻¹A f′, and each step logs the vector `"projected gradient"`.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x^2 + 2y^2 + 3z^2  s.t.  x + y + z = 11")?;
/// let run = ProjectedCg::default().minimize(&p, [11.0, 0.0, 0.0])?;
/// assert_eq!(run.iterations(), 2);
/// assert!(norm(run.x() - array![6.0, 3.0, 2.0]) < 1e-12);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ProjectedCg {
    options: Options,
}

impl Method for ProjectedCg {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        "projected CG".to_owned()
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        let program = Program::of(problem, "projected CG")?;
        require_equalities(problem, "projected CG", "the active-set method")?;
        let mut iteration = InSubspace {
            state: State::new(problem, start)?,
            span: program.rows.span(program.rows.rows()),
            is_feasible: program.is_feasible(start),
            projected: Vector::zeros(0),
            conjugate: Conjugate::default(),
            program,
        };
        let at = iteration.project_gradient(start.clone());
        iteration.state.revise(at);
        Ok(Box::new(iteration))
    }
}

struct InSubspace {
    state: State,
    program: Program,
    span: RowSpace,
    is_feasible: bool,
    /// (I − P)f′(xₖ).
    projected: Vector,
    conjugate: Conjugate,
}

impl InSubspace {
    fn project_gradient(&mut self, x: Vector) -> KktPoint {
        let (gradient, count) = (self.program.gradient(&x), self.program.rows.b.len());
        let (u, projected) = split_gradient(&self.span, count, &gradient);
        self.projected = projected;
        KktPoint::with_multipliers(x, &u, 0)
    }
}

impl Iteration for InSubspace {
    state_field!("KKT residual");

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let mut x = self.state.at.x.clone();
        if self.is_feasible {
            let p = self.conjugate.direction(&self.projected);
            log.vector("projected gradient", &self.projected);
            log.direction(&p);
            let alpha = step_length(&self.program, &x, &self.projected, &p)?;
            if alpha.is_infinite() {
                return Err(unbounded(&p));
            }
            log.step_size(alpha);
            x.scaled_add(alpha, &p);
            self.program.rows.snap(&self.span, &mut x);
        } else {
            log.kind("start");
            x = self.program.rows.nearest(&x).map_err(|why| self.state.no_feasible_point(&why))?.x;
            self.is_feasible = true;
        }
        let next = self.project_gradient(x);
        self.state.move_to(next);
        Ok(())
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        self.state.judge(stop)
    }
}
