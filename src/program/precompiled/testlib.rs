//! Programs that include `testlib.h`, whose builds go mostly on code that they never call.

use std::path::Path;

use super::gcc::GccCommand;
use super::includes::skip_blank_lines;
use crate::program::sources::Sources;

pub(super) const NAME: &str = "testlib.h";

/// The first drops the functions that are not called. The others turn off steps of `-O2` that take
/// long on the rest of testlib and gain next to nothing.
const FLAGS: &str = "-fwhole-program -fno-inline-functions -fno-inline-functions-called-once \
    -fno-partial-inlining -fno-ipa-sra -fno-ipa-icf -fno-devirtualize-speculatively -fno-gcse \
    -fno-rerun-cse-after-loop -fno-thread-jumps -fno-crossjumping -fno-tree-tail-merge \
    -fno-schedule-insns2 -fno-reorder-blocks-and-partition";
/// A checker, a validator, a generator or an interactor calls one of these; a solution does not.
const REGISTERING: &str = "registerGen registerValidation registerTestlib registerInteraction \
    registerChecker registerManager registerScorer";
/// With one of these, a program may define something that only a library refers to.
const REACHING_OUT: &str = "extern asm __asm __asm__ malloc";

/// More flags for a program of the jury's that is one source with testlib, and has no flags that
/// say how to optimise or link it.
pub(super) fn flags(command: &GccCommand, sources: &Sources) -> Option<Vec<String>> {
    let is_usual = |flag: &String| {
        let is_warning = flag.starts_with("-W") && !flag.starts_with("-Werror");
        let mut usual = ["-O2", "-std=", "-D", "-U", "-pthread"].iter();
        is_warning || usual.any(|it| flag.starts_with(it))
    };
    // Elsewhere GCC fuses multiplications with additions, so that inlining can change a result.
    let applies = cfg!(target_arch = "x86_64")
        && sources.compiled.len() == 1
        && command.compiling.iter().all(is_usual)
        && (command.linking.iter()).all(|it| it == "-lm" || it == "-static")
        && sources.files.iter().any(|(path, _)| is_testlib(path));
    if !applies {
        return None;
    }
    let own = sources.files.iter().filter(|(path, _)| !is_testlib(path));
    let words =
        own.flat_map(|(_, text)| text.split(|&it| !it.is_ascii_alphanumeric() && it != b'_'));
    let (mut registers, mut before) = (false, &b""[..]);
    for word in words.filter(|it| !it.is_empty()) {
        registers |= (REGISTERING.split(' ')).any(|it| word.starts_with(it.as_bytes()));
        let replaces_new = before == b"operator" && word == b"new";
        if replaces_new || REACHING_OUT.split(' ').any(|it| it.as_bytes() == word) {
            return None;
        }
        before = word;
    }
    registers.then(|| FLAGS.split(' ').map(str::to_owned).collect())
}

pub(super) fn is_testlib(path: &Path) -> bool {
    path.ends_with(NAME)
}

/// The program's one `testlib.h`, if that means the same wherever it lies and however often it
/// is included.
pub(super) fn text(sources: &Sources) -> Option<&[u8]> {
    const UNSHAREABLE: &str = "__FILE __BASE_FILE__ __INCLUDE_LEVEL__ __DATE__ __TIME _Pragma";
    let mut all = sources.files.iter().filter(|(path, _)| is_testlib(path));
    let (_, bytes) = all.next()?;
    let text = String::from_utf8_lossy(skip_blank_lines(bytes));
    let start = Vec::from_iter(text.split_whitespace().take(4));
    let is_guarded = matches!(start[..], ["#ifndef", a, "#define", b] if a == b)
        && (text.trim_end().lines().last()).is_some_and(|it| it.starts_with("#endif"));
    // GCC does not keep the effect of every pragma. It ignores these, which are for another compiler.
    let mut pragmas = text.split("pragma").skip(1);
    let is_shareable = pragmas.all(|it| it.trim_start().starts_with("warning"))
        && !UNSHAREABLE.split(' ').any(|it| text.contains(it));
    (is_guarded && is_shareable && all.all(|(_, other)| other == bytes)).then_some(bytes)
}
