//! The methods that `--method` can name.

use clap::ValueEnum;
use optbook::prelude::*;
use optbook::{Error, Result};

#[derive(Clone, Copy, ValueEnum)]
pub enum Name {
    /// Trust-region SQP: any problem
    GlobalizedSqp,
    /// The gradient method with Armijo's rule: no constraints
    Gradient,
    /// The gradient method with exact steps: no constraints
    GradientExact,
    /// Nesterov's accelerated gradient method, with backtracking: no constraints
    Accelerated,
    /// Newton's method, local: no constraints
    Newton,
    /// Newton's method with a line search, gradient steps and reversed directions: no constraints
    GlobalizedNewton,
    /// The same to the letter of the notes, never reversing an uphill direction: no constraints
    GlobalizedNewtonPrinted,
    /// Newton's method with a line search and a modified Hessian: no constraints
    ModifiedNewton,
    /// Inexact Newton, local: no constraints
    InexactNewton,
    /// Inexact Newton with a line search: no constraints
    GlobalizedInexactNewton,
    /// BFGS: no constraints
    Bfgs,
    /// DFP: no constraints
    Dfp,
    /// The Broyden class halfway between BFGS and DFP: no constraints
    Broyden,
    /// Limited-memory BFGS: no constraints
    Lbfgs,
    /// Conjugate directions: a convex quadratic, no constraints
    ConjugateDirections,
    /// Linear conjugate gradients: a convex quadratic, no constraints
    LinearCg,
    /// Fletcher-Reeves conjugate gradients: no constraints
    FletcherReeves,
    /// Polak-Ribière conjugate gradients: no constraints
    PolakRibiere,
    /// The quadratic penalty method: any problem
    QuadraticPenalty,
    /// The augmented Lagrangian method: any problem
    AugmentedLagrangian,
    /// The exact ℓ₁ penalty: any problem
    ExactPenalty,
    /// The exact ℓ₂ penalty: any problem
    ExactPenaltyL2,
    /// The exact ℓ∞ penalty: any problem
    ExactPenaltyLinf,
    /// Projected conjugate gradients: a quadratic, linear equalities
    ProjectedCg,
    /// The active-set method: a quadratic, linear constraints
    ActiveSet,
    /// Feasible directions: a feasible start, no nonlinear equalities
    FeasibleDirections,
    /// Conditional gradient: a bounded polytope or a ball
    ConditionalGradient,
    /// Newton's method over a polytope or a ball, with step halving
    ConstrainedNewton,
    /// The same with exact steps
    ConstrainedNewtonExact,
    /// Lagrange-Newton: equalities only
    LagrangeNewton,
    /// Newton's method on the KKT system with Fischer-Burmeister's function: any problem
    NcpNewton,
    /// The same with the minimum function
    NcpNewtonMin,
    /// Local SQP: any problem
    LocalSqp,
}

impl Name {
    /// Runs the method with its defaults, or says why it does not suit the problem.
    pub fn run(self, problem: &Problem, start: &Vector) -> Result<Run> {
        let task = Task { name: self, problem, start };
        match self {
            Self::GlobalizedSqp => task.constrained(GlobalizedSqp::default()),
            Self::Gradient => task.free(Descent::new(Steepest, Armijo::default())),
            Self::GradientExact => task.free(Descent::new(Steepest, ExactStep)),
            Self::Accelerated => {
                task.free(Accelerated::convex(1.0).backtracking().adaptive_restart())
            }
            Self::Newton => task.free(Newton::default()),
            Self::GlobalizedNewton => task.free(GlobalizedNewton::default()),
            Self::GlobalizedNewtonPrinted => task.free(GlobalizedNewton::default().printed()),
            Self::ModifiedNewton => task.free(GlobalizedNewton::default().modified_hessian()),
            Self::InexactNewton => task.free(InexactNewton::default()),
            Self::GlobalizedInexactNewton => task.free(GlobalizedInexactNewton::default()),
            Self::Bfgs => task.free(Bfgs::default()),
            Self::Dfp => task.free(Broyden::dfp()),
            Self::Broyden => task.free(Broyden::new(0.5)),
            Self::Lbfgs => task.free(Lbfgs::default()),
            Self::ConjugateDirections => task.free(task.conjugate_directions()?),
            Self::LinearCg => task.free(LinearCg::default()),
            Self::FletcherReeves => task.free(ConjugateGradient::fletcher_reeves()),
            Self::PolakRibiere => task.free(ConjugateGradient::polak_ribiere()),
            Self::QuadraticPenalty => task.constrained(QuadraticPenalty::default()),
            Self::AugmentedLagrangian => task.constrained(AugmentedLagrangian::default()),
            Self::ExactPenalty => task.constrained(ExactPenalty::default()),
            Self::ExactPenaltyL2 => task.constrained(ExactPenalty::default().norm(PenaltyNorm::L2)),
            Self::ExactPenaltyLinf => {
                task.constrained(ExactPenalty::default().norm(PenaltyNorm::LInf))
            }
            Self::ProjectedCg => task.constrained(ProjectedCg::default()),
            Self::ActiveSet => task.constrained(ActiveSet::default()),
            Self::FeasibleDirections => task.constrained(FeasibleDirections::default()),
            Self::ConditionalGradient => task.constrained(ConditionalGradient::default()),
            Self::ConstrainedNewton => task.constrained(ConstrainedNewton::default()),
            Self::ConstrainedNewtonExact => {
                task.constrained(ConstrainedNewton::default().exact_step())
            }
            Self::LagrangeNewton => task.constrained(LagrangeNewton::default()),
            Self::NcpNewton => task.constrained(NcpNewton::default()),
            Self::NcpNewtonMin => task.constrained(NcpNewton::new(Ncp::Min)),
            Self::LocalSqp => task.constrained(LocalSqp::default()),
        }
    }
}

struct Task<'a> {
    name: Name,
    problem: &'a Problem,
    start: &'a Vector,
}

impl Task<'_> {
    fn constrained(&self, method: impl Method<Input = Problem>) -> Result<Run> {
        method.recording(Recording::Off).run(self.problem, self.start)
    }

    fn free(&self, method: impl Method<Input = Function>) -> Result<Run> {
        self.check_unconstrained()?;
        method.recording(Recording::Off).run(self.problem.objective(), self.start)
    }

    fn check_unconstrained(&self) -> Result<()> {
        if self.problem.is_unconstrained() {
            return Ok(());
        }
        let name = self.name.to_possible_value().expect("no name is hidden");
        Err(Error::Unsuitable(format!(
            "`{}` is a method for problems without constraints, and this problem has {}: leave out \
             --method, or choose one such as augmented-lagrangian or local-sqp",
            name.get_name(),
            self.problem.constraints().count()
        )))
    }

    /// The method along the coordinate directions, made conjugate.
    fn conjugate_directions(&self) -> Result<ConjugateDirections> {
        self.check_unconstrained()?;
        let (f, most) = (self.problem.objective(), GlobalizedSqp::MAX_VARIABLES);
        if !f.is_quadratic() || f.dimension() > most {
            return Err(Error::Unsuitable(format!(
                "conjugate directions need a quadratic objective in at most {most} variables: choose \
                 fletcher-reeves or polak-ribiere"
            )));
        }
        Ok(ConjugateDirections::new(unconstrained::conjugate_basis(&f.hessian(self.start))?))
    }
}
