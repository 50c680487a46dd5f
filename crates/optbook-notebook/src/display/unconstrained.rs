//! The displays of chapter II: unconstrained methods.
