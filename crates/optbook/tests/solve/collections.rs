//! Whole collections of problems, judged by a measure that is independent of the solver.

use optbook::prelude::*;

use crate::support::{self, Case, Measure, close};

fn further() -> Vec<Case> {
    support::cases(include_str!("../data/further.jsonl"))
}

/// Solves a case, and fails on a false success or on a false verdict on the problem.
fn honest(case: &Case) -> Measure {
    let problem = case.problem();
    let run = solve(&problem, &case.start).unwrap_or_else(|error| panic!("{}: {error}", case.name));
    let measure = Measure::at(&problem, &run.x());
    assert!(!run.converged() || measure.is_kkt_point(), "{}: {measure:?}\n{run}", case.name);
    assert!(measure.is_feasible() && run.status() != Status::Unbounded, "{}: {run}", case.name);
    measure
}

/// The names of the cases that end at a listed local minimum rather than at the best.
fn only_local(cases: &[Case]) -> Vec<&str> {
    let misses = cases.iter().filter(|case| {
        let f = honest(case).f;
        assert!(case.is_best_or_local(f), "{}: f = {f}", case.name);
        !case.is_best(f)
    });
    misses.map(|case| case.name.as_str()).collect()
}

/// Whether the run ends with an honest status and, if it has settled, at the least value.
fn is_right(case: &Case, run: &Run) -> bool {
    let status = run.status().name().to_owned();
    let has_settled = matches!(run.status(), Status::Converged | Status::Stalled);
    let measure = Measure::at(&case.problem(), &run.x());
    let is_least = |best| measure.is_feasible() && close(measure.f, best);
    (status == case.status || case.also.contains(&status))
        && (!has_settled || case.best.is_none_or(is_least))
}

fn assert_right_answers(cases: &[Case]) {
    let complaint = |case: &Case| match solve(&case.problem(), &case.start) {
        Ok(run) => (!is_right(case, &run))
            .then(|| format!("{}: f = {} at {}: {}", case.name, run.f(), run.x(), run.reason())),
        Err(error) => (case.status != "error").then(|| format!("{}: {error}", case.name)),
    };
    let complaints: Vec<String> = cases.iter().filter_map(complaint).collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn the_measure_tells_a_kkt_point_from_others() {
    let p = problem("min x1 + x2  s.t.  x1 >= 0, x2 >= 0").unwrap();
    assert!(Measure::at(&p, &array![0.0, 0.0]).is_kkt_point());
    assert!(close(Measure::at(&p, &array![0.0, 1.0]).kkt, 1.0));
    assert!(!Measure::at(&p, &array![-1.0, 0.0]).is_feasible());
}

#[test]
fn at_least_90_standard_problems_are_solved_and_the_rest_locally() {
    let cases = support::standard();
    let misses = only_local(&cases);
    assert!(cases.len() - misses.len() >= 90, "{misses:?}");
}

#[test]
fn further_problems_end_at_known_minima() {
    let cases = further();
    let misses = only_local(&cases);
    assert!(10 * misses.len() <= cases.len(), "{misses:?}");
}

#[test]
fn hard_problems_get_the_right_answer() {
    assert_right_answers(&support::hard());
}

#[test]
fn awkward_problems_get_the_right_answer() {
    assert_right_answers(&support::cases(include_str!("../data/awkward.jsonl")));
}

#[test]
fn deceptive_problems_get_the_right_answer() {
    assert_right_answers(&support::cases(include_str!("../data/deceptive.jsonl")));
}

#[test]
fn other_starts_and_other_wordings_bring_no_false_verdict() {
    let mut random = fastrand::Rng::with_seed(1);
    let cases = support::standard().into_iter().chain(further()).filter(|case| case.set == "hs");
    let (mut runs, mut known) = (0, 0);
    for case in cases {
        let mut moved = case.clone();
        moved.start.iter_mut().for_each(|x| *x += (0.2 * *x + 0.02) * (random.f64() - 0.5));
        let mut doubled = case.clone();
        doubled.constraints.extend_from_within(..);
        random.shuffle(&mut doubled.constraints);
        let scaled = |by| Case { minimize: format!("{by}*({})", case.minimize), ..case.clone() };
        for (variant, by) in
            [(moved, 1.0), (doubled, 1.0), (scaled(1e-6), 1e-6), (scaled(1e6), 1e6)]
        {
            runs += 1;
            known += usize::from(case.is_best_or_local(honest(&variant).f / by));
        }
    }
    // The rest end at local minima that the collections do not list.
    assert!(100 * known >= 97 * runs, "{known} of {runs}");
}
