//! Whether a file is a program at all. One that is not could only fail to start, which would
//! look like a fault of the machine.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;

use super::toolchain::is_executable;
use crate::files::{open_regular, open_untrusted};
use crate::problem::{Fault, text};

pub(super) const ELF: &[u8] = b"\x7fELF";
const LIBRARY: &str = "it is a library, not a program; it needs a `main` function";
const DAMAGED: &str = "it is a damaged executable";

/// The error is a compile error. What may only lack a tool on this machine passes.
pub(super) fn check(path: &Path) -> Result<(), String> {
    let Ok((file, _)) = open_regular(path) else {
        // A program may be executable and not readable.
        let missing = || "the compiler made no program of it".to_owned();
        return path.is_file().then_some(()).ok_or_else(missing);
    };
    let mut start = Vec::new();
    let _ = (&file).take(256).read_to_end(&mut start);
    // Linux can be set up to run Windows programs, Java archives and WebAssembly.
    let may_run = |magic: &[u8]| start.starts_with(magic) || !cfg!(target_os = "linux");
    match &start[..] {
        [b'#', b'!', ..] => check_script(path),
        start if start.starts_with(ELF) => check_elf(&file, start).unwrap_or(Err(DAMAGED.into())),
        start if start.starts_with(b"!<arch>\n") => Err(LIBRARY.to_owned()),
        _ if [&b"MZ"[..], b"PK", b"\0asm"].into_iter().any(may_run) => Ok(()),
        _ => Err("it is not a program for this machine; a script needs a #! line".to_owned()),
    }
}

/// [`check`] for what a project's tool made, which must be a binary for this machine.
pub(super) fn check_made(path: &Path) -> Result<(), String> {
    const MACH_O_PROGRAM: ([u8; 4], u8) = (*b"\xcf\xfa\xed\xfe", 2);
    let header = |path: &Path| {
        let (mut header, (file, _)) = ([0; 20], open_regular(path).ok()?);
        file.read_exact_at(&mut header, 0).ok().map(|()| header)
    };
    // The magic number, the class, the byte order and the processor.
    let platform = |header: [u8; 20]| [&header[..6], &header[18..]].concat();
    let is_native = |own: [u8; 20]| match own.starts_with(ELF) {
        true => header("/bin/sh".as_ref()).map(platform) == Some(platform(own)),
        false => own.starts_with(&MACH_O_PROGRAM.0) && own[12] == MACH_O_PROGRAM.1,
    };
    check(path)?;
    match header(path).is_some_and(is_native) {
        true => Ok(()),
        false => Err("the build made no program for this machine".to_owned()),
    }
}

/// Copies a program that a build made.
pub(super) fn copy(from: &Path, to: &Path) -> Result<(), Fault> {
    let mut options = File::options();
    options.write(true).create_new(true).mode(0o755);
    let copy = || io::copy(&mut open_untrusted(from)?.0, &mut options.open(to)?);
    copy()
        .map(drop)
        .map_err(|error| Fault::unwritable(to, &error))
}

fn check_script(path: &Path) -> Result<(), String> {
    let (name, _) = interpreter(path).ok_or("its #! line names no program")?;
    if name.ends_with('\r') {
        return Err("its #! line ends in CRLF; save it with LF line ends".to_owned());
    }
    // What is missing from where tools are installed is for the machine's owner to install.
    let tool = Path::new(&name);
    let folders = ["", "/bin", "/usr/bin", "/usr/local/bin"].map(Path::new);
    let is_usual = tool.parent().is_some_and(|it| folders.contains(&it));
    if is_executable(tool) || (is_usual && !tool.exists()) {
        return Ok(());
    }
    let name = text::visible(&name);
    Err(format!(
        "its #! line names `{name}`, which is not a program"
    ))
}

/// `None` if the file ends too soon. Only 64-bit little-endian files are looked into.
fn check_elf(file: &File, header: &[u8]) -> Option<Result<(), String>> {
    const PROGRAM_KINDS: [u64; 2] = [2, 3];
    const LOADER_SEGMENT: u64 = 3;
    const SEGMENT_BYTES: usize = 56;
    let number = |bytes: &[u8], at: usize, size: usize| {
        let digits = bytes.get(at..at + size)?.iter().rev();
        Some(digits.fold(0, |value, &byte| value << 8 | u64::from(byte)))
    };
    let read = |at: u64, size: u64| {
        let mut bytes = vec![0; usize::try_from(size).ok().filter(|&it| it <= 1 << 16)?];
        file.read_exact_at(&mut bytes, at).ok().map(|()| bytes)
    };
    match header.get(4..6)? {
        [2, 1] => {}
        [1 | 2, 1 | 2] => return Some(Ok(())),
        _ => return None,
    }
    let (kind, entry_point) = (number(header, 16, 2)?, number(header, 24, 8)?);
    if !PROGRAM_KINDS.contains(&kind) || entry_point == 0 {
        return Some(Err(LIBRARY.to_owned()));
    }
    let count = number(header, 56, 2).filter(|&count| count > 0)?;
    number(header, 54, 2).filter(|&size| size == SEGMENT_BYTES as u64)?;
    let segments = read(number(header, 32, 8)?, count * SEGMENT_BYTES as u64)?;
    let mut segments = segments.chunks(SEGMENT_BYTES);
    let Some(segment) = segments.find(|it| number(it, 0, 4) == Some(LOADER_SEGMENT)) else {
        return Some(Ok(()));
    };
    let loader = read(number(segment, 8, 8)?, number(segment, 32, 8)?)?;
    let name = loader.strip_suffix(b"\0")?.split(|&it| it == 0).next()?;
    let loader = Path::new(str::from_utf8(name).ok()?);
    let is_loader = loader.file_name()?.as_encoded_bytes().starts_with(b"ld");
    let name = text::clipped(&text::visible(name), 100);
    Some(
        match is_loader && loader.is_absolute() && is_executable(loader) {
            true => Ok(()),
            false => Err(format!(
                "it is to be started by `{name}`, which is not a loader on this machine"
            )),
        },
    )
}

/// The program on a script's `#!` line, and whether `env` is to look for it.
pub(super) fn interpreter(script: &Path) -> Option<(String, bool)> {
    let (mut start, (file, _)) = (Vec::new(), open_regular(script).ok()?);
    file.take(256).read_to_end(&mut start).ok()?;
    let start = String::from_utf8_lossy(&start);
    let line = start.strip_prefix("#!")?.split('\n').next()?;
    let mut words = line.split([' ', '\t']).filter(|word| !word.is_empty());
    let first = words.next()?;
    if !first.ends_with("/env") {
        return Some((first.to_owned(), false));
    }
    let name = words.find(|word| !word.starts_with('-') && !word.contains('='))?;
    Some((name.to_owned(), true))
}
