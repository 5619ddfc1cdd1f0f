//! Globs over the names of cases. One that matches a folder takes all that is under it.

use globset::{Glob, GlobBuilder, GlobSetBuilder};

use crate::formats::parts::with_folders;
use crate::problem::{Case, CaseSet, Fault, Problem};

/// The cases that each list of globs matches. `fault` places a cause at the list of that index.
pub(super) fn matches(
    lists: &[Vec<String>],
    cases: &[Case],
    fault: &dyn Fn(usize, String) -> Fault,
) -> Result<Vec<CaseSet>, Fault> {
    let mut globs = Vec::new();
    let mut all = GlobSetBuilder::new();
    for (list, patterns) in lists.iter().enumerate() {
        for pattern in patterns {
            all.add(glob(pattern).map_err(|error| fault(list, error.to_string()))?);
            globs.push((list, pattern, false));
        }
    }
    let all = all.build().map_err(|why| fault(0, why.to_string()))?;
    let mut members = vec![Vec::new(); lists.len()];
    let mut matched = Vec::new();
    for (index, Case { name, .. }) in cases.iter().enumerate() {
        for path in with_folders(name) {
            all.matches_into(path, &mut matched);
            for &glob in &matched {
                let (list, _, used) = &mut globs[glob];
                *used = true;
                members[*list].push(index);
            }
        }
    }
    if let Some((list, pattern, _)) = globs.iter().find(|(_, _, used)| !used) {
        let example = &cases[0].name;
        let help =
            format!("these are globs over names such as `{example}`: no tests/, and no extension");
        return Err(fault(*list, format!("`{pattern}` matches no case")).help(help));
    }
    Ok(members.into_iter().map(CaseSet::from_iter).collect())
}

/// The groups of `problem` that would hold a new case of this name.
pub(crate) fn groups_of_name(problem: &Problem, name: &str) -> Vec<usize> {
    let takes = |pattern: &String| {
        let matcher = glob(pattern).map(|it| it.compile_matcher());
        matcher.is_ok_and(|it| with_folders(name).any(|path| it.is_match(path)))
    };
    let lists = &problem.group_globs;
    Vec::from_iter((0..lists.len()).filter(|&group| lists[group].iter().any(takes)))
}

fn glob(pattern: &str) -> Result<Glob, globset::Error> {
    let mut builder = GlobBuilder::new(pattern.trim_end_matches('/'));
    builder.literal_separator(true).build()
}
