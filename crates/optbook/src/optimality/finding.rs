//! An answer to a yes-or-no question, with its grounds.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Vector;
use crate::numerics::exact;

/// Whether a condition is met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Answer {
    /// It is met.
    Holds,
    /// It is not met.
    Fails,
    /// It was not decided, or does not apply.
    Unknown,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Unknown => "unknown",
        })
    }
}

/// What was found out about one condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// Whether the condition is met.
    pub answer: Answer,
    /// False if the answer is unknown or rests on samples. No verdict relies on such an answer.
    pub proved: bool,
    /// The argument, in a sentence.
    pub reason: String,
    /// The direction, point or coefficients that the reason speaks of.
    #[serde(with = "exact")]
    pub witness: Option<Vector>,
}

impl Finding {
    /// Whether the answer is [`Answer::Holds`].
    pub fn holds(&self) -> bool {
        self.answer == Answer::Holds
    }

    /// Whether the answer is [`Answer::Fails`].
    pub fn fails(&self) -> bool {
        self.answer == Answer::Fails
    }

    pub(super) fn yes(reason: impl Into<String>) -> Self {
        Self { answer: Answer::Holds, proved: true, reason: reason.into(), witness: None }
    }

    pub(super) fn no(reason: impl Into<String>) -> Self {
        Self { answer: Answer::Fails, ..Self::yes(reason) }
    }

    pub(super) fn unknown(reason: impl Into<String>) -> Self {
        Self { answer: Answer::Unknown, proved: false, ..Self::yes(reason) }
    }

    pub(super) fn with_witness(self, witness: Vector) -> Self {
        Self { witness: Some(witness), ..self }
    }

    pub(super) fn sampled(self) -> Self {
        Self { proved: false, reason: format!("Evidence, not proof: {}", self.reason), ..self }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}. {}", self.answer, self.reason)
    }
}
