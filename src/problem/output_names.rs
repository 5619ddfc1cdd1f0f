//! What the file with a case's output may be called, in a submission that is only outputs.

use std::collections::HashMap;
use std::path::Path;

use super::case::{Answer, Case, Input};
use super::program::OutputNames;

const EXTENSIONS: [&str; 5] = [".out", ".ans", ".output", ".txt", ""];

/// `prescribed` has, for each case, the names that its format gives the output; or is empty.
pub(super) fn of_all(cases: &[Case], prescribed: &[Vec<String>]) -> Vec<OutputNames> {
    let of_case =
        |(index, case)| of_one(case, prescribed.get(index).map_or(&[][..], Vec::as_slice));
    let mut all: Vec<_> = cases.iter().enumerate().map(of_case).collect();
    // A name that several cases could have goes to the one that it is a full name of, if any.
    let mut claims: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, names) in all.iter().enumerate() {
        for file in &names.files {
            claims.entry(file.to_lowercase()).or_default().push(index);
        }
    }
    for (index, OutputNames { case, files }) in all.iter_mut().enumerate() {
        let is_own = |file: &str| {
            EXTENSIONS
                .iter()
                .any(|it| file.strip_suffix(it) == Some(case))
        };
        files.retain(|file| claims[&file.to_lowercase()] == [index] || is_own(file));
    }
    all
}

fn of_one(case: &Case, prescribed: &[String]) -> OutputNames {
    let file_name = |path: &Path| Some(path.file_name()?.to_str()?.to_owned());
    let mut files = prescribed.to_vec();
    if let Answer::File(path) | Answer::Missing(path) = &case.answer {
        files.extend(file_name(path));
    }
    let input = match &case.input {
        Input::File(path) => file_name(path),
        _ => None,
    };
    for name in [&case.name, case.name.rsplit('/').next().unwrap_or_default()] {
        let named = EXTENSIONS
            .iter()
            .map(|extension| format!("{name}{extension}"));
        files.extend(named.filter(|it| it.rsplit('/').next() != input.as_deref()));
    }
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(file.to_lowercase()));
    OutputNames {
        case: case.name.clone(),
        files,
    }
}
