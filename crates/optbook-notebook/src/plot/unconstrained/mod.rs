//! The figures of chapter II: unconstrained methods.
