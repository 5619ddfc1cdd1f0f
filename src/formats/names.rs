//! Names problems after their folders, with as much of the path as tells them apart.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::{Component, Path};

use super::archive;
use super::found::ProblemDir;

/// A name for each problem, all different.
pub(super) fn assign(dirs: &[ProblemDir]) -> Vec<String> {
    let among_all = distinct(&Vec::from_iter(dirs));
    // The others are named as if those that give way were not there, unless two names then clash.
    let mut settled =
        distinct(&Vec::from_iter(dirs.iter().filter(|it| !it.gives_way()))).into_iter();
    let name = |(dir, name): (&ProblemDir, &String)| match dir.gives_way() {
        true => name.clone(),
        false => settled.next().unwrap_or_default(),
    };
    let names: Vec<String> = dirs.iter().zip(&among_all).map(name).collect();
    if repeated(&names).is_empty() {
        names
    } else {
        among_all
    }
}

fn distinct(dirs: &[&ProblemDir]) -> Vec<String> {
    let mut paths: Vec<Vec<String>> = dirs.iter().copied().map(short_path).collect();
    for index in repeated(&paths) {
        paths[index] = parts(&dirs[index].origin.full(&dirs[index].path));
    }
    let mut lengths = vec![1; dirs.len()];
    loop {
        let tail = |(path, &length): (&Vec<String>, &usize)| {
            path[path.len().saturating_sub(length)..].join("/")
        };
        let mut names: Vec<String> = paths.iter().zip(&lengths).map(tail).collect();
        let clashes = repeated(&names);
        if clashes.iter().all(|&at| lengths[at] >= paths[at].len()) {
            // Only paths that are not UTF-8 can still look alike.
            for (count, &index) in clashes.iter().enumerate() {
                names[index] = format!("{}#{}", names[index], count + 1);
            }
            return names;
        }
        for index in clashes {
            lengths[index] += 1;
        }
    }
}

/// The last part of what a problem is named after.
pub(super) fn own_name(dir: &ProblemDir) -> String {
    short_path(dir).pop().unwrap_or_default()
}

/// The path of a folder, without a closing `tests` or an archive's extension.
fn short_path(dir: &ProblemDir) -> Vec<String> {
    let mut path = parts(&dir.origin.full(&dir.path));
    if dir.named_by_parent && path.len() > 1 {
        path.pop();
    }
    let ends_at_archive = dir.origin.is_archive && path.len() == parts(&dir.origin.full).len();
    if let Some(last) = path.last_mut().filter(|_| ends_at_archive)
        && let Some((stem, _)) = archive::split_name(last)
    {
        last.truncate(stem.len());
    }
    path
}

fn parts(path: &Path) -> Vec<String> {
    let named = path.components().filter(|part| *part != Component::RootDir);
    let text = |part: Component| part.as_os_str().to_string_lossy().into_owned();
    named.map(text).collect()
}

/// The indices of the items that occur more than once.
fn repeated<T: Hash + Eq>(items: &[T]) -> Vec<usize> {
    let mut counts = HashMap::new();
    for item in items {
        *counts.entry(item).or_insert(0) += 1;
    }
    let is_repeated = |&index: &usize| counts[&items[index]] > 1;
    (0..items.len()).filter(is_repeated).collect()
}
