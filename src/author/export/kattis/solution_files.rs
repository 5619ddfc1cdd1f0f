//! The files of one solution, named as a judge needs them.

use std::path::{Path, PathBuf};

use super::folder::{Settings, quoted};
use super::names::allowed;
use super::target::Target;
use super::{includes, programs};
use crate::author::export::contents::Contents;
use crate::language::{Imports, Language};
use crate::problem::Solution;
use crate::program::Standalone;

/// The files of `program`, without those of `include/`. `settings` are its entry in
/// `submissions.yaml`. The error completes "it is left out, since ...".
pub(super) fn files(
    target: &Target,
    solution: &Solution,
    language: &Language,
    mut program: Standalone,
    settings: &mut Settings,
) -> Result<Contents, &'static str> {
    let count = program.files.len();
    (program.files).retain(|name, _| !includes::supplies(target, language, name));
    let has_grader = !program.files.contains_key(&program.main) && program.files.len() < count;
    let mut renaming = Renaming {
        target,
        language,
        has_grader,
        settings,
    };
    let renamed = match language.imports {
        Imports::Java => renaming.of_java(&mut program),
        _ => renaming.of_script(&program, solution),
    };
    if let Some((old, new)) = renamed.filter(|(old, new)| old != new) {
        if program.files.contains_key(&new) {
            return Err("a judge would start it from another of its files");
        }
        let bytes = program.files.remove(&old).unwrap_or_default();
        program.files.insert(new, bytes);
    }
    Ok(programs::files(&mut program))
}

/// Makes a judge start a solution where assize does. Its methods return a file and its new name.
struct Renaming<'a> {
    target: &'a Target<'a>,
    language: &'a Language,
    /// It starts in a file of `include/`.
    has_grader: bool,
    settings: &'a mut Settings,
}

impl Renaming<'_> {
    fn of_java(&mut self, program: &mut Standalone) -> Option<(PathBuf, PathBuf)> {
        let class = &program.class;
        match &program.compiled[..] {
            _ if self.has_grader || class.is_empty() => {}
            [only] if program.files.len() == 1 && !class.contains(['.', '$']) => {
                return Some((only.clone(), format!("{class}.java").into()));
            }
            _ if class == "Main" => {}
            _ if self.target.is_legacy() => {
                let main = program.files.entry("Main.java".into());
                main.or_insert(includes::java_start(class));
            }
            _ => self.settings.push(("entrypoint", quoted(class))),
        }
        None
    }

    fn of_script(
        &mut self,
        program: &Standalone,
        solution: &Solution,
    ) -> Option<(PathBuf, PathBuf)> {
        let (target, language) = (self.target, self.language);
        let languages = target.languages();
        let base = languages.named(language.base_name()).unwrap_or(language);
        let extension = base.extensions.first()?;
        let sources = program
            .files
            .keys()
            .filter(|it| language.owns(it) || base.owns(it));
        let main = &program.main;
        match Vec::from_iter(sources)[..] {
            // It may have been renamed for a grader, which in the package finds it under any name.
            [only] if language.imports == Imports::Python => {
                let name = Path::new(&solution.name).file_name()?.to_string_lossy();
                let name = Path::new(&allowed(&name)).with_extension(extension);
                let is_taken = name == *"main.py" || includes::supplies(target, language, &name);
                (!(self.has_grader && is_taken)).then(|| (only.clone(), name))
            }
            [] | [_] => None,
            _ if !program.files.contains_key(main) => None,
            _ if target.is_legacy() => Some((
                main.clone(),
                main.with_file_name("main").with_extension(extension),
            )),
            _ => {
                let name = main.with_file_name(allowed(&main.file_name()?.to_string_lossy()));
                self.settings
                    .push(("entrypoint", quoted(&name.to_string_lossy())));
                Some((main.clone(), name))
            }
        }
    }
}
