//! A submission that is a folder or an archive of outputs: finds the file of each case.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{BuildError, Built};
use crate::exec::Secrets;
use crate::files::cache::Cache;
use crate::files::{is_clutter, is_within};
use crate::formats;
use crate::problem::units::counted;
use crate::problem::{Source, text};

const MOST_SHOWN: usize = 3;

/// The files of a submission, sorted among the cases.
struct Matching<'a> {
    /// For each case, its files with their ranks: that of the name, and then the depth.
    by_case: Vec<Vec<((usize, usize), &'a Path)>>,
    others: Vec<&'a Path>,
}

/// It is said to be outputs, or is handed in for an output-only task and is plainly no program.
pub(super) fn are_handed_in(source: &Source) -> bool {
    let has_output = || {
        let files = files_in(&source.path);
        Matching::new(source, &files).others.len() < files.len()
    };
    source.is_outputs
        || (!source.build.outputs.is_empty() && (formats::is_archive(&source.path) || has_output()))
}

pub(super) fn fill_in(
    built: &mut Built,
    source: &Source,
    cache: &Cache,
    secrets: &Secrets,
) -> Result<(), BuildError> {
    let (top, files) = handed_in(source, cache, secrets)?;
    let Matching {
        mut by_case,
        mut others,
    } = Matching::new(source, &files);
    if let ([only], [file]) = (&mut by_case[..], &others[..])
        && only.is_empty()
        && top.is_file()
    {
        only.push(((0, 0), file));
        others.clear();
    }
    let shown = |path: &Path| {
        let inner = path
            .strip_prefix(&top)
            .ok()
            .filter(|it| !it.as_os_str().is_empty());
        text::visible(inner.unwrap_or(path).as_os_str().as_encoded_bytes())
    };
    let mut outputs = HashMap::new();
    for (names, mut found) in source.build.outputs.iter().zip(by_case) {
        found.sort_unstable();
        let file = match found[..] {
            [] => Err(format!(
                "there is no output for it, such as {}",
                names.files.first().unwrap_or(&names.case)
            )),
            [(best, one), (next, other), ..] if best == next => Err(format!(
                "both {} and {} could be its output",
                shown(one),
                shown(other)
            )),
            [(_, file), ..] => Ok(file.to_owned()),
        };
        others.extend(found.iter().skip(1).filter(|_| file.is_ok()).map(|it| it.1));
        outputs.insert(names.case.clone(), file);
    }
    if !others.is_empty() {
        let names: Vec<_> = others.iter().take(MOST_SHOWN).map(|it| shown(it)).collect();
        let count = counted(others.len(), "file");
        let more = if others.len() > MOST_SHOWN {
            ", …"
        } else {
            ""
        };
        let note = format!(
            "{count} left out, as the output of no case: {}{more}",
            names.join(", ")
        );
        match source.confine.is_some() {
            true => built.notes.push(note),
            false => built.departure = Some(format!("{}: {note}", source.path.display())),
        }
    }
    built.outputs = Some(outputs);
    Ok(())
}

/// The folder or the file that holds the outputs for this problem, and the files that may count.
fn handed_in(
    source: &Source,
    cache: &Cache,
    secrets: &Secrets,
) -> Result<(PathBuf, Vec<PathBuf>), BuildError> {
    let is_students = source.confine.is_some();
    let mut top = match formats::unpack(&source.path, cache) {
        Some(Err(fault)) if is_students => return Err(BuildError::Compile(fault.cause)),
        Some(unpacked) => unpacked?,
        None => source.path.clone(),
    };
    let is_unpacked = top != source.path;
    // The outputs for several problems lie in a folder for each.
    let own_name = source
        .build
        .problem
        .iter()
        .filter_map(|it| it.rsplit('/').next());
    top = own_name
        .map(|it| top.join(it))
        .find(|it| it.is_dir())
        .unwrap_or(top);
    let mut files = files_in(&top);
    if let Some(folder) = source.confine.as_ref().filter(|_| !is_unpacked) {
        files.retain(|file| is_within(file, folder) && !secrets.is_answer(file, folder));
    }
    Ok((top, files))
}

/// The files at any depth of a folder, or else the one file.
fn files_in(top: &Path) -> Vec<PathBuf> {
    let is_listed = |item: &walkdir::DirEntry| {
        item.depth() == 0 || !is_clutter(&item.file_name().to_string_lossy())
    };
    let items = WalkDir::new(top).sort_by_file_name().into_iter();
    let paths = items
        .filter_entry(is_listed)
        .flatten()
        .map(|it| it.into_path());
    paths.filter(|path| path.is_file()).collect()
}

impl<'a> Matching<'a> {
    /// A file belongs to the case that has the longest end of its path for a name, in any letter case.
    fn new(source: &Source, files: &'a [PathBuf]) -> Self {
        let cases = &source.build.outputs;
        let mut owners = HashMap::new();
        for (case, names) in cases.iter().enumerate() {
            owners.extend(
                (names.files.iter().enumerate())
                    .map(|(rank, it)| (it.to_lowercase(), (case, rank))),
            );
        }
        let (mut by_case, mut others) = (vec![Vec::new(); cases.len()], Vec::new());
        for file in files {
            let path = format!("/{}", file.to_string_lossy().to_lowercase());
            let mut ends = path.match_indices('/').map(|(slash, _)| &path[slash + 1..]);
            match ends.find_map(|end| owners.get(end)) {
                Some(&(case, rank)) => by_case[case].push(((rank, file.iter().count()), &**file)),
                None => others.push(&**file),
            }
        }
        Self { by_case, others }
    }
}
