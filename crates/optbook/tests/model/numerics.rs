use fastrand::Rng;
use optbook::numerics::{
    Cholesky, LinearProgram, LpOutcome, Lu, PivotedQr, Svd, SymmetricEigen, format, mat_mul,
    mat_vec,
};
use optbook::prelude::*;

use crate::random::{self, largest_entry};

#[test]
fn factorizations_reproduce_their_matrices() {
    let mut rng = Rng::with_seed(5);
    for n in [0, 1, 2, 5, 40] {
        let (a, x) = (random::matrix(&mut rng, n, n), random::vector(&mut rng, n));
        let definite = mat_mul(&a.t().to_owned(), &a) + Matrix::eye(n);
        assert!(norm(Lu::new(&a).unwrap().solve(&mat_vec(&a, &x)) - &x) < 1e-10);
        let cholesky = Cholesky::new(&definite).unwrap();
        assert!(norm(cholesky.solve(&definite.dot(&x)) - &x) < 1e-10);
        assert!(largest_entry(&(cholesky.lower().dot(&cholesky.lower().t()) - &definite)) < 1e-12);
        let eigen = SymmetricEigen::new(&definite).unwrap();
        assert!(
            largest_entry(&(definite.dot(&eigen.vectors) - &eigen.vectors * &eigen.values)) < 1e-11
        );
        assert!(eigen.values.to_vec().is_sorted());
    }
}

#[test]
fn rank_and_null_space_are_found_for_every_shape() {
    let mut rng = Rng::with_seed(6);
    for (m, n, rank) in [(5, 3, 2), (3, 5, 2), (4, 4, 4), (0, 3, 0), (3, 0, 0), (2, 2, 0)] {
        let a = random::matrix(&mut rng, m, rank).dot(&random::matrix(&mut rng, rank, n));
        let (svd, qr) = (Svd::new(&a).unwrap(), PivotedQr::new(&a).unwrap());
        assert_eq!((svd.rank(1e-12), qr.rank(1e-12)), (rank, rank));
        let null = svd.null_space(1e-12);
        assert_eq!(null.dim(), (n, n - rank));
        assert!(largest_entry(&a.dot(&null)) < 1e-14);
        assert!(largest_entry(&(qr.q.dot(&qr.r) - a.select(ndarray::Axis(1), &qr.order))) < 1e-14);

        let b = random::vector(&mut rng, m);
        let x = svd.least_squares(&b, 1e-12);
        assert!(norm(a.t().dot(&(a.dot(&x) - b))) < 1e-12 && norm(null.t().dot(&x)) < 1e-12);
    }
}

#[test]
fn exactly_dependent_columns_factor_cleanly() {
    for a in
        [array![[1.0, 0.0], [0.0, 0.0]], array![[1.0, 1.0, 0.0], [1.0, 1.0, 0.0], [0.0, 0.0, 0.0]]]
    {
        let qr = PivotedQr::new(&a).unwrap();
        assert_eq!(qr.rank(1e-12), 1);
        assert!(largest_entry(&(qr.q.dot(&qr.r) - a.select(ndarray::Axis(1), &qr.order))) < 1e-15);
        assert!(largest_entry(&(qr.q.dot(&qr.q.t()) - Matrix::eye(a.nrows()))) < 1e-15);
    }
}

#[test]
fn singularity_does_not_depend_on_units() {
    assert!(Lu::new(&array![[1e-200, 0.0], [0.0, 1e200]]).is_some());
    assert!(Lu::new(&array![[0.1, 0.3], [0.2, 0.6]]).is_none());
    assert!(Lu::new(&array![[0.0]]).is_none() && Lu::new(&array![[f64::NAN]]).is_none());
    assert!(Cholesky::new(&array![[1.0, 2.0], [2.0, 1.0]]).is_none());
}

#[test]
fn norms_neither_overflow_nor_hide_a_nan() {
    for scale in [1e-200, 1.0, 1e200] {
        assert!((norm([3.0 * scale, -4.0 * scale]) / scale - 5.0).abs() < 1e-15);
    }
    assert!(norm([1.0, f64::NAN]).is_nan() && norm_inf([f64::NAN, f64::INFINITY]).is_nan());
}

#[test]
fn linear_programs_end_in_all_three_ways() {
    let mut lp = LinearProgram::minimize([1, 1]);
    assert_eq!(lp.at_least([1, 0], 2.0).solve().unwrap(), LpOutcome::Unbounded);
    let optimal = LpOutcome::Optimal { x: array![2.0, -2.0], value: 0.0 };
    assert_eq!(lp.at_least([0.0, 0.25], -0.5).solve().unwrap(), optimal);
    assert_eq!(lp.at_most([1e-12, 1e-12], -1e-12).solve().unwrap(), LpOutcome::Infeasible);
}

#[test]
fn numbers_print_briefly() {
    let cases = [(-0.0, "0"), (2.0 / 3.0, "0.666667"), (3.1e-9, "3.1e-9"), (-f64::INFINITY, "-∞")];
    for (value, text) in cases {
        assert_eq!(format::number(value), text);
    }
}
