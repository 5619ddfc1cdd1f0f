//! What a solution finds in its working folder. Where one of its own files has the name of
//! one of the case's, the case's takes its place.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use walkdir::WalkDir;

use crate::exec::Sandbox;
use crate::files::{copy_regular_files, is_clutter, open_regular};
use crate::problem::Fault;
use crate::program::Built;

/// Own files are taken out of the usual room, unless they would fill half of it.
pub(crate) fn room_for_own_files(solution: &Built) -> u64 {
    match solution.workdir_bytes > Sandbox::SCRATCH_STEP / 2 {
        true => solution.workdir_bytes,
        false => 0,
    }
}

pub(crate) fn add_own_files(solution: &Built, scratch: &Path) -> Result<(), Fault> {
    let has_several = |folder: &&Path| folder.read_dir().is_ok_and(|it| it.count() > 1);
    let own = solution.workdir_files.as_deref().filter(has_several);
    own.map_or(Ok(()), |folder| copy_regular_files(folder, scratch))
}

pub(crate) fn add_case_files(folder: &Path, scratch: &Path) -> Result<(), Fault> {
    for item in WalkDir::new(folder).min_depth(1).into_iter().flatten() {
        let target = scratch.join(item.path().strip_prefix(folder).unwrap_or(item.path()));
        if target.is_dir() != item.file_type().is_dir() {
            remove(&target);
        }
    }
    copy_regular_files(folder, scratch)?;
    add_linked_files(folder, scratch)
}

/// Copies what the links in `folder` lead to. The reader has checked all but the hidden ones.
fn add_linked_files(folder: &Path, scratch: &Path) -> Result<(), Fault> {
    let is_listed = |item: &walkdir::DirEntry| !is_clutter(&item.file_name().to_string_lossy());
    let items = WalkDir::new(folder)
        .min_depth(1)
        .into_iter()
        .filter_entry(is_listed);
    for link in items.flatten().filter(walkdir::DirEntry::path_is_symlink) {
        let link = link.path();
        let target = scratch.join(link.strip_prefix(folder).unwrap_or(link));
        if link.is_dir() {
            let fault = Fault::at(link, "a link to a folder cannot be among a case's files");
            return Err(fault.help("link each of its files, or the case's whole folder"));
        }
        let (mut file, _) = open_regular(link).map_err(|error| Fault::io("read", link, &error))?;
        add_input(&mut file, &target).map_err(|error| Fault::unwritable(&target, &error))?;
    }
    Ok(())
}

pub(crate) fn add_input(input: &mut dyn Read, path: &Path) -> io::Result<()> {
    remove(path);
    io::copy(input, &mut File::create_new(path)?).map(drop)
}

/// Removes a file or a folder, if there is one.
pub(super) fn remove(path: &Path) {
    if fs::remove_file(path).is_err_and(|error| error.kind() != io::ErrorKind::NotFound) {
        let _ = fs::remove_dir_all(path);
    }
}
