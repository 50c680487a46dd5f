//! The figures of chapter I: optimality conditions.
