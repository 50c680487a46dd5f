//! The local SQP algorithm: Lecture notes Alg 10.5.

use super::FirstMultipliers;
use crate::constrained::KktPoint;
use crate::constrained::quadratic::{NoKktPoint, Program};
use crate::constrained::state::{State, state_field};
use crate::model::sets::{NoNearest, Polyhedron};
use crate::model::{Function, Problem};
use crate::numerics::format::point;
use crate::run::{Iteration, Log, Method, Options, Status, Stop, options_field, watch};
use crate::{AsVector, Error, Result, Vector};

/// Sequential quadratic programming without safeguards: the next iterate is the KKT point of the
/// quadratic subproblem (10.9) that is nearest to (xᵏ, λᵏ, μᵏ).
///
/// It converges quadratically near a regular solution (Thm 10.7). From afar the subproblem may
/// have no KKT point, and the run then stalls. So it does if a subproblem that is not strictly
/// convex has more than 5000 active sets worth looking at.
///
/// The residual is ‖Φ‖ with the minimum function. Each step logs xᵏ⁺¹ − xᵏ as its direction, and
/// ∇²L as the matrix `"hessian"`. It takes at most 200 steps unless told otherwise.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 <= x2, x1 + x2 <= 2")?;
/// let run = LocalSqp::default().minimize(&p, [2.0, 2.0])?;
/// let first = LocalSqp::subproblem(&p, &run.steps()[0])?;
/// assert!(norm(&constrained::kkt_points(&first)?[0].x - &run.iterates()[1]) < 1e-12);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LocalSqp {
    first: FirstMultipliers,
    options: Options,
}

impl Default for LocalSqp {
    fn default() -> Self {
        Self { first: FirstMultipliers::default(), options: Options::default() }.max_iterations(200)
    }
}

impl LocalSqp {
    /// Sets λ⁰. The default is a least-squares estimate at x⁰.
    pub fn lambda(mut self, lambda: impl AsVector) -> Self {
        self.first.lambda = Some(lambda.into_vector());
        self
    }

    /// Sets μ⁰. The default is a least-squares estimate at x⁰.
    pub fn mu(mut self, mu: impl AsVector) -> Self {
        self.first.mu = Some(mu.into_vector());
        self
    }

    /// The quadratic problem (10.9) at a [`KktPoint`] or a run's [`Step`](crate::run::Step). Its
    /// variable is x, not x − xᵏ, and its objective is given up to a constant.
    pub fn subproblem(problem: &Problem, at: impl Into<KktPoint>) -> Result<Problem> {
        subproblem_in_x(problem, &at.into())
    }
}

/// The subproblem in the step d = x − xᵏ.
fn subproblem(problem: &Problem, KktPoint { x, lambda, mu }: &KktPoint) -> Program {
    let hessian = problem.lagrangian_hessian(x, lambda, mu);
    Program::new(hessian, problem.objective().gradient(x), Polyhedron::linearizing(problem, x))
}

fn subproblem_in_x(problem: &Problem, at: &KktPoint) -> Result<Problem> {
    at.check(problem)?;
    let mut program = subproblem(problem, at);
    if !program.is_finite() {
        return Err(Error::Undefined(format!("a derivative is not finite at {}", point(&at.x))));
    }
    program.rows.b += &program.rows.a.dot(&at.x);
    let model = Function::quadratic(&program.c, program.gradient(&-&at.x))?;
    Ok(Problem::subject_to(&model.renamed(problem.variables()), &|x| program.rows.constraints(x)))
}

impl Method for LocalSqp {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        "local SQP".to_owned()
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        Ok(Box::new(OnSubproblems { state: self.first.state(problem, start)? }))
    }
}

struct OnSubproblems {
    state: State,
}

impl Iteration for OnSubproblems {
    state_field!("KKT residual");

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        self.state.evaluations.hessians += 1;
        let State { problem, at, .. } = &self.state;
        let (program, no_step) = (subproblem(problem, at), Vector::zeros(at.x.len()));
        log.matrix("hessian", &program.c);
        if !program.is_finite() {
            return Err(self.state.undefined());
        }
        let feasible = program.rows.nearest(&no_step).map_err(|why| self.inconsistent(&why))?.x;
        let here = KktPoint::new(no_step, &at.lambda, &at.mu).stacked();
        let nearest = program.nearest_kkt_point(&here, feasible);
        if watch::is_interrupted() {
            return Err(Status::Interrupted.because("stopped on request, inside a subproblem"));
        }
        let mut next =
            KktPoint::unstacked(&nearest.map_err(no_kkt_point)?, at.x.len(), at.lambda.len());
        log.direction(&next.x);
        log.step_size(1.0);
        next.x += &at.x;
        self.state.move_to(next);
        Ok(())
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        self.state.judge(stop)
    }
}

impl OnSubproblems {
    /// Linearizations that conflict prove nothing, unless the constraints are linear themselves.
    fn inconsistent(&self, why: &NoNearest) -> Stop {
        let constraints: Vec<&Function> = self.state.problem.constraints().collect();
        match why {
            NoNearest::Conflict(rows) if rows.iter().any(|&i| !constraints[i].is_affine()) => {
                let conflict = why.explain(&|i| self.state.problem.constraint_text(i));
                let reason = format!("the subproblem is infeasible: once linearized, {conflict}");
                Status::Stalled.because(reason)
            }
            _ => self.state.no_feasible_point(why),
        }
    }
}

fn no_kkt_point(why: NoKktPoint) -> Stop {
    Status::Stalled.because(match why {
        NoKktPoint::None => "the subproblem has no KKT point: its objective is unbounded below",
        NoKktPoint::TooManyCases => "the subproblem has too many active sets to search them all",
        NoKktPoint::Breakdown => "the subproblem is too ill-conditioned to solve",
    })
}
