//! An assignment to start from: change the formulas, the methods and the tests.

use optbook::prelude::*;
use optbook::{Result, constrained, optimality, unconstrained};

const VALLEY: &str = "100*(x2 - x1^2)^2 + (1 - x1)^2";
const DESIGN: &str = "min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 <= x2, x1 + x2 <= 2";

/// Chapter I: is a point a minimizer, and why?
fn diagnose(point: [f64; 2]) -> Result<optimality::Report> {
    optimality::analyze(&problem(DESIGN)?, point)
}

/// Chapter II: a method without constraints.
fn descend() -> Result<Run> {
    unconstrained::Bfgs::default().minimize(&function(VALLEY)?, [-1.2, 1.0])
}

/// Chapter III: a method with constraints.
fn design() -> Result<Run> {
    constrained::LocalSqp::default().minimize(&problem(DESIGN)?, [2.0, 2.0])
}

fn main() -> Result<()> {
    println!("{}\n", diagnose([1.0, 1.0])?);
    println!("{}\n", descend()?);
    println!("{}", design()?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_corner_is_a_minimizer() -> Result<()> {
        assert_eq!(diagnose([1.0, 1.0])?.verdict, Verdict::GlobalMinimum);
        assert_eq!(diagnose([0.0, 1.0])?.verdict, Verdict::NotAMinimum);
        Ok(())
    }

    #[test]
    fn bfgs_reaches_the_bottom_of_the_valley() -> Result<()> {
        let run = descend()?;
        assert!(run.converged(), "{}", run.reason());
        assert!(norm(run.x() - array![1.0, 1.0]) < 1e-6);
        Ok(())
    }

    /// At (1, 1), ∇L = (-2, 0) + λ₁ (2, -1) + λ₂ (1, 1) vanishes for λ = (⅔, ⅔).
    #[test]
    fn sqp_finds_the_corner_and_its_multipliers() -> Result<()> {
        let run = design()?;
        assert!(norm(run.x() - array![1.0, 1.0]) < 1e-6);
        assert!(norm(run.lambda() - array![2.0, 2.0] / 3.0) < 1e-6);
        Ok(())
    }
}
