//! Dense factorizations.
