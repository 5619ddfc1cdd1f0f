//! The rules of testlib's stock checkers, such as `wcmp` and `rcmp6`.
//!
//! Idea: each checker is a [`Layout`] of tokens of one [`TokenKind`]. The answer is read by
//! that layout, and the output must follow it token for token. Unlike a comparer, a checker
//! can find fault with the answer; it does so only as far as testlib's would have read.

mod answer;
mod checker;
mod kind;
mod lines;
mod stop;
mod token;
mod walk;

pub use checker::{Layout, StockChecker};
pub use kind::{TokenKind, is_separator};
pub use stop::{Need, Rejection, Stop};
pub use walk::StockWalk;
