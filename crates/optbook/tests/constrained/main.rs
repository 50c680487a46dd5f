//! Chapter III: a file for each lesson, with a test for each of its rows, and seeded properties.

mod convex_sets;
mod exact_penalties;
mod feasible_directions;
mod lagrange_newton;
mod over_sets;
mod penalty;
mod quadratic_programs;
mod random_programs;
mod sqp;
mod support;
mod verdicts;
