//! The second-order conditions, over the whole critical cone and the whole set of multipliers.
//!
//! Both ask, for each critical direction d, about the largest dᵀ∇²Ld that any multiplier gives.
//! That is linear in the multiplier, so only the corners and edges of the multiplier set matter.

use super::local::Local;
use super::rounding::is_round;
use super::stationarity::{Solutions, Stationarity};
use crate::numerics::{LinearProgram, LpOutcome, Lu, format, norm};
use crate::optimality::bounds::{Interval, around, neighbourhood};
use crate::optimality::copositive::{Budget, Search, Test, search};
use crate::optimality::linear::{axis, largest_entry, tidy_direction, unit};
use crate::optimality::{Cone, Finding};
use crate::{Matrix, Vector};

/// ∇L vanishes to rounding as far as about √ε from a degenerate point, where the curvature may have
/// another sign. So unless the point is round, curvature must keep its sign over this distance.
const LOCATION: f64 = 1e-7;

/// How often a cone may be halved in search of a multiplier for each part.
const MAX_DEPTH: usize = 7;

/// A Hessian with a bound on the error of each entry.
#[derive(Clone)]
pub struct Form {
    pub matrix: Matrix,
    pub noise: Matrix,
}

impl Form {
    fn zero(n: usize) -> Self {
        Self { matrix: Matrix::zeros((n, n)), noise: Matrix::zeros((n, n)) }
    }

    fn add(&mut self, weight: f64, other: &Self) {
        self.matrix.scaled_add(weight, &other.matrix);
        self.noise.scaled_add(weight.abs(), &other.noise);
    }

    fn value(&self, d: &Vector) -> f64 {
        d.dot(&self.matrix.dot(d))
    }

    fn doubt(&self, d: &Vector) -> f64 {
        d.abs().dot(&self.noise.dot(&d.abs())) + 1e-12 * largest_entry(&self.matrix) * d.dot(d)
    }
}

/// A box that holds the exact stationary point. Without active constraints, a Newton step on the
/// noise of the gradient bounds it more tightly.
fn whereabouts(local: &Local) -> Vec<Interval> {
    let (x, widest) = (&local.x, neighbourhood(&local.x, LOCATION));
    let factors = local.binding.is_empty().then(|| Lu::new(&local.f.function.hessian(x)));
    let Some(factors) = factors.flatten() else { return widest };
    let steps = (0..x.len()).map(|i| factors.solve(&axis(x.len(), i)).abs() * local.f.noise[i]);
    let reach = steps.fold(x.abs() * f64::EPSILON, |sum, step| sum + step) * 16.0;
    (0..x.len()).map(|i| Interval::within(x[i], reach[i].min(widest[i].radius()))).collect()
}

/// The Hessians of f and of the binding constraints.
pub struct Curvatures {
    objective: Form,
    /// For each curved constraint: its place, its Hessian, and the error of its multiplier.
    constraints: Vec<(usize, Form, f64)>,
    /// The relative error of a multiplier.
    accuracy: f64,
}

impl Curvatures {
    /// `None` if one of them is not finite.
    pub fn at(local: &Local, found: &Stationarity) -> Option<Self> {
        let (x, round) = (&local.x, is_round(&local.x));
        let region = if round { around(x) } else { whereabouts(local) };
        let form = |(matrix, noise)| Form { matrix, noise };
        let mut constraints = Vec::new();
        for (k, c) in local.binding.iter().enumerate().filter(|(_, c)| !c.function.is_affine()) {
            let error = Some(found.weight_noise[k] / norm(&c.gradient)).filter(|e| e.is_finite());
            constraints.push((k, form(c.hessian(x, &region)?), error.unwrap_or(0.0)));
        }
        let accuracy = if round { 1e-12 } else { 10.0 * LOCATION };
        Some(Self { objective: form(local.f.hessian(x, &region)?), constraints, accuracy })
    }

    /// ∇²(tf + Σ multiplier · constraint).
    pub fn lagrangian(&self, t: f64, multipliers: &Vector) -> Form {
        let mut sum = Form::zero(self.objective.matrix.nrows());
        sum.add(t, &self.objective);
        for (k, form, error) in &self.constraints {
            sum.add(multipliers[*k], form);
            sum.noise
                .scaled_add(t * error + self.accuracy * multipliers[*k].abs(), &form.matrix.abs());
        }
        sum
    }

    /// The Hessians for these rays of multipliers, scaled to size 1, without those that vanish.
    fn along_rays(&self, rays: &[Vector]) -> Vec<Form> {
        let forms = rays.iter().map(|ray| self.lagrangian(0.0, ray));
        let forms =
            forms.filter(|form| form.matrix.iter().zip(&form.noise).any(|(h, e)| h.abs() > *e));
        let scaled = |Form { matrix, noise }| {
            let size = largest_entry(&matrix);
            Form { matrix: matrix / size, noise: noise / size }
        };
        forms.map(scaled).collect()
    }
}

/// All convex combinations of `corners` plus nonnegative multiples of `edges`.
struct Family<'a> {
    corners: &'a [Form],
    edges: &'a [Form],
    test: Test,
}

impl Family<'_> {
    fn size(&self) -> f64 {
        let largest =
            self.corners.iter().map(|form| largest_entry(&form.matrix)).fold(0.0, f64::max);
        if largest > 0.0 { largest } else { 1.0 }
    }

    fn all_fail(&self, d: &Vector) -> bool {
        let side = if self.test == Test::Positive { 1.0 } else { -1.0 };
        let fails = |form: &Form| match form.value(d) - side * form.doubt(d) {
            0.0 => self.test == Test::Positive,
            excess => excess < 0.0,
        };
        self.corners.iter().all(fails)
            && self.edges.iter().all(|form| form.value(d) <= form.doubt(d))
    }

    /// The member whose least value on the `hard` directions is largest, unless that is negative.
    fn best_for(&self, hard: &[Vector]) -> Option<Form> {
        let (corners, size) = (self.corners.len(), self.size());
        let forms = self
            .corners
            .iter()
            .map(|form| (form, 1.0))
            .chain(self.edges.iter().map(|form| (form, size)));
        let (forms, count) = (Vec::from_iter(forms), corners + self.edges.len());
        // The last variable is that least value. A small cost keeps the edges' weights moderate.
        let cost = |k| if k == count { -1.0 } else { 1e-6 * f64::from(k >= corners) };
        let mut lp = LinearProgram::minimize(Vector::from_shape_fn(count + 1, cost));
        lp.bound_all(0.0, 1e6).bound(count, -1e-9, 1.0);
        lp.equal(Vector::from_shape_fn(count + 1, |k| f64::from(k < corners)), 1.0);
        for d in hard {
            let values = forms.iter().map(|(form, factor)| form.value(d) * factor / size);
            lp.at_least(values.chain([-1.0]).collect::<Vector>(), 0.0);
        }
        let Ok(LpOutcome::Optimal { x: weights, .. }) = lp.solve() else { return None };
        let mut best = Form::zero(hard[0].len());
        forms
            .iter()
            .zip(&weights)
            .for_each(|((form, factor), w)| best.add(w.max(0.0) * factor, form));
        Some(best)
    }

    /// Whether for each direction of the cone some member passes the test. It looks for one member
    /// that serves the whole cone, by cutting planes, and failing that halves the cone.
    fn survey(&self, cone: &Cone, depth: usize, budget: &mut Budget) -> Search {
        let mut member = Form::zero(cone.dimension);
        self.corners.iter().for_each(|form| member.add(1.0 / self.corners.len() as f64, form));
        let mut hard: Vec<Vector> = Vec::new();
        for _ in 0..if depth == 0 { 30 } else { 6 } {
            let d = match search(&member.matrix, &member.noise, cone, self.test, budget) {
                Search::Failed(d) if self.corners.len() + self.edges.len() > 1 => unit(&d),
                settled => return settled,
            };
            let between = hard.iter().flat_map(|other| [&d + other, &d - other]);
            let mut trials = [d.clone()].into_iter().chain(between.filter(|d| norm(d) > 1e-3));
            if let Some(d) = trials.find(|d| cone.contains(d) && self.all_fail(d)) {
                return Search::Failed(tidy_direction(&d));
            }
            hard.push(d);
            let Some(best) = self.best_for(&hard) else { break };
            member = best;
        }
        let last = &hard[hard.len() - 1];
        let gaps = hard
            .iter()
            .map(|d| if d.dot(last) < 0.0 && cone.contains(-d) { last + d } else { last - d });
        let widest = gaps.max_by(|a, b| norm(a).total_cmp(&norm(b)));
        let Some(normal) = widest.filter(|gap| depth < MAX_DEPTH && norm(gap) > 1e-6) else {
            return Search::GaveUp;
        };
        let mut outcome = Search::Passed;
        for side in [unit(&normal), -unit(&normal)] {
            let mut half = cone.clone();
            half.inequalities.push(side);
            match self.survey(&half, depth + 1, budget) {
                Search::Passed => {}
                Search::GaveUp => outcome = Search::GaveUp,
                failed => return failed,
            }
        }
        outcome
    }
}

fn survey(corners: &[Form], edges: &[Form], cone: &Cone, test: Test) -> Search {
    Family { corners, edges, test }.survey(cone, 0, &mut Budget::for_cone(cone))
}

/// The necessary and the sufficient condition at a KKT point. `regular` says whether a
/// qualification holds under which the first is necessary.
pub fn conditions(
    local: &Local,
    found: &Stationarity,
    solutions: &Solutions,
    curvatures: &Curvatures,
    regular: bool,
) -> [Finding; 2] {
    // A multiplier close to its noise counts as zero to certify, and as positive to refute.
    let wide = local.cone(|k| found.weights[k] > 1e4 * found.weight_noise[k]);
    let narrow = local.cone(|k| found.weights[k] > 0.0);
    let corners = Vec::from_iter(solutions.vertices.iter().map(|v| curvatures.lagrangian(1.0, v)));
    let edges = curvatures.along_rays(&solutions.rays);
    let (form, place) = match local.binding.len() {
        0 => ("dᵀ∇²f d", ""),
        _ => ("dᵀ∇²L d", " in the critical cone"),
    };
    let several = corners.len() + solutions.rays.len() > 1;
    let (some, every) = if several { (", with some multiplier", ", at best") } else { ("", "") };
    let too_large = || {
        Finding::unknown("The search of the critical cone ended at its limit without an answer.")
    };
    let failure = |d: Vector| {
        let best =
            corners.iter().map(|h| if h.value(&d).abs() > h.doubt(&d) { h.value(&d) } else { 0.0 });
        let value = format::number(best.fold(f64::MIN, f64::max));
        Finding::no(format!("d = {}{place} has {form} = {value}{every}.", format::point(&d)))
            .with_witness(d)
    };
    let listed = solutions.complete || local.is_polyhedral();

    let sufficient = match survey(&corners, &edges, &wide, Test::Positive) {
        Search::Passed if wide.generators().is_ok_and(|all| all.directions().is_empty()) => {
            Finding::yes("The critical cone is {0}, so there is no direction to test.")
        }
        Search::Passed => Finding::yes(format!("{form} > 0 for every d ≠ 0{place}{some}.")),
        Search::Failed(d) if listed => failure(d),
        _ => too_large(),
    };
    let nonnegative = || Finding::yes(format!("{form} ≥ 0 for every d{place}{some}."));
    if sufficient.holds() {
        return [nonnegative(), sufficient];
    }
    let necessary = match survey(&corners, &edges, &narrow, Test::Nonnegative) {
        Search::Passed => nonnegative(),
        Search::Failed(d) if listed && regular => failure(d),
        Search::Failed(d) if listed => {
            let reason = failure(d).reason;
            Finding::unknown(format!(
                "{reason} But no qualification holds that makes it necessary."
            ))
        }
        _ => too_large(),
    };
    [necessary, sufficient]
}

/// Fritz John's sufficient condition at a point without multipliers: in each direction of the
/// linearized cone along which f does not rise, a combination of constraints curves upwards.
pub fn constraints_close_in(local: &Local, solutions: &Solutions, curvatures: &Curvatures) -> bool {
    let mut cone = local.cone(|_| false);
    cone.inequalities.push(local.f.normal());
    let forms = curvatures.along_rays(&solutions.rays);
    !forms.is_empty() && matches!(survey(&forms, &[], &cone, Test::Positive), Search::Passed)
}
