//! Finds the first difference between two outputs: on bytes, streaming, in constant memory.
//! The exceptions hold what they compare: [`judges`], [`prompts`] and the stock checker `uncmp`.
//!
//! Idea: [`Walk`] passes over what two streams have in common at the speed of `memcmp`,
//! and asks the [`ComparerRules`] only where they part. One difference that is forgiven is
//! usually followed by more of its kind, which `squeeze` and [`numbers`] take in bulk.

mod case;
mod comparer;
mod decimal;
pub mod judges;
pub mod lanes;
pub mod numbers;
pub mod prompts;
mod rules;
mod squeeze;
pub mod stock;
mod stream;
mod tolerance;
mod walk;

pub use case::CaseFolding;
pub use comparer::{Comparer, KattisFlags};
pub use rules::{ComparerRules, Spacing};
pub use stream::{HISTORY, Position, Stream};
pub use walk::{Buffers, Mismatch, OnlyDifference, ReadError, Walk};
