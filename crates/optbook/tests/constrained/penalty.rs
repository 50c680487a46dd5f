//! Lesson 3.1: the penalty method.

use crate::support::*;
use optbook::prelude::*;

#[test]
fn penalty_path() -> Result<()> {
    let p = problem("min x^2  s.t.  x = 1")?;
    let run = QuadraticPenalty::default().alphas([1.0, 10.0, 20.0]).minimize(&p, [0.0])?;
    let path: Vec<f64> = run.iterates().iter().map(|x| x[0]).collect();
    assert_near(path, [1.0 / 3.0, 5.0 / 6.0, 10.0 / 11.0], 1e-13);
    assert_status(&run, Status::IterationLimit);
    assert_eq!(constrained::quadratic_penalty(&p, 20.0)?.value([0.0]), 10.0);
    Ok(())
}

#[test]
fn penalty_monotonicity() -> Result<()> {
    let run = QuadraticPenalty::default().growth(4.0).minimize(&linear_on_circle(), [1.0, -2.0])?;
    assert_status(&run, Status::Converged);
    let negated = |values: Vec<f64>| values.iter().map(|value| -value).collect::<Vec<_>>();
    assert_falling(&negated(run.numbers("penalty")), 0.0);
    assert_falling(&negated(run.values()), 0.0);
    assert_falling(&run.numbers("infeasibility"), 0.0);
    assert!(run.numbers("penalty").iter().all(|&value| value <= -2.0));
    assert_near(run.x(), [-1.0, -1.0], 1e-6);
    Ok(())
}

#[test]
fn penalty_multipliers() -> Result<()> {
    let run = QuadraticPenalty::default().minimize(&problem("min x^2  s.t.  x = 1")?, [0.0])?;
    for step in run.steps() {
        let alpha = step.numbers["alpha"];
        assert_near(&step.mu, -2.0 * alpha / (alpha + 2.0), 1e-8);
    }
    assert_near(run.mu(), -2.0, 1e-5);

    // The Hessian has the eigenvalues 2 and 2 + 2α.
    let p = problem("min x1^2 + x2^2  s.t.  x1 + x2 = 1")?;
    for step in QuadraticPenalty::default().minimize(&p, [0.0, 0.0])?.steps() {
        assert_near(step.numbers["condition"] / (1.0 + step.numbers["alpha"]), 1.0, 1e-8);
    }
    Ok(())
}

#[test]
fn penalty_inequalities() -> Result<()> {
    let run = QuadraticPenalty::default().minimize(&running_example(), [0.0, 0.0])?;
    assert_status(&run, Status::Converged);
    assert_near(run.x(), [1.0, 1.0], 1e-6);
    assert_near(run.lambda(), [2.0 / 3.0; 2], 1e-5);

    // Across x1 + x2 = 2 the gradient is continuous, and every entry of the Hessian jumps by α.
    let penalty = constrained::quadratic_penalty(&running_example(), 10.0)?;
    let (inside, outside) = ([0.0, 2.0 - 1e-9], [0.0, 2.0 + 1e-9]);
    assert_near(penalty.gradient(inside), penalty.gradient(outside), 1e-7);
    assert_eq!(penalty.hessian(outside) - penalty.hessian(inside), Matrix::from_elem((2, 2), 10.0));
    Ok(())
}

#[test]
fn augmented_lagrangian() -> Result<()> {
    let run = AugmentedLagrangian::default().minimize(&running_example(), [0.0, 0.0])?;
    assert_status(&run, Status::Converged);
    assert_near(last(&run).stacked(), [1.0, 1.0, 2.0 / 3.0, 2.0 / 3.0], 1e-7);
    assert!(run.numbers("alpha").iter().all(|&alpha| alpha == 10.0));

    // Here each step multiplies μ + 2 by 2/(α + 2).
    let fixed = AugmentedLagrangian::default().alpha(2.0).growth(1.0);
    for step in fixed.minimize(&problem("min x^2  s.t.  x = 1")?, [0.0])?.steps() {
        assert_near(&step.mu, -2.0 + 2.0 * 0.5f64.powi(step.k as i32), 1e-12);
    }
    Ok(())
}

#[test]
fn any_method_of_chapter_two_can_be_the_inner_one() -> Result<()> {
    let inner = Descent::new(Steepest, Armijo::default()).tolerance(1e-10);
    let run =
        AugmentedLagrangian::default().inner(inner).minimize(&running_example(), [0.0, 0.0])?;
    assert_status(&run, Status::Converged);
    assert_eq!(run.evaluations().hessians, 0);
    Ok(())
}

#[test]
fn closures_and_formulas_give_the_same_penalty_functions() -> Result<()> {
    let formulas = problem("min exp(x)*y  s.t.  x^2 <= y, x*y >= -1, sin(x) + y^2 = 1")?;
    let f = formulas.objective().clone();
    let closure = f.clone().with_gradient(move |x| f.gradient(x));
    let closures = formulas.clone().with_objective(&closure)?;
    let functions = |p: &Problem| -> Result<Vec<Function>> {
        Ok(vec![
            constrained::quadratic_penalty(p, 3.0)?,
            constrained::augmented_lagrangian(p, [1.0, 0.0], [-2.0], 3.0)?,
            constrained::merit_function(p, 3.0)?,
            constrained::exact_penalty(p, PenaltyNorm::L2, 3.0)?,
            constrained::exact_penalty(p, PenaltyNorm::LInf, 3.0)?,
        ])
    };
    let random = &mut fastrand::Rng::with_seed(2);
    for (formula, closure) in functions(&formulas)?.iter().zip(functions(&closures)?) {
        assert!(formula.formula().is_some() && closure.formula().is_none());
        for x in (0..30).map(|_| uniform(random, 2, 2.0)) {
            assert_near(formula.value(&x), closure.value(&x), 1e-11);
            assert_near(formula.gradient(&x), closure.gradient(&x), 1e-11);
            assert!((formula.hessian(&x) - closure.hessian(&x)).iter().all(|e| e.abs() < 1e-10));
        }
    }
    Ok(())
}

#[test]
fn penalty_functions_print_as_they_are_written() -> Result<()> {
    let p = problem("min x^2  s.t.  x <= 0, y = 1")?;
    let text = constrained::exact_penalty(&p, PenaltyNorm::L1, 2.0)?.to_string();
    assert_eq!(text, "x^2 + 2*(max(0, x) + abs(y - 1))");
    Ok(())
}
