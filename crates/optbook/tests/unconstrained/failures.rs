//! What every method does with awkward functions and wrong calls.

use crate::common::*;

fn each_run(f: &Function, start: impl AsVector, check: impl Fn(&Run) -> bool) {
    for method in global_methods() {
        let run = method.run(f, &start.as_vector()).unwrap();
        assert!(check(&run), "{f}\n{run}");
        assert_eq!(run.iterates().len(), run.iterations() + 1);
    }
}

#[test]
fn a_step_out_of_the_domain_is_shortened() -> Result<()> {
    let f = function("100x - log(x)")?;
    each_run(&f, 3.0, |run| run.converged() && (run.x()[0] - 0.01).abs() < 1e-9);
    assert_ends(&Newton::default().minimize(&f, 3.0)?, Status::Diverged, "left the domain");
    Ok(())
}

#[test]
fn no_minimum_is_claimed_where_there_is_none() -> Result<()> {
    for (text, start) in
        [("exp(x)", 0.0), ("1 + exp(x)", 0.0), ("x^3", 1.0), ("-log(x)", 1.0), ("1/x^2", 1.0)]
    {
        each_run(&function(text)?, start, |run| !run.converged());
    }
    for text in ["x^2 - y^2", "x^3 + y^2", "x^2 - y^4", "x^2*y", "1000000 + cos(x) + y^2"] {
        each_run(&function(text)?, [0.0, 0.0], |run| run.status() == Status::NotAMinimum);
    }
    let flat = Newton::default().minimize(&function("exp(x) + y^2")?, [0.0, 1.0])?;
    assert_ends(&flat, Status::NotAMinimum, "flattens out");
    let saddle = Function::trace(500, |x| sum(x[1..].iter().map(|x| x.powi(2))) - x[0].powi(2));
    assert_eq!(
        Lbfgs::default().minimize(&saddle, Vector::zeros(500))?.status(),
        Status::NotAMinimum
    );
    Ok(())
}

#[test]
fn a_leap_onto_a_plateau_is_no_success() -> Result<()> {
    let run =
        Descent::new(Steepest, Armijo::default()).minimize(&function("(exp(x) - 1)^2")?, 2.0)?;
    assert!(run.x()[0] < -50.0);
    assert_eq!(run.status(), Status::NotAMinimum);
    Ok(())
}

#[test]
fn flat_and_shallow_minima_are_not_denied() -> Result<()> {
    for text in [
        "x^4 + y^8",
        "(x + y)^2",
        "max(0, x)^2 + y^2",
        "x^3 - 0.000001x + y^2",
        "1e-12*(x^2 + y^2)",
    ] {
        let run = GlobalizedNewton::default().minimize(&function(text)?, [1.0, 0.5])?;
        assert!(run.converged(), "{text}: {run}");
    }
    Ok(())
}

#[test]
fn an_unbounded_function_is_reported() -> Result<()> {
    each_run(&function("-x^2 - y^2")?, [1.0, 2.0], |run| run.status() == Status::Unbounded);
    each_run(&function("-exp(x)")?, 0.0, |run| run.status() == Status::Unbounded);
    Ok(())
}

#[test]
fn rounding_in_the_values_does_not_keep_a_method_from_its_tolerance() -> Result<()> {
    for text in
        ["1000000 + exp(x) - 2x + 3y^2", "x^2 - 2x + 1 + 1 - cos(y)", "exp(x + y) + x^2 + 2y^2"]
    {
        each_run(&function(text)?, [0.3, 0.9], Run::converged);
    }
    Ok(())
}

#[test]
fn a_tolerance_below_rounding_ends_the_run_soon() -> Result<()> {
    let Convex { f, start, .. } = Convex::random(14, 7);
    let shifted = Function::trace(7, |x| f.of(x) + sum(x.iter().copied()));
    for mut method in global_methods() {
        method.options_mut().tolerance = 1e-30;
        let run = method.run(&shifted, &start)?;
        assert!(run.status() != Status::IterationLimit && run.residual() < 1e-12, "{run}");
    }
    Ok(())
}

#[test]
fn a_wrong_gradient_is_named() {
    let f = Function::from_fn(2, |x| 1.0 + x[0] * x[0] + x[1] * x[1]);
    let wrong: [fn(&Vector) -> Vector; 2] =
        [|x| -2.0 * x, |x| array![2.0 * x[0] + 1.0, 2.0 * x[1]]];
    for gradient in wrong {
        each_run(&f.clone().with_gradient(gradient), [1.0, 2.0], |run| {
            !run.converged() && run.reason().contains("gradient disagrees with finite differences")
        });
    }
    each_run(&f.clone().with_gradient(|x| 2.0 * x), [1.0, 2.0], Run::converged);
    each_run(&f, [1.0, 2.0], Run::converged);
}

#[test]
fn a_faulty_rule_ends_the_run_with_its_fault() -> Result<()> {
    let run = |method: Descent| method.minimize(&rosenbrock(), [0.0, 0.0]);
    let armijo = Armijo::default();
    let faults = [
        (Descent::new(|at: &Position| at.gradient(), armijo), "not a descent direction"),
        (Descent::new(|_: &Position| [1.0], armijo), "size 1"),
        (Descent::new(|_: &Position| [f64::NAN, 0.0], armijo), "not a finite vector"),
        (Descent::new(Steepest, |_: &mut Ray| -1.0), "t = -1"),
        (Descent::new(Steepest, |_: &mut Ray| None), "gave up"),
        (Descent::new(Steepest, armijo.beta(1.0 - 1e-12)), "gave up after 10000 trials"),
    ];
    for (method, words) in faults {
        assert_ends(&run(method)?, Status::Stalled, words);
    }
    Ok(())
}

#[test]
fn wrong_calls_are_errors() -> Result<()> {
    for method in global_methods() {
        assert!(matches!(method.run(&rosenbrock(), &array![1.0]), Err(Error::Dimension { .. })));
        for text in ["log(x)", "sqrt(x)"] {
            assert!(matches!(method.run(&function(text)?, &array![0.0]), Err(Error::Undefined(_))));
        }
    }
    let indefinite = array![[1.0, 2.0], [2.0, 1.0]];
    let wrong: [(Box<dyn Method<Input = Function>>, &str); 13] = [
        (Box::new(Descent::new(Steepest, Armijo::default().beta(1.0))), "0 < β < 1"),
        (Box::new(Descent::new(Steepest, WolfePowell::default().sigma(0.5))), "0 < σ < 0.5"),
        (Box::new(Descent::new(Steepest, StrongWolfePowell::default().rho(0.0))), "σ ≤ ρ < 1"),
        (Box::new(Descent::new(Steepest, ConstantStep(f64::NAN))), "above 0"),
        (
            Box::new(Descent::new(Preconditioned::new(&indefinite), ExactStep)),
            "not positive definite",
        ),
        (Box::new(GlobalizedNewton::default().p(2.0)), "p > 2"),
        (Box::new(GlobalizedNewton::default().sigma(0.6)), "0 < σ < 0.5"),
        (Box::new(InexactNewton::new(Forcing::Constant(1.0))), "0 ≤ η < 1"),
        (Box::new(Broyden::new(1.5)), "0 ≤ λ ≤ 1"),
        (Box::new(Bfgs::default().initial(&Matrix::eye(3))), "size 3"),
        (Box::new(Lbfgs::default().memory(0)), "m ≥ 1"),
        (Box::new(Accelerated::chambolle_dossal(0.1, 2.0)), "α ≥ 3"),
        (Box::new(Accelerated::strongly_convex(1.0, 2.0)), "0 < μ ≤ L"),
    ];
    for (method, words) in wrong {
        let message = method.run(&rosenbrock(), &array![0.0, 0.0]).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    for flow in [Flow::accelerated(3.0).start_time(0.0), Flow::gradient().samples(usize::MAX)] {
        assert!(matches!(
            flow.follow(&rosenbrock(), [0.0, 0.0], 1.0),
            Err(Error::Parameter { .. })
        ));
    }
    Ok(())
}
