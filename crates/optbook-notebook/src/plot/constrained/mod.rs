//! The figures of chapter III: constrained methods.
