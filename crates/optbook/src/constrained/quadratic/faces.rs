//! The steps of the active-set method, from face to face: Haji §2.2.3.

use super::Program;
use super::conjugate::{Conjugate, step_length, unbounded};
use super::projector::split_gradient;
use crate::Vector;
use crate::model::sets::RowSpace;
use crate::numerics::norm;
use crate::run::{Log, Status, Stop, watch};

/// A feasible point, and the face on which it moves.
pub struct Faces {
    pub x: Vector,
    /// The working set Y.
    pub face: Vec<usize>,
    span: RowSpace,
    conjugate: Conjugate,
    /// The multipliers of the rows, 0 outside the face.
    pub u: Vector,
    /// (I − P_Y)f′(x).
    projected: Vector,
}

impl Faces {
    /// Starts at the feasible point `x`, on the face Y(x).
    pub fn new(program: &Program, x: Vector) -> Self {
        let mut faces = Self {
            face: Vec::new(),
            span: RowSpace::default(),
            conjugate: Conjugate::default(),
            u: Vector::zeros(0),
            projected: Vector::zeros(0),
            x,
        };
        faces.add(program, &program.active(&faces.x));
        faces.look_around(program);
        faces
    }

    /// One step of conjugate gradients, after leaving the face if x is its minimum.
    pub fn step(&mut self, program: &Program, log: &mut Log) -> Result<(), Stop> {
        // Case 1: (I − P)f′ = 0. Then a negative multiplier shows the way off the face.
        let is_face_minimum = norm(&self.projected) <= 1e-10 * program.gradient_terms(&self.x);
        let dropped = if is_face_minimum { self.rows_to_drop(program) } else { Vec::new() };
        if !dropped.is_empty() {
            self.face.retain(|i| !dropped.contains(i));
            self.span = program.rows.span(self.face.iter().copied());
            self.conjugate = Conjugate::default();
            self.project_gradient(program);
        }
        log.vector("dropped", &indices(&dropped));
        log.vector("face", &indices(&self.face));

        // Case 2: conjugate gradients on the face, cut short at ᾱ by the first row in the way.
        let p = self.conjugate.direction(&self.projected);
        log.direction(&p);
        let alpha = step_length(program, &self.x, &self.projected, &p)?;
        let blocking = self.first_in_the_way(program, &p, &dropped).filter(|b| b.0 <= alpha);
        let step = blocking.map_or(alpha, |(alpha_bar, _)| alpha_bar);
        if step.is_infinite() {
            return Err(unbounded(&p));
        }
        log.step_size(step);
        self.x.scaled_add(step, &p);

        let mut added = program.active(&self.x);
        added.extend(blocking.map(|(_, i)| i).filter(|i| !added.contains(i)));
        added.retain(|i| !self.face.contains(i) && !dropped.contains(i));
        self.add(program, &added);
        self.look_around(program);
        log.vector("added", &indices(&added));
        log.kind(match (dropped.is_empty(), added.is_empty()) {
            (true, true) => "move",
            (true, false) => "add",
            (false, true) => "drop",
            (false, false) => "drop and add",
        });
        Ok(())
    }

    /// The inequality with the most negative multiplier. Lemma 4 needs independent rows; where
    /// they are not, the face kept is that of the steepest feasible direction.
    fn rows_to_drop(&self, program: &Program) -> Vec<usize> {
        let inequalities = self.face.iter().copied().filter(|&i| !program.rows.is_equation(i));
        let noise = 2.0 * norm(&self.projected);
        if self.is_degenerate() {
            let left = program.gradient(&self.x) + self.u.dot(&program.rows.a);
            return inequalities.filter(|&i| self.u[i] <= 0.0 && norm(&left) > noise).collect();
        }
        let is_negative = |&i: &usize| self.u[i] * norm(program.rows.a.row(i)) < -noise;
        let least =
            inequalities.filter(is_negative).min_by(|&i, &j| self.u[i].total_cmp(&self.u[j]));
        least.into_iter().collect()
    }

    /// ᾱ of (2.14), and the row that sets it. No dropped row is in the way, by Lemma 4.
    fn first_in_the_way(
        &self,
        program: &Program,
        p: &Vector,
        dropped: &[usize],
    ) -> Option<(f64, usize)> {
        let (rows, length, sizes) = (&program.rows, norm(p), p.abs());
        // A row that is parallel to p must not seem to meet it far away.
        let rounding = |i: usize| {
            1e-14 * norm(rows.a.row(i)) * length + 1e-10 * rows.a.row(i).abs().dot(&sizes)
        };
        (0..rows.inequalities)
            .filter(|i| !self.face.contains(i) && !dropped.contains(i))
            .map(|i| (i, rows.a.row(i).dot(p)))
            .filter(|&(i, approach)| approach > rounding(i))
            .map(|(i, approach)| ((-rows.excess(i, &self.x)).max(0.0) / approach, i))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn add(&mut self, program: &Program, rows: &[usize]) {
        for &i in rows {
            self.face.push(i);
            self.span.push(i, program.rows.a.row(i));
            self.conjugate = Conjugate::default();
        }
        self.face.sort_unstable();
    }

    fn is_degenerate(&self) -> bool {
        self.span.indices().len() < self.face.len()
    }

    fn project_gradient(&mut self, program: &Program) {
        let (gradient, count) = (program.gradient(&self.x), program.rows.b.len());
        (self.u, self.projected) = split_gradient(&self.span, count, &gradient);
    }

    /// Puts x back on its face, where rounding has moved it off, and finds the multipliers.
    fn look_around(&mut self, program: &Program) {
        program.rows.snap(&self.span, &mut self.x);
        self.project_gradient(program);
        if !self.is_degenerate() {
            return;
        }
        // Dependent rows have many multipliers. Take those ≥ 0 that leave least of f′: what is
        // left is then the steepest feasible direction, so the next step cannot be of length 0.
        let first_equation = self.face.partition_point(|&i| !program.rows.is_equation(i));
        let (inequalities, equations) = self.face.split_at(first_equation);
        let mut cone = program.rows.select(inequalities, equations);
        cone.b.fill(0.0);
        if let Ok(steepest) = cone.nearest(&-program.gradient(&self.x)) {
            self.face.iter().zip(steepest.multipliers).for_each(|(&i, u)| self.u[i] = u);
        }
    }

    fn is_stationary(&self, program: &Program, tolerance: f64) -> bool {
        let signed =
            |(i, &u): (usize, &f64)| if program.rows.is_equation(i) { u } else { u.max(0.0) };
        let u: Vector = self.u.iter().enumerate().map(signed).collect();
        norm(program.gradient(&self.x) + u.dot(&program.rows.a)) <= tolerance
    }
}

impl Program {
    /// Runs the active-set method from the feasible point `x` as far as rounding allows, for a
    /// method that has this program as its subproblem.
    pub fn descend(&self, x: Vector) -> Result<Vector, Stop> {
        let mut faces = Faces::new(self, x);
        for _ in 0..100 + 50 * (self.d.len() + self.rows.b.len()) {
            let rounding = 8.0 * f64::EPSILON * self.gradient_terms(&faces.x);
            if faces.is_stationary(self, rounding) || watch::is_interrupted() {
                break;
            }
            match faces.step(self, &mut Log::off()) {
                Err(stop) if stop.status == Status::Stalled => break,
                outcome => outcome?,
            }
        }
        Ok(faces.x)
    }
}

/// Indices in the form that a log keeps.
pub fn indices(rows: &[usize]) -> Vector {
    rows.iter().map(|&i| i as f64).collect()
}
