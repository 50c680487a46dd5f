//! Lesson 2.2: step-size rules.

use crate::common::*;

#[test]
fn exact_step() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    for n in 2..12 {
        let a = random_definite(&mut random, n, 0.01, 100.0);
        let (b, x) = (random_vector(&mut random, n), random_vector(&mut random, n));
        let (f, d) = (Function::quadratic(&a, -&b)?, &b - a.dot(&x));
        let t = d.dot(&d) / d.dot(&a.dot(&d));
        assert_close(ExactStep.search(&f, &x, &d)?.step().unwrap(), t, 1e-13 * t);
        assert_close(NumericalExactStep.search(&f, &x, &d)?.step().unwrap(), t, 1e-9 * t);
    }
    let step = |text| ExactStep.search(&function(text).unwrap(), 0.0, 1.0).unwrap().step().unwrap();
    assert_close(step("exp(x) - 20x"), 20_f64.ln(), 1e-9);
    assert_close(step("abs(x - 0.3)"), 0.3, 1e-12);
    Ok(())
}

#[test]
fn armijo() -> Result<()> {
    // φ(t) = (1 − 6t)² is below 1 − 3.6t up to t = 7/30.
    let search = Armijo::default().sigma(0.3).search(&function("x^2")?, 1.0, -6.0)?;
    assert_eq!((tried(&search), search.step()), (vec![1.0, 0.5, 0.25, 0.125], Some(0.125)));
    let [(low, high)] = search.acceptable_set(1.0)[..] else { panic!("one interval") };
    assert_close([low, high], [0.0, 7.0 / 30.0], 1e-9);
    Ok(())
}

#[test]
fn armijo_not_efficient() -> Result<()> {
    let halving = |at: &Position| 0.5_f64.powi(at.k() as i32);
    let run =
        Descent::new(halving, Armijo::default().sigma(0.5)).minimize(&function("x^2/2")?, -3.0)?;
    assert_eq!(scalars(&run)[..4], [-3.0, -2.0, -1.5, -1.25]);
    assert!(run.step_sizes().iter().all(|&t| t == 1.0));
    assert_close(run.x(), -1.0, 1e-14);
    assert_ends(&run, Status::Stalled, "too short");
    let quotient = 1.0 / (1024.0 + 2.0);
    assert_close(run.numbers("efficiency")[10], quotient - quotient * quotient / 2.0, 1e-15);
    Ok(())
}

#[test]
fn wolfe_powell() -> Result<()> {
    // φ(t) = (t − 5)² meets the conditions for 5(1 − ρ) ≤ t ≤ 10(1 − σ).
    let rule = WolfePowell::default().sigma(0.25).rho(0.3).first_trial(0.4);
    let search = rule.search(&function("x^2")?, -5.0, 1.0)?;
    assert_eq!(tried(&search), [0.4, 0.8, 1.6, 3.2, 6.4]);
    let [(low, high)] = search.acceptable_set(10.0)[..] else { panic!("one interval") };
    assert_close([low, high], [3.5, 7.5], 1e-8);

    // Behind a wall at 5, phase B bisects [0, 8]: 4 is too short, 6 too long, and 5 too short.
    let wall = function("-x + 10*max(0, x - 5)^2")?;
    let search = WolfePowell::default().search(&wall, 0.0, 1.0)?;
    assert_eq!(tried(&search), [1.0, 2.0, 4.0, 8.0, 4.0, 6.0, 5.0, 5.5]);
    Ok(())
}

#[test]
fn strong_wolfe_powell() -> Result<()> {
    let search =
        StrongWolfePowell::default().sigma(0.25).rho(0.3).search(&function("x^2")?, -5.0, 1.0)?;
    let [(low, high)] = search.acceptable_set(10.0)[..] else { panic!("one interval") };
    assert_close([low, high], [3.5, 6.5], 1e-8);
    assert!((low..high).contains(&search.step().unwrap()));
    Ok(())
}

#[test]
fn every_rule_meets_its_conditions_on_wavy_rays() -> Result<()> {
    let (f, mut random) = (function("x^2/10 + sin(3x) + cos(7x)/2")?, fastrand::Rng::with_seed(2));
    for _ in 0..500 {
        let x = 20.0 * random.f64() - 10.0;
        let (value, slope) = (f.value(x), f.gradient(x)[0]);
        let d = -slope * 10_f64.powf(8.0 * random.f64() - 4.0);
        let sigma = 0.45 * random.f64();
        let rho = sigma + 0.01 + 0.5 * random.f64();
        let searches = [
            Armijo::default().sigma(sigma).search(&f, x, d)?,
            WolfePowell::default().sigma(sigma).rho(rho).search(&f, x, d)?,
            StrongWolfePowell::default().sigma(sigma).rho(rho).search(&f, x, d)?,
        ];
        for (demands, search) in searches.iter().enumerate() {
            let t = search.step().unwrap_or_else(|| panic!("{search}"));
            let share = f.gradient(x + t * d)[0] / slope;
            assert!(f.value(x + t * d) <= value + sigma * t * slope * d);
            assert!((demands < 1 || share <= rho) && (demands < 2 || share >= -rho));
        }
    }
    Ok(())
}

#[test]
fn wolfe_needs_a_lower_bound() -> Result<()> {
    let f = function("-x")?;
    assert_eq!(Armijo::default().search(&f, 0.0, 1.0)?.step(), Some(1.0));
    let search = WolfePowell::default().search(&f, 0.0, 1.0)?;
    assert!(search.step().is_none() && search.acceptable_set(100.0).is_empty());
    let run = Descent::new(Steepest, WolfePowell::default()).minimize(&f, 0.0)?;
    assert_ends(&run, Status::Unbounded, "no lower bound");
    Ok(())
}
