//! Stopping a cell without ending its process, and showing that a solver is still at work.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use optbook::run::watch::{self, Progress};

use super::super::link::{Event, Link};
use super::super::{Bundle, Live};

static UNWIND: AtomicBool = AtomicBool::new(false);

/// The payload with which an interrupted cell unwinds.
pub(super) struct Interrupted;

/// Leaves the cell if it was interrupted. The kernel puts a call in each of the student's loops.
pub fn checkpoint() {
    if UNWIND.load(Relaxed) && !std::thread::panicking() {
        std::panic::resume_unwind(Box::new(Interrupted));
    }
}

/// Stops solvers, and the cell itself unless a solver is to return its run so far.
pub(in super::super) fn raise(link: &Link, spare_solver: bool) {
    if spare_solver && watch::is_solving() {
        link.tell(&Event::SolverStopping);
    } else {
        UNWIND.store(true, Relaxed);
    }
    watch::interrupt();
}

pub(in super::super) fn clear() {
    UNWIND.store(false, Relaxed);
    watch::clear_interrupt();
}

thread_local! {
    static PROGRESS: RefCell<Option<Live>> = const { RefCell::new(None) };
}

/// Gives each long solve one line, updated in place.
pub(super) fn show_progress() {
    watch::set_progress_hook(|progress: &Progress| {
        let line = || Bundle::new(progress.to_string());
        PROGRESS.with_borrow_mut(|shown| {
            match shown.take() {
                // The run's result takes over, and would contradict a line that stayed.
                Some(live) if progress.finished => live.update(Bundle::new("")),
                None if progress.finished => {}
                Some(live) => shown.insert(live).update(line()),
                None => *shown = Some(Live::show(line())),
            }
        });
    });
}

/// A cell that unwound out of a solver has left its line unfinished.
pub(super) fn forget_progress() {
    PROGRESS.set(None);
}
