//! Finds problems and reads them: one reader per layout, each yielding a [`Problem`].
//!
//! Reading runs no program. Where only a generator knows what the cases are, the caller
//! runs [`FoundProblem::case_generator`] and hands its files to [`FoundProblem::read`].

mod archive;
mod folder;
mod kattis;
mod layout;
mod library_checker;
mod names;
mod native;
mod package;
mod pairs;
mod parts;
mod plain;
mod polygon;
mod search;
mod sinol;
mod yaml;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub(crate) use native::problem_schema;
pub(crate) use package::LazyLanguages;

use crate::files::cache::Cache;
use crate::problem::{Answer, Case, Fault, Problem, Program};
use layout::PackageFormat;
use package::Package;
use search::{Contents, Site};

/// A problem that is found and named, and not yet read.
pub(crate) struct FoundProblem<'a> {
    name: String,
    site: Site,
    package: Package<'a>,
}

/// Every problem at or under `paths`, each once, and what is wrong with the rest.
pub(crate) fn discover<'a>(
    paths: &[PathBuf],
    cache: &Cache,
    languages: &'a LazyLanguages,
) -> (Vec<FoundProblem<'a>>, Vec<Fault>) {
    let (sites, faults) = search::find(paths, cache);
    let sites = distinct(sites);
    let found = |(name, site): (String, Site)| FoundProblem {
        name,
        package: Package {
            root: site.root.clone(),
            name: names::own_name(&site),
            archive: site.origin.is_archive.then(|| site.origin.start.clone()),
            languages,
        },
        site,
    };
    let named = names::assign(&sites).into_iter().zip(sites);
    (named.map(found).collect(), faults)
}

impl FoundProblem<'_> {
    /// The program that writes the input files, where nothing else says what the cases are.
    pub fn case_generator(&self) -> Option<Program> {
        match self.site.contents {
            Contents::Declared(PackageFormat::Sinol) => sinol::case_generator(&self.package),
            _ => None,
        }
    }

    /// `generated` is the folder of what the case generator wrote. What spoils the problem,
    /// or single cases or solutions, goes to `faults`.
    pub fn read(
        self,
        generated: Result<Option<PathBuf>, Fault>,
        needs_cases: bool,
        faults: &mut Vec<Fault>,
    ) -> Option<Problem> {
        // Readers work in the canonical folder; people know it by the way that they came.
        let (name, origin) = (self.name, self.site.origin.clone());
        let as_reached = search::Origin {
            start: self.site.root.clone(),
            typed: origin.shown(&self.site.path),
            ..origin.clone()
        };
        let (mut sound, mut own) = (None, Vec::new());
        let problem = generated
            .and_then(|generated| read(self.site, &self.package, generated.as_deref(), &mut own));
        match problem {
            Ok(problem) if problem.cases.is_empty() && !own.is_empty() => {}
            Ok(problem) if problem.cases.is_empty() && needs_cases => {
                let help = "add some, such as tests/1.in with tests/1.out; \
                            docs/formats.md lists the layouts";
                own.push(Fault::at(&problem.root, "this problem has no test cases").help(help));
            }
            Ok(problem) => sound = Some(Problem { name, ..problem }),
            Err(fault) => own.push(fault),
        }
        let shown = |fault| origin.relocate(as_reached.relocate(fault));
        faults.extend(own.into_iter().map(shown));
        sound
    }
}

/// Drops the sites that overlapping paths repeat, in whole or as a part of another.
fn distinct(mut sites: Vec<Site>) -> Vec<Site> {
    let mut seen = HashSet::new();
    sites.retain(|site| {
        let zip = site.origin.is_archive.then(|| site.origin.full.clone());
        seen.insert((site.root.clone(), zip))
    });
    let covers = |outer: &Site, inner: &Site| match &outer.contents {
        _ if outer.root == inner.root || !inner.root.starts_with(&outer.root) => false,
        Contents::Declared(_) => search::owner(&inner.root) == Some(&outer.root),
        Contents::Plain(tree) => {
            let mut inputs = tree.pairs.iter().filter_map(|pair| pair.input.as_ref());
            inputs.any(|input| input.starts_with(&inner.root))
        }
    };
    let is_part = |inner: &Site| {
        matches!(inner.contents, Contents::Plain(_))
            && (inner.root.ancestors().skip(1))
                .any(|above| seen.contains(&(above.to_owned(), None)))
            && sites.iter().any(|outer| covers(outer, inner))
    };
    let mut parts = sites.iter().map(is_part).collect::<Vec<_>>().into_iter();
    sites.retain(|_| parts.next() == Some(false));
    sites
}

fn read(
    site: Site,
    package: &Package,
    generated: Option<&Path>,
    faults: &mut Vec<Fault>,
) -> Result<Problem, Fault> {
    let origin = &site.origin;
    let mut problem = match site.contents {
        Contents::Declared(format) => Problem {
            is_package: format != PackageFormat::Native,
            ..match format {
                PackageFormat::Native => native::read(package, faults)?,
                PackageFormat::Kattis => kattis::read(package, faults)?,
                PackageFormat::Polygon => polygon::read(package, faults)?,
                PackageFormat::Sinol => sinol::read(package, generated, faults)?,
                PackageFormat::LibraryChecker => library_checker::read(package, faults)?,
            }
        },
        Contents::Plain(tree) => {
            let mut problem = plain::problem(tree, faults);
            if let Some(owner) = search::owner(&site.root) {
                problem.warnings.push(format!(
                    "these cases belong to {}, whose limits and checker do not apply when only \
                     a part is named; name that folder and use --filter",
                    owner.display()
                ));
            }
            problem
        }
    };
    let lacks_answer = |case: &&Case| matches!(case.answer, Answer::Missing(_));
    if let Some(case) = problem.cases.iter().find(lacks_answer)
        && origin.is_archive
    {
        let cause = format!("case `{}` has no expected output", case.name);
        let help = "unpack the zip, and write it with `assize expect`";
        return Err(Fault::at(&site.root, cause).help(help));
    }
    problem.path = match origin.is_archive {
        true => origin.typed.clone(),
        false => origin.shown(&site.path),
    };
    problem.is_archive = origin.is_archive;
    problem.root = site.root;
    Ok(problem)
}

#[cfg(test)]
mod tests;
