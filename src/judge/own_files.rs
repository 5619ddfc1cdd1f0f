//! A solution's own files, which are looked at only to explain a failure.

use std::io::Read;
use std::path::PathBuf;

use crate::context::Context;
use crate::files::open_regular;
use crate::program::Built;

/// The most that is read of all the files together.
const BYTES: u64 = 4 << 20;
const FILES: usize = 200;

/// Its sources, or its executable; not what was granted to every program.
pub(super) fn list(context: &Context, solution: &Built) -> Vec<PathBuf> {
    let granted = &context.sandbox().grants().read;
    let files = solution.dependencies.files().into_iter();
    let own = files.filter(|file| !granted.iter().any(|it| file.starts_with(it)));
    own.take(FILES).collect()
}

/// The start of what those files hold, one after the other.
pub(super) fn text(context: &Context, solution: &Built) -> String {
    let mut bytes = Vec::new();
    for (file, _) in list(context, solution)
        .iter()
        .flat_map(|it| open_regular(it))
    {
        let _ = file
            .take(BYTES - bytes.len() as u64)
            .read_to_end(&mut bytes);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
