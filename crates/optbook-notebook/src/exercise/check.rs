//! The state of a running check, and how it ends in a verdict.

use std::cell::RefCell;
use std::fmt::Display;

use super::feedback::{Feedback, Verdict};
use super::panics::{self, Panic};
use super::value::{Quantity, Value};
use crate::frontend::{Bundle, Show};

/// How the body of a check, or one of its conditions, ends.
pub type Checked<T = ()> = Result<T, Failure>;

/// Why an answer is not accepted. `?` makes one from any error.
#[derive(Clone, Debug)]
pub struct Failure(pub(super) String);

impl<E: Display> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(format!("A call ended in an error: {error}"))
    }
}

/// The `c` of a check: it draws inputs, takes the student's answers and tests conditions on them.
///
/// Whatever it has drawn or been given is printed when a condition fails.
pub struct Check {
    pub(super) random: RefCell<fastrand::Rng>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    case: Case,
    /// The first failed condition stands, even if the author forgot its `?`.
    failed: Option<(Failure, Case)>,
    notes: Vec<String>,
    figures: Vec<Bundle>,
}

/// What is known of the input that is being tried.
#[derive(Clone, Default)]
struct Case {
    values: Vec<(String, Quantity)>,
    slip: Option<String>,
}

/// Runs a check and returns its feedback, without showing or recording anything.
///
/// The inputs depend on `id` alone, so the same answer always gets the same feedback.
pub fn judge(id: &str, body: fn(&Check) -> Checked) -> Feedback {
    let random = RefCell::new(fastrand::Rng::with_seed(seed(id)));
    let check = Check { random, state: RefCell::default() };
    let ending = panics::catch(&|| body(&check));
    let State { case, failed, notes, figures } = check.state.into_inner();

    let (Failure(reason), case) = match (failed, ending) {
        (Some(failed), _) => failed,
        (None, Ok(Err(failure))) => (failure, case),
        (None, Err(Panic::Other(reason))) => (Failure(reason), case),
        // Notes and figures may give the answer away.
        (None, Err(Panic::Todo)) => return Feedback::new(id, Verdict::NotAttempted),
        (None, Ok(Ok(()))) => {
            return Feedback { notes, figures, ..Feedback::new(id, Verdict::Solved) };
        }
    };
    Feedback {
        reason: Some(reason),
        slip: case.slip,
        values: case.values.into_iter().map(|(name, value)| (name, value.to_string())).collect(),
        notes,
        figures,
        ..Feedback::new(id, Verdict::Wrong)
    }
}

/// FNV-1a, since the standard hasher may change between versions of Rust.
fn seed(id: &str) -> u64 {
    id.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

impl Check {
    /// Counts `0..count`, forgetting the recorded values and slips before each turn and at the end.
    pub fn cases(&self, count: usize) -> impl Iterator<Item = usize> + '_ {
        (0..=count).inspect(|_| self.next_case()).filter(move |&turn| turn < count)
    }

    /// Forgets the recorded values and slips. For a loop over inputs of your own.
    pub fn next_case(&self) {
        self.state.borrow_mut().case = Case::default();
    }

    /// Records an input of your own, to be printed if the check fails, and returns it.
    pub fn given<T: Value>(&self, name: &str, value: T) -> T {
        self.record(name, value.quantity());
        value
    }

    /// Names a usual slip. If `recognised` and this case then fails, the student reads `advice`.
    ///
    /// A slip never fails an answer by itself. Of several, the first recognised one is shown.
    pub fn slip(&self, recognised: bool, advice: &str) {
        if recognised {
            self.state.borrow_mut().case.slip.get_or_insert_with(|| advice.to_owned());
        }
    }

    /// Adds a sentence to the feedback of an attempt, right or wrong.
    pub fn note(&self, text: &str) {
        self.state.borrow_mut().notes.push(text.to_owned());
    }

    /// Shows a figure, or anything else, below the feedback of an attempt, right or wrong.
    pub fn show(&self, value: impl Show) {
        self.keep_display(&value);
    }

    /// A wrong answer can spoil its figure. The conditions that follow say better what is wrong.
    fn keep_display(&self, value: &dyn Show) {
        match panics::attempt(&|| value.bundle()) {
            Ok(bundle) => self.state.borrow_mut().figures.push(bundle),
            Err(cause) => self.note(&format!("The figure cannot be drawn: {cause}.")),
        }
    }

    /// Fails the check with this reason.
    pub fn fail<T>(&self, reason: &str) -> Checked<T> {
        Err(self.failure(reason.to_owned()))
    }

    pub(super) fn failure(&self, reason: String) -> Failure {
        let State { case, failed, .. } = &mut *self.state.borrow_mut();
        failed.get_or_insert_with(|| (Failure(reason), case.clone())).0.clone()
    }

    pub(super) fn record(&self, name: &str, value: Quantity) {
        let values = &mut self.state.borrow_mut().case.values;
        values.retain(|(known, _)| known != name);
        values.push((name.to_owned(), value));
    }
}
