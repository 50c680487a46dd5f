//! Hessian-vector products and Hessians, by differentiating the reverse sweep in forward mode.

use std::array::from_fn;
use std::cell::RefCell;

use super::{Code, Tape, WORKSPACE};
use crate::model::operation::power_curvature;
use crate::{Matrix, Vector};

/// The columns of a Hessian that one pair of sweeps finds, side by side in vector registers.
const LANES: usize = 4;

/// One instruction's derivatives at the point.
struct Linearized {
    slot: usize,
    operands: [usize; 2],
    slopes: [f64; 2],
    /// The second derivatives by (a, a), (a, b) and (b, b), times the adjoint of the result.
    curvatures: [f64; 3],
}

#[derive(Default)]
struct Buffers {
    program: Vec<Linearized>,
    tangents: Vec<f64>,
    adjoint_tangents: Vec<f64>,
}

thread_local! {
    static BUFFERS: RefCell<Buffers> = RefCell::default();
}

impl Tape {
    /// Adds ∇²f(x)v to `product`, at the cost of a few gradients.
    pub fn add_hessian_product(&self, x: &Vector, v: &Vector, product: &mut Vector) {
        BUFFERS.with_borrow_mut(|buffers| {
            self.linearize(x, &mut buffers.program);
            let result = self.sweep(buffers, |input| [v[self.inputs[input]]]);
            for (&i, [entry]) in self.inputs.iter().zip(result) {
                product[i] += entry;
            }
        });
    }

    /// Adds `weight` · ∇²f(x) to `hessian`. What is added is exactly symmetric.
    pub fn add_hessian(&self, x: &Vector, weight: f64, hessian: &mut Matrix) {
        BUFFERS.with_borrow_mut(|buffers| {
            self.linearize(x, &mut buffers.program);
            for first in (0..self.inputs.len()).step_by(LANES) {
                let unit_vectors = |input| from_fn(|lane| f64::from(input == first + lane));
                let rows = self.sweep::<LANES>(buffers, unit_vectors);
                for (row, entries) in rows.iter().enumerate().skip(first) {
                    for (column, entry) in (first..=row).zip(entries) {
                        let (i, j) = (self.inputs[row], self.inputs[column]);
                        hessian[[i, j]] += weight * entry;
                        if i != j {
                            hessian[[j, i]] += weight * entry;
                        }
                    }
                }
            }
        });
    }

    fn linearize(&self, x: &Vector, program: &mut Vec<Linearized>) {
        WORKSPACE.with_borrow_mut(|work| {
            self.forward(x, &mut work.values);
            self.reverse(work);
            program.clear();
            for (slot, instruction) in self.results() {
                if self.has_branches && !work.live[slot] {
                    continue;
                }
                let (i, j) = instruction.operands();
                let (a, b, y) = (work.values[i], work.values[j], work.values[slot]);
                let slopes = instruction.slopes(a, b, y);
                let curvatures = match instruction.code {
                    Code::Add | Code::Sub => [0.0; 3],
                    Code::Mul => [0.0, 1.0, 0.0],
                    Code::Square => [2.0, 0.0, 0.0],
                    Code::ConstantPower => [power_curvature(a, b), 0.0, 0.0],
                    Code::Unary(op) => [op.curvature(a, y, slopes[0]), 0.0, 0.0],
                    Code::Binary(op) => op.curvatures(a, b, y),
                };
                let adjoint = work.adjoints[slot];
                let curvatures = curvatures.map(|curvature| times(adjoint, curvature));
                program.push(Linearized { slot, operands: [i, j], slopes, curvatures });
            }
        });
    }

    /// ∇²f times the L directions that `seed` gives for each input; a row for each input.
    fn sweep<'a, const L: usize>(
        &self,
        buffers: &'a mut Buffers,
        seed: impl Fn(usize) -> [f64; L],
    ) -> &'a [[f64; L]] {
        let tangents = zeroed::<L>(&mut buffers.tangents, self.slot_count());
        for (input, tangent) in tangents.iter_mut().enumerate().take(self.inputs.len()) {
            *tangent = seed(input);
        }
        for &Linearized { slot, operands: [a, b], slopes: [by_a, by_b], .. } in &buffers.program {
            let (da, db) = (tangents[a], tangents[b]);
            tangents[slot] = from_fn(|l| times(by_a, da[l]) + times(by_b, db[l]));
        }

        let adjoints = zeroed::<L>(&mut buffers.adjoint_tangents, self.slot_count());
        for step in buffers.program.iter().rev() {
            let ([a, b], [by_a, by_b], [aa, ab, bb]) =
                (step.operands, step.slopes, step.curvatures);
            let (da, db, dy) = (tangents[a], tangents[b], adjoints[step.slot]);
            let mut add = |slot: usize, slope, with_a, with_b| {
                let change =
                    |l: usize| times(slope, dy[l]) + times(with_a, da[l]) + times(with_b, db[l]);
                adjoints[slot] = from_fn(|l| adjoints[slot][l] + change(l));
            };
            add(a, by_a, aa, ab);
            add(b, by_b, ab, bb);
        }
        &adjoints[..self.inputs.len()]
    }
}

/// A product in which a zero `change` wins over an infinite `factor`, so that the infinite
/// curvature of x^1.5 at 0 stays out of the other variables' entries.
#[inline(always)]
fn times(factor: f64, change: f64) -> f64 {
    if change == 0.0 { 0.0 } else { factor * change }
}

fn zeroed<const L: usize>(buffer: &mut Vec<f64>, slots: usize) -> &mut [[f64; L]] {
    buffer.clear();
    buffer.resize(L * slots, 0.0);
    buffer.as_chunks_mut().0
}
