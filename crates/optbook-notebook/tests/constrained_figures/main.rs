//! Chapter III's figures, each as a lesson's cell would make it. Set `OPTBOOK_GALLERY` to a folder
//! to save them there.

use optbook::Result;
use optbook_notebook::prelude::*;

const NONE: [f64; 0] = [];

fn running_example() -> Result<Problem> {
    problem("min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 - x2 <= 0, x1 + x2 - 2 <= 0")
}

/// Checks that a figure can be shown, says what it should, and fits a notebook.
#[track_caller]
fn check(name: &str, figure: Figure, says: &str) -> Result<()> {
    let json = figure.to_json()?.to_string();
    if let Some(folder) = std::env::var_os("OPTBOOK_GALLERY") {
        figure.save(std::path::Path::new(&folder).join(format!("{name}.json")))?;
    }
    assert!(json.contains(says), "{name} does not say {says}");
    assert!(json.len() < 200_000, "{name} takes {} bytes", json.len());
    Ok(())
}

#[test]
fn penalty_method() -> Result<()> {
    let (line, p) = (problem("min x^2  s.t.  x = 1")?, running_example()?);
    let three = QuadraticPenalty::default().alphas([1, 10, 20]).minimize(&line, [0.0])?;
    check("1 penalty-path", plot::penalty_path(&line, &three), "is least at 0.833333")?;
    let run = QuadraticPenalty::default().alpha(0.1).minimize(&p, [0.0, 0.0])?;
    check("1 penalty-monotonicity", plot::penalty_progress(&run), "Infeasibility")?;
    check("1 penalty-multipliers", plot::penalty_multipliers(&run), "λ₂")?;
    check("1 penalty-inequalities", plot::penalty_path(&p, &run), "α = 100")?;
    let penalty = constrained::quadratic_penalty(&p, 10.0)?;
    check("1 penalty-slice", plot::penalty_slice(&penalty, [0.0, 1.0], [0.0, 3.0]), "Curvature")?;
    let bounded = AugmentedLagrangian::default().minimize(&p, [0.0, 0.0])?;
    check("1 augmented-lagrangian", plot::violation_by_weight([&run, &bounded]), "Lagrangian")
}

#[test]
fn exact_penalties() -> Result<()> {
    let (line, p) = (problem("min x^2  s.t.  x = 1")?, running_example()?);
    let figure = plot::exact_penalty(&line, PenaltyNorm::L1, [0.5, 1.0, 2.0, 4.0], [0.0]);
    check("2 exact-penalty-threshold", figure, "is least at 0.25")?;
    let figure = plot::exact_penalty(&p, PenaltyNorm::LInf, [0.2, 0.5, 1.0, 2.0], [0.0, 0.0]);
    check("2 exact-penalty-plane", figure, "is least at (1, 1)")?;
    check("2 exact-penalty-norms", plot::penalty_thresholds(&p, 0..2, [0.0, 0.0]), "ℓ∞")
}

#[test]
fn quadratic_programming() -> Result<()> {
    let projector = Projector::new(&array![[1.0, -1.0]])?;
    check("3 projection-operator", plot::projection(&projector, [4.0, 1.0]), "Pv")?;
    let p = problem("min x1^2 + 2x2^2 + 6x3^2  s.t.  x1 + x2 + x3 = 10")?;
    let run = ProjectedCg::default().minimize(&p, [0.0, 10.0, 0.0])?;
    check("3 projected-cg", plot::in_subspace(&p, &run), "Ax = b")?;
    let p = problem(
        "min (x1 - 1)^2 + (x2 - 2.5)^2
         s.t.  -x1 + 2x2 <= 2, x1 + 2x2 <= 6, x1 - 2x2 <= 2, x1 >= 0, x2 >= 0",
    )?;
    let run = ActiveSet::default().minimize(&p, [2.0, 0.0])?;
    let figure = plot::active_set(&p, &run).window(-0.5..4.5, -0.5..3.0);
    check("3 active-set", figure, "drop g₅, move, add g₁")?;
    assert!(display::multiplier_steps(&run).to_string().contains("{g₃, g₅}"));
    Ok(())
}

#[test]
fn feasible_directions() -> Result<()> {
    let p = running_example()?;
    let lp = FeasibleDirections::default().delta(0.5).direction(&p, [-0.5, 0.5])?;
    check("4 feasible-direction-lp", plot::feasible_direction(&p, &lp), "∇g₁")?;
    let run = FeasibleDirections::default().minimize(&p, [-1.0, 2.0])?;
    check("4 feasible-directions", plot::feasible_directions(&p, &run), "halve δ")?;
    check("4 delta-rule", plot::delta_rule(&run), "δₖ")
}

#[test]
fn methods_over_sets() -> Result<()> {
    let triangle = Set::polytope(&array![[0.0, -1.0], [1.0, 1.0], [-1.0, 1.0]], [0, 1, 1])?;
    let f = function("x^2 + (y + 0.5)^2")?;
    let slow = ConditionalGradient::default().max_iterations(100).over(&triangle);
    let run = slow.minimize(&f, [0.1, 0.9])?;
    check("5 conditional-gradient", plot::over_set(&f, &triangle, &run), "linear model")?;
    let (f, disk) = (function("exp(x) + exp(2y) + x^2 + y^2")?, Set::ball([1.5, 1.5], 1.5)?);
    let run = ConstrainedNewton::default().over(&disk).minimize(&f, [2.5, 2.5])?;
    check("5 constrained-newton", plot::over_set(&f, &disk, &run), "quadratic model")?;
    let quadrant = Set::bounds([0.0, 0.0], [f64::INFINITY; 2])?;
    let sets = plot::panels([quadrant, disk, Set::simplex(2)?].iter().map(plot::convex_set));
    check("5 sets", sets, "The unit simplex")
}

#[test]
fn newton_and_sqp() -> Result<()> {
    let (p, solution) = (running_example()?, KktPoint::new([1, 1], [2.0 / 3.0; 2], NONE));
    let both = plot::ncp(Ncp::Min).beside(plot::ncp(Ncp::FischerBurmeister));
    check("6 ncp-functions", both, "kinks")?;
    let newton = NcpNewton::default().lambda([1, 2]).minimize(&p, [1.5, 0.5])?;
    check("6 ncp-newton", plot::complementarity(&p, Ncp::FischerBurmeister, &newton), "λ₂")?;
    let run = LocalSqp::default().lambda([0, 0]).minimize(&p, [-1.0, 3.0])?;
    check("7 errors", plot::kkt_errors([&newton, &run], &solution), "local SQP")?;
    check("7 local-sqp", plot::subproblems(&p, &run), "linearized")?;
    let circle = problem("min x1 + x2  s.t.  x1^2 + x2^2 = 2")?;
    let run = LocalSqp::default().mu([1.0]).minimize(&circle, [-2.0, 0.5])?;
    check("7 circle", plot::subproblems(&circle, &run), "linearized h")?;
    let indefinite = problem("min -x^2 + x^4/20  s.t.  -1 <= x <= 2")?;
    let run = LocalSqp::default().lambda([0, 3]).minimize(&indefinite, [0.5])?;
    check("7 indefinite", plot::subproblems(&indefinite, &run), "nearest of 3 KKT points")
}

#[test]
fn displays() -> Result<()> {
    let p = problem("min x1^2 + x2^2 + 2x1 + 2x2  s.t.  2x1 + x2 <= 2, x1 - x2 = 1")?;
    let run = ActiveSet::default().minimize(&p, [1.0, 0.0])?;
    let lp = FeasibleDirections::default().direction(&p, [1.0, 0.0])?;
    let (projector, steps) =
        (Projector::new(&array![[1.0, -1.0]])?, display::multiplier_steps(&run));
    let all = (steps, lp, projector, constrained::kkt_points(&p)?, Ncp::FischerBurmeister).bundle();
    for says in ["drop g₁, move", "the δ-active set is {g1}", "(0.5, -0.5)", "x = (-0.5, -1.5)"]
    {
        assert!(all.text().contains(says), "{} does not say {says}", all.text());
    }
    if let Some(folder) = std::env::var_os("OPTBOOK_GALLERY") {
        let json = serde_json::to_string(all.formats()).unwrap();
        std::fs::write(std::path::Path::new(&folder).join("8 displays.json"), json).unwrap();
    }
    Ok(())
}

#[test]
fn a_figure_refuses_what_it_cannot_draw() -> Result<()> {
    let (p, other) = (running_example()?, problem("min x^2 + y^2 + z^2  s.t.  x = 1")?);
    let sqp = LocalSqp::default().minimize(&p, [2.0, 2.0])?;
    let unrecorded =
        QuadraticPenalty::default().recording(Recording::Numbers).minimize(&p, [0, 0])?;
    let in_space = ActiveSet::default().minimize(&other, [0, 0, 0])?;
    for figure in [
        plot::penalty_path(&p, &sqp),
        plot::penalty_path(&p, &unrecorded),
        plot::penalty_multipliers(&sqp),
        plot::exact_penalty(&p, PenaltyNorm::L1, [-1.0], [0, 0]),
        plot::penalty_thresholds(&p, 0..2, [0.0]),
        plot::active_set(&other, &in_space),
        plot::active_set(&p, &sqp),
        plot::in_subspace(&p, &in_space),
        plot::subproblems(&other, &sqp),
        plot::kkt_errors(&sqp, &KktPoint::new([1, 1], NONE, NONE)),
        plot::convex_set(&Set::simplex(3)?),
        plot::projection(&Projector::new(&Matrix::eye(2))?, [1, 1]),
    ] {
        assert!(figure.to_json().is_err());
    }
    Ok(())
}
