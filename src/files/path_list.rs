//! A list of paths as the content of a file: they are parted by zero bytes, which no path holds.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

pub(crate) fn join(paths: &[PathBuf]) -> Vec<u8> {
    Vec::from_iter(paths.iter().map(|path| path.as_os_str().as_bytes())).join(&0)
}

pub(crate) fn split(list: &[u8]) -> impl Iterator<Item = &Path> {
    let paths = list.split(|&byte| byte == 0).filter(|it| !it.is_empty());
    paths.map(|bytes| Path::new(OsStr::from_bytes(bytes)))
}
