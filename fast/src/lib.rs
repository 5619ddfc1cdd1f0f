//! The code of assize that goes over every byte of an input or an output.
//!
//! It is a crate of its own so that it can be optimised fully, while the rest is optimised
//! less, which builds much sooner. What `assize` does not export again may change.

pub mod compare;
pub mod simd;
pub mod solvers;
