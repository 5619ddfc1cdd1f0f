//! Globs over the names of cases. One that matches a folder takes all that is under it.

use globset::{GlobBuilder, GlobSetBuilder};

use crate::problem::{Case, CaseSet, Fault};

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
            let mut builder = GlobBuilder::new(pattern.trim_end_matches('/'));
            let glob = builder.literal_separator(true).build();
            all.add(glob.map_err(|error| fault(list, error.to_string()))?);
            globs.push((list, pattern, false));
        }
    }
    let all = all.build().map_err(|why| fault(0, why.to_string()))?;
    let mut members = vec![Vec::new(); lists.len()];
    let mut matched = Vec::new();
    for (index, Case { name, .. }) in cases.iter().enumerate() {
        let folders = name.match_indices('/').map(|(end, _)| &name[..end]);
        for path in folders.chain([name.as_str()]) {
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
