//! The displays of chapter I: optimality conditions.
