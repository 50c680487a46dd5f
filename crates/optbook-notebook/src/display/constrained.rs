//! The displays of chapter III: constrained methods.
