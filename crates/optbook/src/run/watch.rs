//! Stopping a running method from outside, and following its progress.
//!
//! The notebook kernel uses these. They act on every method in the process.

use std::cell::Cell;
use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};

use super::Iteration;
use crate::numerics::format::{number, rough};

type Hook = fn(&Progress);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static RUNNING: AtomicUsize = AtomicUsize::new(0);
static HOOK: RwLock<Option<Hook>> = RwLock::new(None);

thread_local! {
    /// How many runs enclose the current one, as a penalty method encloses its inner solves.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

const FIRST_REPORT: Duration = Duration::from_secs(1);
const BETWEEN_REPORTS: Duration = Duration::from_millis(250);

/// Makes every method end its run as interrupted, until [`clear_interrupt`]. Safe in a signal handler.
pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::Relaxed);
}

/// Lets methods run again.
pub fn clear_interrupt() {
    INTERRUPTED.store(false, Ordering::Relaxed);
}

/// Whether an interrupt is pending. A long loop inside one step should end early if it is.
pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Whether a method is running. Safe in a signal handler.
pub fn is_solving() -> bool {
    RUNNING.load(Ordering::Relaxed) > 0
}

/// Has `hook` called four times a second during any run that lasts over a second, and once more
/// when such a run ends.
pub fn set_progress_hook(hook: fn(&Progress)) {
    *HOOK.write().unwrap_or_else(PoisonError::into_inner) = Some(hook);
}

/// How far a long run has come. It prints as one line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The name of the method.
    pub method: String,
    /// The steps taken so far.
    pub iterations: usize,
    /// The current value of the objective.
    pub f: f64,
    /// The current measure of optimality.
    pub residual: f64,
    /// The symbol of that measure.
    pub residual_name: &'static str,
    /// The time since the run began.
    pub elapsed: Duration,
    /// Whether the run has ended. The numbers then repeat those of the report before.
    pub finished: bool,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { method, iterations, residual_name, .. } = self;
        let (value, residual) = (number(self.f), rough(self.residual));
        let seconds = self.elapsed.as_secs();
        write!(
            f,
            "{method}: k = {iterations}, f = {value}, {residual_name} = {residual}, {seconds} s"
        )
    }
}

/// Marks a run as under way for as long as it lives. Only the outermost run reports.
pub(super) struct Watch {
    reporter: Option<(Hook, Instant)>,
    latest: Option<Progress>,
}

impl Watch {
    pub fn begin() -> Self {
        RUNNING.fetch_add(1, Ordering::Relaxed);
        let is_outermost = DEPTH.replace(DEPTH.get() + 1) == 0;
        let hook = *HOOK.read().unwrap_or_else(PoisonError::into_inner);
        let reporter = hook.filter(|_| is_outermost).map(|hook| (hook, Instant::now()));
        Self { reporter, latest: None }
    }

    pub fn report(&mut self, method: &str, iterations: usize, iteration: &dyn Iteration) {
        let Some((hook, began)) = self.reporter else { return };
        let elapsed = began.elapsed();
        if elapsed
            < self.latest.as_ref().map_or(FIRST_REPORT, |last| last.elapsed + BETWEEN_REPORTS)
        {
            return;
        }
        let at = iteration.current();
        hook(self.latest.insert(Progress {
            method: method.to_owned(),
            iterations,
            f: at.f,
            residual: at.residual,
            residual_name: iteration.residual_name(),
            elapsed,
            finished: false,
        }));
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some(((hook, _), latest)) = self.reporter.zip(self.latest.take()) {
            hook(&Progress { finished: true, ..latest });
        }
        DEPTH.set(DEPTH.get() - 1);
        RUNNING.fetch_sub(1, Ordering::Relaxed);
    }
}
