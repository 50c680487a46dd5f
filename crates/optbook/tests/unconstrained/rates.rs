//! Lesson 2.6: rates of convergence, and operator norms.

use crate::common::*;

fn rate(count: i32, term: impl Fn(f64) -> f64) -> Rate {
    Rate::of((1..=count).map(f64::from).map(term).collect::<Vec<_>>())
}

#[test]
fn convergence_rates() {
    for count in [10, 30, 1000] {
        assert_close(rate(count, |k| 1.0 / k).power.unwrap(), 1.0, 1e-9);
        assert_close(rate(count, |k| 5.0 / (k * k)).power.unwrap(), 2.0, 1e-9);
        for q in [0.1, 0.5, 0.999_f64] {
            assert_close(rate(count, |k| 7.0 * q.powf(k)).factor.unwrap(), q, 1e-9);
        }
        let factorial = rate(count, |k| (1..=k as i32).map(|i| 1.0 / f64::from(i)).product());
        assert_eq!(factorial.kind, Convergence::Superlinear);
        for p in [1.618, 2.0, 3.0_f64] {
            assert_close(rate(count, |k| 0.9_f64.powf(p.powf(k))).order.unwrap(), p, 1e-6);
        }
    }
    assert_eq!(rate(20, |k| 0.5_f64.powf(k)).to_string(), "linear, with factor 0.5");
    assert_eq!(rate(6, |k| 0.5_f64.powf(k.exp2())).to_string(), "quadratic (order 2.00)");
}

#[test]
fn rounding_noise_does_not_change_a_rate() {
    let mut random = fastrand::Rng::with_seed(5);
    for floor in [1e-16, 1e-13, 1e-10] {
        for _ in 0..50 {
            let noise: Vec<f64> = (0..=100).map(|_| floor * (0.2 + random.f64())).collect();
            let linear = rate(100, |k| 0.5_f64.powf(k) + noise[k as usize]);
            assert_close(linear.factor.unwrap(), 0.5, 0.01);
            for count in [7, 8, 12, 100] {
                let quadratic = rate(count, |k| 0.8_f64.powf(k.exp2()) + noise[k as usize]);
                assert_close(quadratic.order.unwrap_or(0.0), 2.0, 0.2);
            }
        }
    }
}

#[test]
fn no_rate_is_claimed_without_evidence() {
    for terms in
        [&[][..], &[0.0; 9], &[1.0, 0.0], &[1.0, 0.1, 1e-3], &[1.0, 0.5, 0.33, 0.25, 1e-17]]
    {
        assert_eq!(Rate::of(terms).kind, Convergence::TooShort, "{terms:?}");
    }
    let endless: [fn(f64) -> f64; 5] =
        [|_| 1.0, |k| k, |k| 1.0 + k % 2.0, |k| 0.5 + 0.8_f64.powf(k), |_| f64::NAN];
    for term in endless {
        assert_eq!(rate(41, term).kind, Convergence::NotConverging);
    }
}

#[test]
fn quadratic_bound_without_convergence() {
    let terms: Vec<f64> = (0..8).map(|k| f64::from(1 << k).exp2()).collect();
    assert!(terms.windows(2).all(|x| x[1] <= x[0] * x[0]));
    assert_eq!(Rate::of(terms).kind, Convergence::NotConverging);
}

#[test]
fn matrix_norms() -> Result<()> {
    let norms = [Norm::One, Norm::Two, Norm::Infinity];
    let a = array![[1.0, -2.0], [3.0, 4.0]];
    assert_close(norms.map(|norm| norm.of_matrix(&a)), [6.0, 5.116673, 7.0], 1e-6);
    assert_eq!(Norm::One.banach(&a)?.bound, None);
    let tight = Norm::Two.banach(&(0.5 * Matrix::eye(2)))?;
    assert_close([tight.bound.unwrap(), tight.inverse_norm], [2.0, 2.0], 1e-14);

    let mut random = fastrand::Rng::with_seed(6);
    for (n, norm) in (1..8).flat_map(|n| norms.map(|norm| (n, norm))) {
        let (a, x) = (random_matrix(&mut random, n), random_vector(&mut random, n));
        assert_close(norm.of_vector(norm.maximizer(&a).unwrap()), 1.0, 1e-14);
        assert!(norm.of_vector(a.dot(&x)) <= norm.of_matrix(&a) * norm.of_vector(&x) + 1e-14);
        let banach = norm.banach(&(0.9 / norm.of_matrix(&a) * &a))?;
        assert_close(banach.bound.unwrap(), 10.0, 1e-12);
        assert!(banach.inverse_norm <= 10.0 + 1e-12);
    }
    Ok(())
}
