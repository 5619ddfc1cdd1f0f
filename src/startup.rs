//! Takes over a process that was started as a launcher or as a built-in program.
//!
//! This runs before `main`, so any program that links the library can serve as both
//! without knowing it. They are told apart by `argv[0]`, which only the harness sets to these names.

use crate::exec::server;
use crate::program::builtin;

// SAFETY: the section holds pointers to functions that the loader calls before `main`,
// which this is. The number puts it after the standard library's entry (99), which keeps the
// arguments, and before the host program's constructors, so those never run in a launcher.
#[used]
#[cfg_attr(
    target_vendor = "apple",
    unsafe(link_section = "__DATA,__mod_init_func")
)]
#[cfg_attr(
    not(target_vendor = "apple"),
    unsafe(link_section = ".init_array.00100")
)]
static HOOK: extern "C" fn() = divert;

/// Returns only in a process that is neither. The command calls it again, for C libraries
/// that give start-up hooks no arguments.
pub(crate) extern "C" fn divert() {
    let Some(name) = std::env::args_os().next() else {
        return;
    };
    if name.as_encoded_bytes() == server::NAME.to_bytes() {
        server::main();
    }
    if let Some(status) = name.to_str().and_then(builtin::divert) {
        std::process::exit(status.into());
    }
}
