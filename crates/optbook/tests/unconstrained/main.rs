//! Chapter II. Each lesson has a module, with a test for each of its items.

#[path = "../support/mod.rs"]
mod support;

mod acceleration;
mod common;
mod conjugate;
mod convex;
mod descent;
mod equations;
mod failures;
mod gradient;
mod newton;
mod quasi_newton;
mod rates;
mod standard;
mod step_rules;
