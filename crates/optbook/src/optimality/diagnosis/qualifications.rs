//! The constraint qualifications: LICQ, MFCQ, Slater's and Abadie's.

use super::blocked;
use super::local::{Jet, Local, rank};
use crate::Vector;
use crate::model::{Binary, Function, Node, Unary};
use crate::numerics::{format, norm, stack_rows};
use crate::optimality::convexity::{bounding_box, shape};
use crate::optimality::least_squares::signed_least_squares;
use crate::optimality::linear::{
    largest_entry, null_space, shortest_solution, tidy_direction, unit,
};
use crate::optimality::{Finding, tangent};

const NEARLY_DEPENDENT: &str = "The gradients are so nearly dependent that rounding could decide.";

/// Whether some d has aᵀd < 0 for the `strict` normals, ≤ 0 for the `weak` and = 0 for the `level`.
pub enum Inward {
    Direction(Vector),
    None,
    Unclear,
}

/// Decides it by Motzkin's alternative: either a convex combination of the strict normals lies in
/// the cone opposite to the others, or the shortest gap between the two is such a direction.
pub fn inward(n: usize, strict: &[Vector], weak: &[Vector], level: &[Vector]) -> Inward {
    let normals = Vec::from_iter(strict.iter().chain(weak).chain(level).map(unit));
    let lift = |(k, a): (usize, &Vector)| {
        a.iter().copied().chain([f64::from(k < strict.len())]).collect::<Vector>()
    };
    let lifted = stack_rows(n + 1, normals.iter().enumerate().map(lift)).reversed_axes();
    let target = Vector::from_shape_fn(n + 1, |i| f64::from(i == n));
    let Some(weights) = signed_least_squares(&lifted, &target, strict.len() + weak.len()) else {
        return Inward::Unclear;
    };
    let d = -stack_rows(n, &normals).t().dot(&weights);
    if strict.is_empty() {
        Inward::Direction(d)
    } else if norm(&d) <= 1e-13 {
        Inward::None
    } else if norm(&d) > 1e-7 && strict.iter().all(|a| a.dot(&d) < 0.0) {
        // Few digits make a certificate that can be checked by hand.
        let d = tidy_direction(&d);
        let mut short =
            [1.0, 10.0].into_iter().map(|k| d.mapv(|entry| (entry * k).round() / k + 0.0));
        let serves = |short: &Vector| {
            strict.iter().all(|a| a.dot(short) < 0.5 * a.dot(&d))
                && weak.iter().all(|a| a.dot(short) <= 0.0)
                && level.iter().all(|a| a.dot(short) == 0.0)
        };
        Inward::Direction(short.find(serves).unwrap_or(d))
    } else {
        Inward::Unclear
    }
}

fn normals(jets: &[Jet]) -> Vec<Vector> {
    jets.iter().map(Jet::normal).collect()
}

pub fn licq(local: &Local) -> Finding {
    let (binding, m) = (&local.binding, local.binding.len());
    let names = |chosen: &[usize]| {
        Vec::from_iter(chosen.iter().map(|&k| format!("∇{}", local.name(binding[k].index))))
            .join(", ")
    };
    let structurally_dependent =
        m > local.x.len() || binding.iter().any(|c| norm(&c.gradient) == 0.0);
    if m == 0 {
        return Finding::yes("No constraint is active.");
    } else if local.is_delicate() && !structurally_dependent {
        return Finding::unknown(NEARLY_DEPENDENT);
    } else if rank(binding) == m {
        let reason = match m {
            1 => format!("{} is not zero.", names(&[0])),
            2..=8 => format!("{} are independent.", names(&Vec::from_iter(0..m))),
            _ => format!("The {m} gradients are independent."),
        };
        return Finding::yes(reason);
    }
    // The first gradient that depends on those before it gives a shortest dependence.
    let last = Vec::from_iter(0..m).partition_point(|&k| rank(&binding[..=k]) == k + 1);
    let earlier = stack_rows(local.x.len(), normals(&binding[..last])).reversed_axes();
    let weights = shortest_solution(&earlier, &-binding[last].normal());
    let length = |k: usize| Some(norm(&binding[k].gradient)).filter(|l| *l > 0.0).unwrap_or(1.0);
    let involved = Vec::from_iter((0..=last).filter(|&k| k == last || weights[k].abs() > 1e-9));
    let mut combination = Vector::zeros(m);
    for &k in &involved {
        combination[k] = weights.get(k).unwrap_or(&1.0) * length(last) / length(k);
    }
    let factors = format::point(Vector::from_iter(involved.iter().map(|&k| combination[k])));
    let reason = match involved.len() {
        1 => format!("{} is zero.", names(&involved)),
        _ => {
            format!("{} are dependent: with the factors {factors} they sum to 0.", names(&involved))
        }
    };
    Finding::no(reason).with_witness(local.spread(&combination))
}

pub fn mfcq(local: &Local, licq: &Finding) -> Finding {
    let (n, equalities) = (local.x.len(), local.equalities());
    if rank(equalities) < equalities.len() {
        return Finding::no("The gradients of the equalities are dependent.");
    }
    if local.active == 0 {
        return match licq.holds() {
            true => Finding::yes("No inequality is active, and LICQ holds.")
                .with_witness(Vector::zeros(n)),
            false => Finding::unknown(NEARLY_DEPENDENT),
        };
    }
    let d = match inward(n, &normals(local.inequalities()), &[], &normals(equalities)) {
        Inward::None => {
            return Finding::no(
                "No direction points strictly into all active inequalities and keeps h level.",
            );
        }
        Inward::Direction(d) if !local.is_delicate() => d,
        _ if licq.holds() => {
            let slopes =
                Vector::from_shape_fn(local.binding.len(), |k| -f64::from(k < local.active));
            tidy_direction(&shortest_solution(&stack_rows(n, normals(&local.binding)), &slopes))
        }
        _ => return Finding::unknown(NEARLY_DEPENDENT),
    };
    let level =
        if equalities.is_empty() { "" } else { ", and ∇hᵀd = 0 with the ∇h independent" };
    let reason = format!("d = {} has ∇gᵀd < 0 for every active g{level}.", format::point(&d));
    Finding::yes(reason).with_witness(d)
}

/// For convex constraints, a Slater point exists just if a direction leads strictly inside from
/// any one feasible point. So this decides the condition both ways.
pub fn slater(local: &Local) -> Finding {
    let (problem, region) = (local.problem, bounding_box(local.problem));
    let convex = problem.inequalities().iter().all(|g| shape(g, &region).convex);
    if !convex || !problem.equalities().iter().all(Function::is_affine) {
        return Finding::unknown(
            "It asks for convex g and affine h, and these were not shown to be.",
        );
    }
    let smooth = Vec::from_iter(local.inequalities().iter().filter(|g| g.smooth).map(Jet::normal));
    let d = match inward(local.x.len(), &smooth, &[], &normals(local.equalities())) {
        Inward::Direction(d) => d,
        Inward::Unclear => return Finding::unknown(NEARLY_DEPENDENT),
        Inward::None => {
            return Finding::no(
                "The constraints are convex, and no direction leads from here strictly inside, so \
                 no feasible point has all g < 0.",
            );
        }
    };
    let inside = |y: &Vector| {
        let strictly = problem.inequalities().iter().all(|g| Jet::new(g, 0, y).value.hi < 0.0);
        strictly
            && problem
                .equalities()
                .iter()
                .all(|h| Jet::new(h, 0, y).value.abs().lo <= 1e-12 * norm(h.gradient(y)))
    };
    let along = (0..60).map(|k| &local.x + &d * 0.5_f64.powi(k));
    match along.chain([Vector::zeros(d.len())]).find(inside) {
        Some(y) => {
            Finding::yes(format!("At {} all g < 0 and h = 0.", format::point(&y))).with_witness(y)
        }
        None => Finding::unknown("No strictly feasible point was found."),
    }
}

/// The nodes of a formula, and the one that remains without constant factors and "− 0".
fn core_of(function: &Function) -> Option<(&[Node], usize)> {
    let formula = function.formula()?;
    let (nodes, constants, mut root) = (formula.nodes(), formula.constants(), formula.root());
    let is_factor = |k: usize| constants[k].is_some_and(f64::is_normal);
    loop {
        root = match nodes[root] {
            Node::Unary(Unary::Neg, a) => a,
            Node::Binary(Binary::Sub, a, b) if constants[b] == Some(0.0) => a,
            Node::Binary(Binary::Sub, a, b) if constants[a] == Some(0.0) => b,
            Node::Binary(Binary::Mul | Binary::Div, a, b) if is_factor(b) => a,
            Node::Binary(Binary::Mul, a, b) if is_factor(a) => b,
            _ => return Some((nodes, root)),
        };
    }
}

/// Whether two formulas are the same up to constant factors and the order of a difference.
fn same_core(a: &Function, b: &Function) -> bool {
    let Some(((a, i), (b, j))) = core_of(a).zip(core_of(b)) else { return false };
    let same = |start: (usize, usize)| {
        let (mut pending, mut seen) = (vec![start], rustc_hash::FxHashSet::default());
        while let Some((i, j)) = pending.pop() {
            match (a[i], b[j]) {
                _ if !seen.insert((i, j)) => {}
                (Node::Unary(p, i), Node::Unary(q, j)) if p == q => pending.push((i, j)),
                (Node::Binary(p, i, k), Node::Binary(q, j, l)) if p == q => {
                    pending.extend([(i, j), (k, l)])
                }
                (leaf @ (Node::Constant(_) | Node::Variable(_)), other) if leaf == other => {}
                _ => return false,
            }
        }
        true
    };
    same((i, j))
        || matches!((a[i], b[j]), (Node::Binary(Binary::Sub, i, k), Node::Binary(Binary::Sub, j, l))
            if same((i, l)) && same((k, j)))
}

/// The sign of the factor, if one binding constraint is a multiple of the other.
fn multiple(a: &Jet, b: &Jet, x: &Vector) -> Option<f64> {
    let sign = a.normal().dot(&b.normal()).signum();
    if norm(&a.gradient) == 0.0 || norm(a.normal() - b.normal() * sign) > 1e-13 {
        return None;
    }
    let quadratics_agree = || {
        let [p, q] = [a, b].map(|jet| jet.function.hessian(x) / norm(&jet.gradient));
        largest_entry(&(&p - q * sign)) <= 1e-13 * largest_entry(&p)
    };
    let quadratics = a.function.is_quadratic() && b.function.is_quadratic();
    ((quadratics && quadratics_agree()) || same_core(a.function, b.function)).then_some(sign)
}

/// Whether the nonlinear constraints meet MFCQ relative to the polyhedron of the linear ones, once
/// repetitions are struck out (Robinson's condition). It gives Abadie's condition, and the
/// second-order necessary condition with the best multiplier for each direction.
pub fn is_regular(local: &Local) -> bool {
    let (x, n) = (&local.x, local.x.len());
    let is_flat = |c: &Jet| {
        c.function.is_affine()
            || (c.function.is_quadratic() && largest_entry(&c.function.hessian(x)) == 0.0)
    };
    let (mut flat, mut flat_level) = (Vec::new(), Vec::new());
    // Each distinct curved constraint, and whether it acts as an equality.
    let mut curved: Vec<(&Jet, bool)> = Vec::new();
    for (k, c) in local.binding.iter().enumerate() {
        let is_equality = k >= local.active;
        if is_flat(c) {
            if is_equality { &mut flat_level } else { &mut flat }.push(c.normal());
        } else if let Some((sign, level)) =
            curved.iter_mut().find_map(|(known, level)| Some((multiple(known, c, x)?, level)))
        {
            *level |= is_equality || sign < 0.0;
        } else {
            curved.push((c, is_equality));
        }
    }
    let select =
        |level: bool| Vec::from_iter(curved.iter().filter(|c| c.1 == level).map(|c| c.0.normal()));
    let (strict, level) = (select(false), select(true));
    let freedom = |rows: &[Vector]| null_space(n, rows).ncols();
    let independent_of =
        |rows: &[Vector]| freedom(rows) == freedom(&[rows, &level].concat()) + level.len();
    let all_level = [&flat_level[..], &level].concat();
    let leads_inside = |strict: &[Vector], weak: &[Vector]| {
        matches!(inward(n, strict, weak, &all_level), Inward::Direction(_))
    };
    curved.is_empty()
        || (!local.is_delicate()
            && ((independent_of(&[&flat_level[..], &flat].concat())
                && leads_inside(&strict, &flat))
                || (independent_of(&flat_level)
                    && leads_inside(&[&strict[..], &flat].concat(), &[]))))
}

/// Abadie's condition, from the first of the stronger ones that holds, or else from samples.
pub fn abadie(local: &Local, stronger: [(&str, &Finding); 3], regular: bool) -> Finding {
    let (cone, region) = (local.cone(|_| false), bounding_box(local.problem));
    if let Some((name, _)) = stronger.iter().find(|(_, finding)| finding.holds()) {
        return Finding::yes(format!("It follows from {name}."));
    } else if local.is_polyhedral() {
        return Finding::yes("The active constraints are linear (Lecture notes, Corollary 2.3).");
    } else if regular {
        return Finding::yes(
            "Without repetitions, the nonlinear constraints meet MFCQ within the polyhedron of the \
             linear ones.",
        );
    }
    let bends_away = |g: &Jet| g.function.is_affine() || shape(g.function, &region).concave;
    if local.inequalities().iter().all(bends_away)
        && local.equalities().iter().all(|h| h.function.is_affine())
    {
        return Finding::yes("The active inequalities are concave, and the equalities linear.");
    }
    if !local.is_delicate() && cone.generators().is_ok_and(|all| all.directions().is_empty()) {
        return Finding::yes("The linearized cone is {0}, and the tangent cone lies within it.");
    }
    let functions = Vec::from_iter(local.binding.iter().map(|jet| jet.function));
    let (active, equalities) = functions.split_at(local.active);
    let sampled = tangent::abadie_evidence(active, equalities, &local.x, &cone);
    sampled.holds().then(|| blocked::abadie_failure(local)).flatten().unwrap_or(sampled)
}
