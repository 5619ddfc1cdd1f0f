//! The integration tests, linked as one binary.
//!
//! They share one process, so none may change its environment, its folder, its limits or
//! its signal handlers.

mod answer_record;
mod baseline;
mod breakage;
mod build_flags;
mod cache_size;
mod checkers;
mod class;
mod common;
mod comparers;
mod contest;
mod docs;
mod entry_points;
mod evidence;
mod expect;
mod export;
mod faults;
mod groups;
mod hints;
mod hosts;
mod html;
mod install;
mod judge_toolchains;
mod languages;
mod left_out;
mod limits;
mod local_files;
mod new;
mod overwrite;
mod packages;
mod precompiled;
mod projects;
mod released;
mod reports;
mod reuse;
mod run;
mod run_hints;
mod sandbox;
mod saved_outputs;
mod saved_work;
mod shards;
mod stale;
mod stress;
mod tasks;
mod verify;
mod watch;
