//! The one loop around every method: test, record, step.

use super::repetition::Repetition;
use super::watch::{self, Watch};
use super::{Evaluations, Iterate, Iteration, Log, Options, Recording, Run, Status, Step, Stop};
use crate::Result;
use crate::numerics::format::{counted, number, rough};
use crate::numerics::norm_inf;

/// Iterates have run away once they are this many times farther out than the start.
const FAR: f64 = 1e15;

/// An objective counts as unbounded once it has fallen by this many times its size at the start.
const DEEP: f64 = 1e30;

/// The entries of vectors that a full record may hold: 256 MiB.
const RECORD_BUDGET: usize = 1 << 25;

pub struct Driver {
    name: String,
    options: Options,
    iteration: Box<dyn Iteration>,
    k: usize,
    start_size: f64,
    start_value: f64,
    repetition: Repetition,
    steps: Vec<Step>,
    stored_entries: usize,
    /// The record of the current iterate, which its step will complete.
    log: Log,
}

impl Driver {
    pub fn new(name: String, options: Options, iteration: Box<dyn Iteration>) -> Result<Self> {
        options.check()?;
        let start = iteration.current();
        let mut driver = Self {
            name,
            options,
            k: 0,
            start_size: norm_inf(start.x).max(1.0),
            start_value: start.f,
            iteration,
            repetition: Repetition::default(),
            steps: Vec::new(),
            stored_entries: 0,
            log: Log::off(),
        };
        driver.open_record();
        Ok(driver)
    }

    pub fn run(mut self) -> Run {
        let mut watch = Watch::begin();
        loop {
            watch.report(&self.name, self.k, &*self.iteration);
            if let Err(stop) = self.check().and_then(|()| self.advance()) {
                return self.finish(stop);
            }
        }
    }

    pub fn current(&self) -> Iterate<'_> {
        self.iteration.current()
    }

    pub fn evaluations(&self) -> Evaluations {
        self.iteration.evaluations()
    }

    /// Whether the run may go on from the current iterate. Call it once for each.
    pub fn check(&mut self) -> Result<(), Stop> {
        let size = norm_inf(self.current().x);
        self.check_finite(size)?;
        if let Some(stop) = self.iteration.test(self.options.tolerance) {
            return Err(stop);
        }
        self.check_bounded(size)?;
        let (at, name) = (self.iteration.current(), self.iteration.residual_name());
        if !self.iteration.may_pause()
            && let Some(stop) = self.repetition.observe(at, name)
        {
            return Err(stop);
        }
        let residual = || format!("{name} = {}", rough(at.residual));
        if watch::is_interrupted() {
            return Err(
                Status::Interrupted.because(format!("stopped on request at {}", residual()))
            );
        }
        if self.k >= self.options.max_iterations {
            let (steps, tolerance) = (counted(self.k, "step"), rough(self.options.tolerance));
            let reason =
                format!("{} after the {steps} allowed; the tolerance is {tolerance}", residual());
            return Err(Status::IterationLimit.because(reason));
        }
        Ok(())
    }

    fn check_finite(&self, size: f64) -> Result<(), Stop> {
        let Iterate { f, violation, .. } = self.current();
        if f == f64::NEG_INFINITY && violation <= self.options.tolerance {
            Err(Status::Unbounded.because("f has fallen to −∞"))
        } else if !size.is_finite() {
            Err(Status::Diverged.because("the iterate is no longer a finite point"))
        } else if f.is_nan() {
            Err(Status::Diverged.because("the iterate has left the domain: the value there is NaN"))
        } else if f.is_infinite() {
            Err(Status::Diverged.because("the value at the iterate is infinite"))
        } else {
            Ok(())
        }
    }

    fn check_bounded(&self, size: f64) -> Result<(), Stop> {
        let Iterate { f, violation, .. } = self.current();
        let fall = (self.start_value - f) / self.start_value.abs().max(1.0);
        let is_far = size > FAR * self.start_size;
        let is_feasible = violation <= self.options.tolerance;
        if is_feasible && (fall > DEEP || (is_far && fall > FAR.sqrt())) {
            let reason =
                format!("f has fallen to {}, and appears to have no lower bound", number(f));
            Err(Status::Unbounded.because(reason))
        } else if is_far {
            Err(Status::Diverged.because(format!("the iterates run away: ‖x‖∞ = {}", rough(size))))
        } else {
            Ok(())
        }
    }

    pub fn advance(&mut self) -> Result<(), Stop> {
        self.iteration.advance(&mut self.log)?;
        self.close_record();
        self.k += 1;
        self.open_record();
        Ok(())
    }

    fn open_record(&mut self) {
        let recording = match self.options.recording {
            Recording::Full if self.stored_entries > RECORD_BUDGET => Recording::Numbers,
            recording => recording,
        };
        if recording != Recording::Off {
            self.log = Log { step: self.snapshot(recording == Recording::Full), recording };
            self.iteration.describe(&mut self.log);
        }
    }

    fn close_record(&mut self) {
        if self.log.keeps_numbers() {
            self.stored_entries += self.log.step.stored_entries();
            self.steps.push(std::mem::take(&mut self.log.step));
        }
    }

    fn snapshot(&self, keep_vectors: bool) -> Step {
        Step::at(self.k, self.current(), self.evaluations(), keep_vectors)
    }

    pub fn finish(&mut self, stop: Stop) -> Run {
        let stop = self.iteration.conclude(stop);
        let last = self.snapshot(true);
        // The method may have gone back to a better point. The log keeps a failed step's trials.
        let Step { x, f, residual, violation, lambda, mu, .. } =
            self.snapshot(self.log.keeps_vectors());
        let failed_step = std::mem::take(&mut self.log.step);
        self.log.step = Step { x, f, residual, violation, lambda, mu, ..failed_step };
        self.close_record();
        let steps = std::mem::take(&mut self.steps);
        Run::new(self.name.clone(), stop, self.iteration.residual_name(), last, steps)
    }
}
