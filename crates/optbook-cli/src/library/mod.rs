//! The prebuilt library that kernels load.
