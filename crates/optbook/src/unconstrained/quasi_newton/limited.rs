//! Limited-memory BFGS (MATH378, Remark 3.13), by Nocedal's two-loop recursion.

use std::array::from_fn;
use std::collections::VecDeque;

use ndarray::Zip;

use crate::model::Function;
use crate::run::{Iteration, Log, Method, Options, Stop, options_field};
use crate::unconstrained::line_search_method::{Directions, LineSearchMethod};
use crate::unconstrained::step::SharedRule;
use crate::unconstrained::{Position, StepRule, StrongWolfePowell};
use crate::{Error, Result, Vector};

/// BFGS that remembers only its last m pairs (s, y), so that time and memory are O(mn) a step.
///
/// The pairs update (sᵀy/yᵀy)I, taken from the newest, as the inverse of H₀. Steps are strong
/// Wolfe-Powell. It logs sᵀy as the number `sy`. After a failed search it forgets its pairs, in a
/// step of kind `restart`. For large n, choose `Recording::Numbers` or `Recording::Off`.
///
/// ```
/// use optbook::prelude::*;
///
/// let f = Function::trace(1000, |x| sum((0..1000).map(|i| x[i].exp() - 2.0 * x[i])));
/// let method = Lbfgs::default().memory(5).recording(Recording::Numbers);
/// assert!(method.minimize(&f, Vector::zeros(1000))?.converged());
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lbfgs {
    memory: usize,
    step: SharedRule,
    options: Options,
}

impl Default for Lbfgs {
    fn default() -> Self {
        let step = SharedRule::new(StrongWolfePowell::default());
        Self { memory: 10, step, options: Options::default() }
    }
}

impl Lbfgs {
    /// Sets the number m ≥ 1 of pairs to remember. The default is 10.
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    /// Sets the step rule. A step with sᵀy ≤ 0 is not remembered.
    pub fn step_rule(self, rule: impl StepRule + Send + Sync + 'static) -> Self {
        Self { step: SharedRule::new(rule), ..self }
    }
}

impl Method for Lbfgs {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        format!("L-BFGS (m = {})", self.memory)
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        Error::check_range("the memory m", self.memory as f64, self.memory >= 1, "m ≥ 1")?;
        let state = State { memory: self.memory, pairs: VecDeque::new(), spare: None, scale: 1.0 };
        LineSearchMethod::begin(f, start, state, &self.step)
    }
}

struct Pair {
    s: Vector,
    y: Vector,
    sy: f64,
    /// The weight that the first loop hands to the second.
    alpha: f64,
}

struct State {
    memory: usize,
    /// Oldest first.
    pairs: VecDeque<Pair>,
    /// A pair no longer needed, whose vectors are written over.
    spare: Option<Pair>,
    /// sᵀy/yᵀy of the newest pair.
    scale: f64,
}

impl Directions for State {
    /// For large n the cost is that of reading the pairs, so each change to d shares its pass
    /// with the inner product that the next one needs.
    fn choose(&mut self, at: &Position, d: &mut Vector, _: &mut Log) -> Result<(), Stop> {
        let pairs = self.pairs.make_contiguous();
        let Some(newest) = pairs.len().checked_sub(1) else {
            // With no curvature known, the first trial has length 1.
            d.zip_mut_with(&at.gradient, |d, g| *d = -g / at.gradient_norm);
            return Ok(());
        };
        // From newest to oldest: α = sᵀd/sᵀy and d ← d − αy, starting at d = −∇f.
        d.zip_mut_with(&at.gradient, |d, g| *d = -g);
        let mut product = d.dot(&pairs[newest].s);
        for i in (0..=newest).rev() {
            let alpha = product / pairs[i].sy;
            pairs[i].alpha = alpha;
            // The last of these also applies H₀⁻¹.
            let (next, scale) =
                if i > 0 { (&pairs[i - 1].s, 1.0) } else { (&pairs[0].y, self.scale) };
            product = update_and_dot(d, &pairs[i].y, next, |d, y| scale * (d - alpha * y));
        }
        // From oldest to newest: β = yᵀd/sᵀy and d ← d + (α − β)s.
        for (i, pair) in pairs.iter().enumerate() {
            let weight = pair.alpha - product / pair.sy;
            match pairs.get(i + 1) {
                Some(next) => product = update_and_dot(d, &pair.s, &next.y, |d, s| d + weight * s),
                None => d.scaled_add(weight, &pair.s),
            }
        }
        Ok(())
    }

    fn update(&mut self, at: &Position, log: &mut Log) {
        let mut pair = self.spare.take().unwrap_or_else(|| {
            let zeros = || Vector::zeros(at.x.len());
            Pair { s: zeros(), y: zeros(), sy: 0.0, alpha: 0.0 }
        });
        let subtract = |difference: &mut Vector, new: &Vector, old: &Vector| {
            Zip::from(difference).and(new).and(old).for_each(|d, new, old| *d = new - old);
        };
        subtract(&mut pair.s, &at.x, &at.other.x);
        subtract(&mut pair.y, &at.gradient, &at.other.gradient);
        pair.sy = pair.s.dot(&pair.y);
        log.number("sy", pair.sy);
        let scale = pair.sy / pair.y.dot(&pair.y);
        if scale > 0.0 && scale.is_finite() {
            self.scale = scale;
            if self.pairs.len() == self.memory {
                self.spare = self.pairs.pop_front();
            }
            self.pairs.push_back(pair);
        } else {
            self.spare = Some(pair);
        }
    }

    fn restart(&mut self) -> bool {
        !std::mem::take(&mut self.pairs).is_empty()
    }
}

/// Sets dᵢ ← `change`(dᵢ, uᵢ) and returns dᵀv, in one pass.
fn update_and_dot(d: &mut Vector, u: &Vector, v: &Vector, change: impl Fn(f64, f64) -> f64) -> f64 {
    // Separate sums let the compiler use vector instructions.
    const LANES: usize = 8;
    const CONTIGUOUS: &str = "the method's own vectors are contiguous";
    let (d, d_rest) = d.as_slice_mut().expect(CONTIGUOUS).as_chunks_mut::<LANES>();
    let (u, u_rest) = u.as_slice().expect(CONTIGUOUS).as_chunks::<LANES>();
    let (v, v_rest) = v.as_slice().expect(CONTIGUOUS).as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for ((d, u), v) in d.iter_mut().zip(u).zip(v) {
        let changed: [f64; LANES] = from_fn(|i| change(d[i], u[i]));
        sums = from_fn(|i| sums[i] + changed[i] * v[i]);
        *d = changed;
    }
    for (((sum, d), u), v) in sums.iter_mut().zip(d_rest).zip(u_rest).zip(v_rest) {
        *d = change(*d, *u);
        *sum += *d * v;
    }
    sums.iter().sum()
}
