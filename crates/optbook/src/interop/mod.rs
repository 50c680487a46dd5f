//! argmin, both ways.
