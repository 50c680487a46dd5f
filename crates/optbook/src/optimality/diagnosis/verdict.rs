//! From the first-order picture at a point to the findings, and from those to the verdict.

use ndarray::s;

use super::local::Local;
use super::second_order::{self, Curvatures};
use super::stationarity::{Solutions, Stationarity};
use super::{Activity, MultiplierSet, Multipliers, Report, Tolerances, Verdict};
use super::{descent, global, qualifications};
use crate::Vector;
use crate::numerics::format;
use crate::optimality::Finding;
use crate::optimality::linear::tidy_direction;

/// The diagnosis of exactly this point. `convex` is the finding on the whole problem.
pub fn diagnose(local: &Local, convex: &Finding) -> Report {
    let mut report = blank_report(local, convex);
    if !local.is_feasible() {
        let reason = report.feasible.reason.clone();
        return report.decided(Verdict::Infeasible, reason);
    }
    report.slater = qualifications::slater(local);
    let report = match &local.stationarity {
        Some(found) => at_smooth_point(local, found, report),
        None => at_kink(local, report),
    };
    let report = if report.verdict == Verdict::Undecided
        && descent::rises_on_both_sides(local)
        && global::slope_turns(local, None)
    {
        let reason = "On each side of the point, the first nonzero term of a power series shows \
                      that f rises or that a constraint is violated.";
        report.decided(Verdict::StrictLocalMinimum, reason)
    } else {
        report
    };
    let report = if report.verdict == Verdict::StrictLocalMinimum && convex.holds() && convex.proved
    {
        let reason =
            format!("{} The problem is convex, so a local minimum is global.", report.reason);
        report.decided(Verdict::GlobalMinimum, reason)
    } else {
        report
    };
    let mut functions = local.problem.constraints().chain([local.f.function]);
    if functions.any(|function| function.formula().is_none()) {
        report.into_evidence()
    } else {
        report
    }
}

impl Report {
    fn decided(self, verdict: Verdict, reason: impl Into<String>) -> Self {
        Self { verdict, reason: reason.into(), ..self }
    }

    fn refuted(self, direction: Option<Vector>, reason: impl Into<String>) -> Self {
        Self { direction, ..self.decided(Verdict::NotAMinimum, reason) }
    }

    /// Every theorem asks for smoothness, which a closure's values cannot show.
    fn into_evidence(mut self) -> Self {
        let (necessary, sufficient) =
            (&mut self.second_order_necessary, &mut self.second_order_sufficient);
        for finding in
            [&mut self.licq, &mut self.mfcq, &mut self.abadie, &mut self.kkt, necessary, sufficient]
        {
            if finding.proved {
                *finding = finding.clone().sampled();
            }
        }
        let reason = format!(
            "A closure has no formula that could show it to be smooth, or bound its errors: write it \
             with `function` or `Function::trace` to get a proof. If it is smooth, the numbers \
             suggest that the point is {}.",
            self.verdict
        );
        self.decided(Verdict::Undecided, reason)
    }
}

/// The values at the point, with every question still open.
fn blank_report(local: &Local, convex: &Finding) -> Report {
    let (problem, x, m) = (local.problem, &local.x, local.problem.inequalities().len());
    let mut values = Vector::from_iter(problem.constraints().map(|c| c.value(x)));
    let mut activity = vec![Activity::Inactive; m];
    local.binding.iter().for_each(|jet| values[jet.index] = 0.0);
    local.inequalities().iter().for_each(|jet| activity[jet.index] = Activity::Active);
    local.violated.iter().filter(|&&i| i < m).for_each(|&i| activity[i] = Activity::Violated);
    let feasible = match local.violated.first() {
        None => Finding::yes("Every constraint is met."),
        Some(&i) => Finding::no(format!(
            "The constraint {} is violated: {} = {}.",
            if i < m { problem.inequality_text(i) } else { problem.equality_text(i - m) },
            local.name(i),
            format::number(values[i])
        )),
    };
    let open = Finding::unknown(match &local.stationarity {
        _ if feasible.fails() => "The point is infeasible.",
        None => "A function has a kink or the edge of its domain here, so gradients do not apply.",
        Some(_) => "The point has no multipliers.",
    });
    Report {
        verdict: Verdict::Undecided,
        reason: String::new(),
        direction: None,
        given: x.clone(),
        point: x.clone(),
        tolerances: Tolerances::default(),
        near_miss: None,
        maximizes: problem.is_maximization(),
        f: problem.f(x),
        g: values.slice(s![..m]).to_owned(),
        h: values.slice(s![m..]).to_owned(),
        gradient: local.f.gradient.clone(),
        activity,
        licq: open.clone(),
        mfcq: open.clone(),
        slater: open.clone(),
        abadie: open.clone(),
        kkt: if feasible.fails() { Finding::no("The point is infeasible.") } else { open.clone() },
        feasible,
        multipliers: None,
        strict_complementarity: open.clone(),
        second_order_necessary: open.clone(),
        second_order_sufficient: open,
        convex: convex.clone(),
        linearized_cone: None,
        critical_cone: None,
        lagrangian_hessian: None,
    }
}

const BY_INSPECTION: &str =
    "Each part of the formula of f is as low here as it can be anywhere within the bounds.";

fn at_kink(local: &Local, report: Report) -> Report {
    let subgradients = global::by_subgradients(local);
    if let Some((d, reason)) =
        descent::falling_ray(local, subgradients.directions.into_iter().rev().collect())
    {
        report.refuted(Some(d), reason)
    } else if global::by_inspection(local) {
        report.decided(Verdict::GlobalMinimum, BY_INSPECTION)
    } else if subgradients.optimal {
        let reason = "The functions are convex, and the KKT conditions hold with subgradients.";
        report.decided(Verdict::GlobalMinimum, reason)
    } else {
        let reason = "A function is not smooth here, so the theorems do not apply, and no feasible \
                      ray was found along which f falls.";
        report.decided(Verdict::Undecided, reason)
    }
}

fn at_smooth_point(local: &Local, found: &Stationarity, mut report: Report) -> Report {
    report.linearized_cone = Some(local.cone(|_| false));
    report.licq = qualifications::licq(local);
    report.mfcq = qualifications::mfcq(local, &report.licq);
    let regular = report.mfcq.holds() || qualifications::is_regular(local);
    let stronger =
        [("LICQ", &report.licq), ("MFCQ", &report.mfcq), ("Slater's condition", &report.slater)];
    report.abadie = qualifications::abadie(local, stronger, regular);
    if found.solved {
        at_kkt_point(local, found, regular, report)
    } else {
        without_multipliers(local, found, report)
    }
}

fn without_multipliers(local: &Local, found: &Stationarity, mut report: Report) -> Report {
    let d = tidy_direction(&-&found.residual);
    let (shown, slope) = (format::point(&d), format::number(local.f.gradient.dot(&d)));
    report.kkt = match local.binding.len() {
        _ if d.iter().all(|entry| *entry == 0.0) => {
            Finding::unknown("Only multipliers so large that rounding decides would fit.")
        }
        0 => {
            Finding::no(format!("∇f ≠ 0: d = {shown} has ∇fᵀd = {slope}.")).with_witness(d.clone())
        }
        _ => {
            Finding::no(format!("d = {shown} lies in the linearized cone and has ∇fᵀd = {slope}."))
                .with_witness(d.clone())
        }
    };
    if report.kkt.fails() && found.refuted && report.abadie.holds() && report.abadie.proved {
        let reason = if local.binding.is_empty() {
            format!(
                "The gradient is not zero, and f falls along {shown} (Lecture notes, Theorem 1.8)."
            )
        } else {
            "Abadie's condition holds, so a local minimum would have multipliers (Lecture notes, \
             Theorem 2.2), and there are none."
                .to_owned()
        };
        return report.refuted(Some(d), reason);
    }
    if let Some((d, reason)) = descent::falling_ray(local, vec![d]) {
        return report.refuted(Some(d), reason);
    }
    if global::by_inspection(local) {
        return report.decided(Verdict::GlobalMinimum, BY_INSPECTION);
    }
    let closes_in = |curvatures: Curvatures| {
        second_order::constraints_close_in(local, &Solutions::of(local, found), &curvatures)
    };
    if !local.is_delicate() && Curvatures::at(local, found).is_some_and(closes_in) {
        let reason = "There are no multipliers, but in every direction of the linearized cone in \
                      which f does not rise, the constraints curve away from each other (Fritz \
                      John's second-order sufficient condition).";
        return report.decided(Verdict::StrictLocalMinimum, reason);
    }
    let reason = if found.refuted {
        "There are no multipliers, but no constraint qualification was proved either, so the point \
         may be a minimum all the same."
    } else {
        "The KKT conditions fail by too little to tell from rounding errors."
    };
    report.decided(Verdict::Undecided, reason)
}

/// Enters the multipliers, and what follows from their signs.
fn record_multipliers(local: &Local, solutions: &Solutions, centre: &Vector, report: &mut Report) {
    let (m, all) = (report.g.len(), local.spread(centre));
    let (lambda, mu) = (all.slice(s![..m]).to_owned(), all.slice(s![m..]).to_owned());
    let (set, extent) = match (solutions.vertices.len(), solutions.rays.len()) {
        _ if !solutions.complete => (MultiplierSet::Unknown, "There may be other multipliers."),
        (1, 0) => (MultiplierSet::Unique, "The multipliers are unique."),
        (_, 0) => (MultiplierSet::Bounded, "The multipliers fill a bounded set."),
        _ => (MultiplierSet::Unbounded, "The multipliers fill an unbounded set."),
    };
    let named = [("λ", &lambda), ("μ", &mu)].into_iter().filter(|(_, values)| !values.is_empty());
    let named =
        Vec::from_iter(named.map(|(name, values)| format!("{name} = {}", format::point(values))));
    report.kkt = Finding::yes(match local.binding.len() {
        0 => "∇f = 0.".to_owned(),
        _ => format!("∇L = 0 for {}. {extent}", named.join(", ")),
    });
    let mut weak = Vec::new();
    for (k, jet) in local.inequalities().iter().enumerate() {
        let strong = solutions.vertices.iter().chain(&solutions.rays).any(|v| v[k] > 0.0);
        report.activity[jet.index] =
            if strong { Activity::StronglyActive } else { Activity::WeaklyActive };
        weak.extend((!strong).then(|| local.name(jet.index)));
    }
    report.strict_complementarity = match weak.is_empty() {
        true => Finding::yes("Every active inequality has a positive multiplier."),
        false if solutions.complete => {
            Finding::no(format!("Active with λ = 0: {}.", weak.join(", ")))
        }
        false => Finding::unknown("The multipliers were too many to list."),
    };
    let spread = |list: &[Vector]| list.iter().map(|v| local.spread(v)).collect();
    let (vertices, rays) = (spread(&solutions.vertices), spread(&solutions.rays));
    report.multipliers = Some(Multipliers { lambda, mu, set, vertices, rays });
}

fn at_kkt_point(local: &Local, found: &Stationarity, regular: bool, mut report: Report) -> Report {
    let (solutions, curvatures) = (Solutions::of(local, found), Curvatures::at(local, found));
    let centre = solutions.centre().expect("a KKT point has a multiplier");
    record_multipliers(local, &solutions, &centre, &mut report);
    report.critical_cone = Some(local.cone(|k| found.weights[k] > 0.0));
    report.lagrangian_hessian = curvatures.as_ref().map(|all| all.lagrangian(1.0, &centre).matrix);
    let neither = |reason: &str| [Finding::unknown(reason), Finding::unknown(reason)];
    [report.second_order_necessary, report.second_order_sufficient] = match &curvatures {
        None => neither("The second derivatives are not bounded near this point."),
        Some(_) if local.is_delicate() => {
            neither("Nearly dependent gradients leave the critical cone in doubt.")
        }
        Some(all) => second_order::conditions(local, found, &solutions, all, regular),
    };

    let unconstrained = local.binding.is_empty();
    if report.second_order_necessary.fails() {
        let theorem = match report.licq.holds() {
            true if unconstrained => "Lecture notes, Theorem 3.1",
            true => "Lecture notes, Theorem 3.5",
            false => "Lecture notes, Theorem 3.5, extended to MFCQ and to linear constraints",
        };
        let Finding { reason, witness, .. } = report.second_order_necessary.clone();
        return report.refuted(witness, format!("The curvature is negative ({theorem}): {reason}"));
    }
    let (strict, hint) =
        (report.second_order_sufficient.holds(), report.second_order_sufficient.witness.clone());
    let located = global::slope_turns(local, report.lagrangian_hessian.as_ref().filter(|_| strict));
    if let Some(why) = global::by_convex_lagrangian(local, &solutions).filter(|_| located) {
        let reason = if unconstrained {
            "The gradient is zero, and f is convex (Lecture notes, Theorem 2.11).".to_owned()
        } else {
            format!("It is a KKT point, and {why} (as in Lecture notes, Theorem 2.11).")
        };
        report.decided(Verdict::GlobalMinimum, reason)
    } else if let Some((d, reason)) =
        (!strict).then(|| descent::falling_ray(local, Vec::from_iter(hint))).flatten()
    {
        report.refuted(Some(d), reason)
    } else if located && global::by_inspection(local) {
        report.decided(Verdict::GlobalMinimum, BY_INSPECTION)
    } else if !located {
        let reason =
            "The slope of f is lost in rounding here, and was not seen to change its sign.";
        report.decided(Verdict::Undecided, reason)
    } else if strict {
        let reason = if unconstrained {
            "The gradient is zero, and the Hessian is positive definite (Lecture notes, Theorem 3.3)."
        } else {
            "It is a KKT point, and ∇²L is positive on the critical cone (Lecture notes, Theorem 3.6)."
        };
        report.decided(Verdict::StrictLocalMinimum, reason)
    } else if report.second_order_necessary.holds() && global::by_copositivity(local) {
        let reason = "It is a KKT point, the active constraints are linear, and f is a quadratic \
                      with dᵀ∇²f d ≥ 0 on the whole linearized cone.";
        report.decided(Verdict::GlobalMinimum, reason)
    } else if report.second_order_necessary.holds() {
        let reason = "The necessary conditions hold and the sufficient one was not shown, so higher \
                      derivatives decide.";
        report.decided(Verdict::Undecided, reason)
    } else {
        report.decided(
            Verdict::Undecided,
            "It is a KKT point, but the second-order tests do not settle it.",
        )
    }
}
