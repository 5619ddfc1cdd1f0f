//! Decides which of a program's files are compiled, under which names, and where it starts.

use std::path::{Path, PathBuf};

use super::entry::{Candidate, EntryNames, stem};
use super::java::{self, Classes};
use super::load::{Owner, name_of};
use super::tokens::tokens;
use super::tree::{SearchedFolder, SourceTree};
use super::{BuildError, encoding};
use crate::language::{Imports, Language, Languages};

/// Its paths are among those of a [`SourceTree`].
#[derive(Default)]
pub(super) struct Start {
    pub compiled: Vec<PathBuf>,
    pub main: PathBuf,
    /// Java's main class, if there is one.
    pub class: String,
}

impl Start {
    pub fn starts_from(&self, file: &Path) -> bool {
        match self.main.as_os_str().is_empty() {
            true => self.compiled.iter().any(|it| it == file),
            false => self.main == file,
        }
    }

    /// Renames files where the compiler needs that. The error is a compile error.
    pub fn find(
        tree: &mut SourceTree,
        language: &Language,
        flags: &[String],
    ) -> Result<Self, String> {
        let is_file = !tree.source.path.is_dir();
        // PyPy runs a `.py` file as it is, with any grader of that extension.
        let is_variant =
            is_file && language.variant_of.is_some() && language.imports == Imports::Python;
        let owns = |file: &Path| {
            language.owns(file) || (is_variant && file.extension() == Some("py".as_ref()))
        };
        let own = tree.own.iter().enumerate();
        let own = own.filter(|&(index, file)| (is_file && index == 0) || owns(file));
        let mut start = Self {
            compiled: own.map(|(_, file)| file.clone()).collect(),
            ..Self::default()
        };
        if let Some(flag) = language
            .encoding_flag
            .as_ref()
            .filter(|it| !flags.contains(it))
        {
            convert_to_utf8(tree, language, flag);
        }
        if language.imports == Imports::Java {
            start.prepare_java(tree)?;
            return Ok(start);
        }
        if is_file
            && !owns(&start.compiled[0])
            && let Some(extension) = language.extensions.first()
        {
            // Compilers go by the extension too.
            let name = start.compiled[0].with_extension(extension);
            rename(tree, &mut start.compiled[0], name);
        }
        let declared = tree.source.entry.as_ref().map(|it| tree.folder.join(it));
        let declared = declared.filter(|file| tree.files.contains_key(file));
        if language.is_interpreted() || language.compiles_with("{main}") {
            start.choose_main_file(tree, language, declared)?;
        } else if !is_file {
            start.keep_one_main(tree, language, declared)?;
        }
        Ok(start)
    }

    /// Finds the main class, names the files as javac wants them, and has the problem's jars searched.
    fn prepare_java(&mut self, tree: &mut SourceTree) -> Result<(), String> {
        self.class = main_class(tree, &self.compiled)?;
        name_java_files(tree, &mut self.compiled);
        let is_jar = |file: &&PathBuf| {
            file.extension()
                .is_some_and(|it| it.eq_ignore_ascii_case("jar"))
        };
        let jars = tree.extras.iter().filter(is_jar);
        tree.search_path
            .extend(jars.map(|jar| SearchedFolder::copied(jar)));
        Ok(())
    }

    /// For a language whose tool is given one file, and finds the others from that.
    fn choose_main_file(
        &mut self,
        tree: &mut SourceTree,
        language: &Language,
        declared: Option<PathBuf>,
    ) -> Result<(), String> {
        let declared = declared.or_else(|| nested_driver(tree, &self.compiled));
        let candidates = match tree.source.path.is_dir() {
            true => entry_points(tree, language, &self.compiled),
            false => self.compiled.clone(),
        };
        self.main = declared.map_or_else(|| choose_file(tree, &candidates), Ok)?;
        // The compiler runs in the program's folder, and the modules lie beside the main file.
        let is_searched =
            |it: &&Path| *it != tree.folder && language.compiles_with("{search_path}");
        let beside = self.main.parent().filter(is_searched);
        tree.search_path.extend(beside.map(SearchedFolder::copied));
        Ok(())
    }

    /// Sources that are linked together can have only one `main` among them.
    fn keep_one_main(
        &mut self,
        tree: &mut SourceTree,
        language: &Language,
        declared: Option<PathBuf>,
    ) -> Result<(), String> {
        let mut mains = self.compiled.clone();
        mains.retain(|file| has_main(language, &tree.text(file)));
        if mains.len() > 1 && !mains.iter().any(|it| tree.extras.contains(it)) {
            let main = declared.map_or_else(|| choose_file(tree, &mains), Ok)?;
            self.compiled
                .retain(|it| *it == main || !mains.contains(it));
        } else if tree.owner == Owner::Student {
            self.leave_out_mains_beside_driver(tree, &mains);
        }
        Ok(())
    }

    /// Students try their functions with a `main` in a file of its own. Where the problem's driver
    /// is among `mains`, such a file is left out, unless the student has no other.
    fn leave_out_mains_beside_driver(&mut self, tree: &mut SourceTree, mains: &[PathBuf]) {
        let (drivers, own): (Vec<_>, Vec<_>) =
            mains.iter().partition(|it| tree.extras.contains(it));
        let has_other =
            (self.compiled.iter()).any(|it| !mains.contains(it) && !tree.extras.contains(it));
        if has_other && !drivers.is_empty() {
            self.compiled.retain(|it| !own.contains(&it));
            let note = |file: &&PathBuf| {
                format!(
                    "{} is left out, since the problem's driver has the `main`",
                    name_of(file)
                )
            };
            tree.notes.extend(own.iter().map(note));
        }
    }
}

/// The problem's driver among `sources`, if it lies in a subfolder, where the usual rule would
/// pass it over.
fn nested_driver(tree: &SourceTree, sources: &[PathBuf]) -> Option<PathBuf> {
    let added = sources.iter().filter(|it| tree.extras.contains(it));
    let mains = added.filter(|it| is_called_main(it));
    let driver = mains.min_by_key(|it| it.components().count())?;
    (driver.parent() != Some(&tree.folder)).then(|| driver.clone())
}

fn is_called_main(file: &Path) -> bool {
    stem(file).eq_ignore_ascii_case("main")
}

pub(super) fn entry_names(tree: &SourceTree) -> EntryNames {
    if !tree.source.path.is_dir() {
        return EntryNames::of_file(&tree.source.path);
    }
    let is_in_package = tree.is_jury && tree.source.confine.is_some();
    let has_driver = tree.extras.iter().any(|it| is_called_main(it));
    EntryNames::new(tree.source, &tree.folder, is_in_package || has_driver)
}

/// Applies the rule to `candidates`, each of which is in the file of the same index.
pub(super) fn choose(
    tree: &mut SourceTree,
    candidates: &[Candidate],
    files: &[PathBuf],
) -> Result<usize, String> {
    let imports = |a: usize, b: usize| files[a] != files[b] && tree.leads_to(&files[a], &files[b]);
    let chosen = entry_names(tree).choose(candidates, &imports);
    // Whoever names a file has chosen it, and `java FILE` starts its first class.
    if !tree.source.path.is_dir() {
        return Ok(chosen.map_or(0, |it| it.index));
    }
    // For a package's own program, problemtools then takes the first.
    if chosen.is_err() && tree.is_jury && tree.source.scripts && tree.source.confine.is_some() {
        return Ok(0);
    }
    let choice = chosen?;
    tree.notes.extend(choice.note);
    Ok(choice.index)
}

fn choose_file(tree: &mut SourceTree, files: &[PathBuf]) -> Result<PathBuf, String> {
    if files.is_empty() {
        return Err("it has no source file in its language".to_owned());
    }
    let candidates: Vec<_> = files
        .iter()
        .map(|it| Candidate::of_file(it, &tree.folder))
        .collect();
    Ok(files[choose(tree, &candidates, files)?].clone())
}

/// Those of `files` that look as if they could be started, or all of them if none does.
fn entry_points(tree: &SourceTree, language: &Language, files: &[PathBuf]) -> Vec<PathBuf> {
    let can_start = |file: &&PathBuf| {
        let text = tree.text(file);
        match language.imports {
            _ if Candidate::of_file(file, &tree.folder).is_named("main") => true,
            _ if !language.main_function.is_empty() => has_main(language, &text),
            Imports::Java => !Classes::of(&text).mains.is_empty(),
            Imports::Python => text.lines().any(is_python_action),
            Imports::Pascal => !text.lines().any(|line| starts_with_word(line, "unit")),
            Imports::Haskell => text.lines().any(|line| starts_with_word(line, "main")),
            _ => true,
        }
    };
    let found: Vec<_> = files.iter().filter(can_start).cloned().collect();
    if found.is_empty() {
        files.to_vec()
    } else {
        found
    }
}

fn starts_with_word(line: &str, word: &str) -> bool {
    let first = line.split([' ', '\t', ':', '=']).next();
    first.is_some_and(|it| it.eq_ignore_ascii_case(word))
}

/// Whether a line at the top level does more than define something.
fn is_python_action(line: &str) -> bool {
    let is_definition = ["def", "class", "async", "import", "from"]
        .iter()
        .any(|it| starts_with_word(line, it));
    let is_assignment = line
        .split('(')
        .next()
        .is_some_and(|it| it.contains('=') && !it.contains("=="));
    let is_block = ["if", "for", "while", "with"]
        .iter()
        .any(|it| starts_with_word(line, it));
    let is_statement = line.starts_with(|c: char| c.is_alphabetic() || "_[(".contains(c));
    is_statement && (is_block || line.contains(';') || !(is_definition || is_assignment))
}

/// Whether a source has the language's `main_function`, outside any `#if`.
pub(super) fn has_main(language: &Language, source: &str) -> bool {
    let marks: Vec<_> = language.main_function.iter().map(|it| tokens(it)).collect();
    let (tokens, mut conditions) = (tokens(source), 0_usize);
    (0..tokens.len()).any(|index| {
        match tokens[index..] {
            ["#", "if" | "ifdef" | "ifndef", ..] => conditions += 1,
            ["#", "endif", ..] => conditions = conditions.saturating_sub(1),
            _ => {}
        }
        conditions == 0 && marks.iter().any(|mark| tokens[index..].starts_with(mark))
    })
}

/// The language of a folder. Where it has several, that of its entry point.
pub(super) fn language_of_folder<'a>(
    languages: &'a Languages,
    tree: &mut SourceTree,
) -> Result<&'a Language, BuildError> {
    let mut used = languages_in(languages, tree);
    let mixes = match used[..] {
        [] => return Err(tree.no_source()),
        [only] => return Ok(only),
        [a, b, ..] => format!("it mixes {} and {}", a.name, b.name),
    };
    let mut files = Vec::new();
    for language in &used {
        let own: Vec<_> = tree
            .own
            .iter()
            .filter(|it| language.owns(it))
            .cloned()
            .collect();
        files.extend(entry_points(tree, language, &own));
    }
    used.retain(|it| !it.secondary);
    // A script may only generate tests or run the program, unless it is called `main`.
    if let [only] = used[..] {
        let is_main = |file: &PathBuf| Candidate::of_file(file, &tree.folder).is_named("main");
        let mut own = files.iter().filter(|file| only.owns(file));
        if own.any(|file| is_main(file) || has_main(only, &tree.text(file))) {
            return Ok(only);
        }
    }
    let chosen = choose_file(tree, &files);
    match (chosen, &used[..]) {
        (Ok(file), _) => languages.of_file(&file).ok_or(BuildError::Compile(mixes)),
        (Err(_), [only]) => Ok(only),
        (Err(tie), _) => Err(BuildError::Compile(format!("{mixes}, and {tie}"))),
    }
}

/// The languages of the program's own files.
pub(super) fn languages_in<'a>(languages: &'a Languages, tree: &SourceTree) -> Vec<&'a Language> {
    let used: Vec<_> = tree
        .own
        .iter()
        .filter_map(|file| languages.of_file(file))
        .collect();
    languages
        .all()
        .filter(|it| used.iter().any(|own| own.name == it.name))
        .collect()
}

fn convert_to_utf8(tree: &mut SourceTree, language: &Language, flag: &str) {
    let first = tree.own.first();
    let is_source = |file: &PathBuf| language.owns(file) || Some(file) == first;
    for (file, bytes) in tree.files.iter_mut().filter(|(file, _)| is_source(file)) {
        let Some((text, encoding)) = encoding::decode_legacy(bytes) else {
            continue;
        };
        tree.notes.push(format!(
            "{} is not UTF-8, and was read as {encoding}; if that is wrong, save it as UTF-8 or \
             use --flags '{flag} NAME'",
            name_of(file)
        ));
        *bytes = text.into_bytes();
    }
}

/// The class to start; empty if none has a `main`.
fn main_class(tree: &mut SourceTree, sources: &[PathBuf]) -> Result<String, String> {
    if let Some(declared) = &tree.source.entry {
        return Ok(declared.clone());
    }
    let (mut classes, mut candidates, mut files) = (Vec::new(), Vec::new(), Vec::new());
    for file in sources {
        for class in Classes::of(&tree.text(file)).mains {
            // A `main` outside any class is in one named after its file.
            let class = if class.is_empty() { stem(file) } else { class };
            let name = class.rsplit(['.', '$']).next().unwrap_or_default();
            candidates.push(Candidate {
                label: class.replace('.', "/"),
                names: vec![name.to_owned()],
            });
            classes.push(class);
            files.push(file.clone());
        }
    }
    match classes.is_empty() {
        true => Ok(String::new()),
        false => Ok(classes.swap_remove(choose(tree, &candidates, &files)?)),
    }
}

/// Names each source after its public class, and puts each imported one into the folder of its
/// package, where javac looks for it.
fn name_java_files(tree: &mut SourceTree, sources: &mut [PathBuf]) {
    let is_imported =
        |file: &&PathBuf| file.extension() == Some("java".as_ref()) && !sources.contains(file);
    let imported: Vec<_> = tree.files.keys().filter(is_imported).cloned().collect();
    for file in &mut *sources {
        let name = match Classes::of(&tree.text(file)).public {
            Some(public) => file.with_file_name(format!("{public}.java")),
            None => file.with_extension("java"),
        };
        rename(tree, file, name);
    }
    for mut file in imported {
        let package = tree.folder.join(java::package_folder(&tree.text(&file)));
        let name = package.join(file.file_name().unwrap_or_default());
        if !tree.files.contains_key(&name) && !sources.contains(&file) {
            rename(tree, &mut file, name);
        }
    }
}

/// No file takes the place of one that the problem added, such as its driver.
fn rename(tree: &mut SourceTree, file: &mut PathBuf, name: PathBuf) {
    if tree.extras.contains(&name) {
        return;
    }
    if let Some(extra) = tree.extras.iter_mut().find(|it| *it == file) {
        extra.clone_from(&name);
    }
    if let Some(bytes) = tree.files.remove(file) {
        tree.files.insert(name.clone(), bytes);
    }
    *file = name;
}
