//! Builds a folder by the default target of its Makefile.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use walkdir::WalkDir;

use super::plan::{Gathered, Plan, ProjectFiles};
use crate::exec::Job;
use crate::files::cache::write_in_entry;
use crate::files::dependencies::Dependencies;
use crate::files::stamp;
use crate::language::{Language, ProjectKind, is_header, source_text};
use crate::problem::{Fault, text};
use crate::program::compilation::{BuildTool, Compilation, add_warning, folder_fault};
use crate::program::compile::Compiler;
use crate::program::entry::{self, Candidate, EntryNames};
use crate::program::environment::Environment;
use crate::program::flags::BuildFlags;
use crate::program::local_files::LocalFiles;
use crate::program::start::{entry_names, has_main};
use crate::program::toolchain::which;
use crate::program::tree::{SourceTree, is_passed_over, normalized};
use crate::program::{BuildError, Built, executable};

/// In the order in which make looks for them.
pub(super) const MAKEFILES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];
const TIME: Duration = Duration::from_secs(60);
const SYSTEM_PATH: &str = "/usr/local/bin:/usr/bin:/bin";
/// The file in a build's entry that holds the path of the program.
const PROGRAM: &str = "program";

#[derive(Hash)]
struct MakePlan {
    names: EntryNames,
    /// The stem of the main file that the problem names.
    declared: Option<String>,
    /// A program that is named like a test can then be taken for one.
    has_several_mains: bool,
    /// The names of each compiler, and the flags to put before and after those of every call.
    compilers: Vec<(Vec<String>, [Vec<String>; 2])>,
}

pub(super) fn gather<'s>(
    environment: &Environment,
    plain: &SourceTree<'s>,
    language: &Language,
) -> Result<Option<Gathered<'s>>, BuildError> {
    let is_folder = plain.source.path.is_dir();
    let reach = if !is_folder && plain.folder.ends_with("src") {
        2
    } else {
        1
    };
    let folders = plain.enclosing_folders().into_iter().take(reach);
    let mut makefiles = folders.flat_map(|folder| MAKEFILES.map(|name| folder.join(name)));
    let Some(makefile) = makefiles.find(|it| it.is_file()) else {
        return Ok(None);
    };
    let folder = makefile.parent().unwrap_or(&plain.folder);
    if !is_folder && !is_only_program(plain, folder, language) {
        return Ok(None);
    }
    let mut tree = SourceTree::empty(plain.source, folder, plain.is_jury);
    let mut files = LocalFiles::new(environment, &mut tree, language);
    plain
        .files
        .keys()
        .for_each(|file| files.copy_from(plain, file));
    if !is_folder {
        // The folder of a single source also holds tests and logs, which are no part of it.
        let is_part = |path: &Path| {
            let is_rules = path == makefile || path.extension() == Some("mk".as_ref());
            let language = environment.languages.of_file(path);
            let is_source = language.is_some_and(|it| it.project == ProjectKind::Make);
            path.is_dir() || is_rules || is_source || is_header(path)
        };
        files.add_folder(folder, &is_part)?;
    }
    add_outside_files(&mut files, &makefile)?;
    files.follow_imports()?;
    // A program that was made earlier must not pass for one that this build made.
    tree.files.retain(|path, bytes| {
        !bytes.starts_with(executable::ELF) || executable::check(path).is_err()
    });

    let is_main = |file: &&PathBuf| language.owns(file) && has_main(language, &tree.text(file));
    let build = &plain.source.build;
    let compilers = environment.languages.all().filter_map(|other| {
        // A Makefile may compile C with the compiler of C++.
        let is_used = tree.files.keys().any(|file| other.owns(file));
        let own = if is_used { other } else { language };
        let flags = [own.make_flags.clone(), BuildFlags::new(own, build).words].concat();
        // It is optimised as any solution is, unless the Makefile says otherwise.
        let level = own.compile.iter().filter(|word| word.starts_with("-O"));
        let flags = [level.cloned().collect(), flags];
        (other.project == ProjectKind::Make && other.imports == own.imports)
            .then(|| (other.tools.clone(), flags))
    });
    let plan = MakePlan {
        names: entry_names(&tree),
        declared: plain
            .source
            .entry
            .as_ref()
            .map(|it| entry::stem(it.as_ref())),
        has_several_mains: tree.files.keys().filter(is_main).count() > 1,
        compilers: compilers.collect(),
    };
    Ok(Some(Gathered {
        tree,
        plan: Box::new(plan),
        is_first: is_folder,
        main: None,
    }))
}

/// Whether the one file of `plain` has the only `main` in `folder`, tests aside. Otherwise what
/// make builds may be another program.
fn is_only_program(plain: &SourceTree, folder: &Path, language: &Language) -> bool {
    const MOST_ITEMS: usize = 1000;
    let is_wanted = |item: &walkdir::DirEntry| {
        item.depth() == 0 || !(is_passed_over(item) || entry::is_test(item.path(), folder))
    };
    let is_other_main = |file: &Path| {
        file != plain.own[0] && language.owns(file) && has_main(language, &source_text(file))
    };
    let mut items = WalkDir::new(folder)
        .into_iter()
        .filter_entry(is_wanted)
        .flatten()
        .enumerate();
    has_main(language, &plain.text(&plain.own[0]))
        && items.all(|(index, item)| index < MOST_ITEMS && !is_other_main(item.path()))
}

/// Adds what the Makefile names outside its own folder, such as `-I../common`.
fn add_outside_files(files: &mut LocalFiles, makefile: &Path) -> Result<(), BuildError> {
    const MOST_NAMED: usize = 100;
    let text = files.tree.text(makefile).into_owned();
    let words = text.split(|c: char| c.is_whitespace() || "=:;\"'".contains(c));
    let is_users = |word: &str| word.starts_with("-I/") && !word.starts_with("-I/usr/");
    let outside = words.filter(|it| is_users(it) || it.trim_start_matches("-I").starts_with(".."));
    let paths = outside.map(|it| it.trim_start_matches("-I"));
    for path in paths.take(MOST_NAMED) {
        let path = normalized(&files.tree.folder.join(path));
        match path.is_dir() {
            true => files.search_also(&path),
            false if path.is_file() => files.add_named(path)?,
            false => {}
        }
    }
    Ok(())
}

impl Plan for MakePlan {
    fn tool(&self) -> &'static str {
        "make"
    }

    fn build(
        &self,
        compiler: &Compiler,
        built: &mut Built,
        project: &ProjectFiles,
    ) -> Result<(PathBuf, PathBuf), BuildError> {
        let missing = || {
            Fault::new("a Makefile needs `make`, which is not on PATH")
                .help("install make (Debian: apt install make)")
        };
        let make = which("make".as_ref()).ok_or_else(missing)?;
        let run = MakeRun::new(self, project);
        let tools = run.compilers.iter().map(|(_, path, _)| path).chain([&make]);
        built.depend_locally_on(Dependencies::on((
            self,
            Vec::from_iter(tools.map(|it| (it, stamp(it)))),
        )));
        let compile = |entry: &Path| {
            let secrets = &compiler.environment.secrets;
            let with_tool = built.also_reading(std::slice::from_ref(&make), secrets);
            let compilation = Compilation {
                kept: "src",
                ..project.compilation(compiler, &with_tool, &run, TIME)
            };
            // The copies' times say nothing of which objects are out of date.
            compilation.run(entry, &|_| vec![make.clone().into(), "-B".into()])?;
            let program = self.choose_program(entry, project)?;
            Ok(write_in_entry(entry, PROGRAM, &program)?)
        };
        let entry = compiler.cached(&built.dependencies, compile)?;
        let program = entry.join("src").join(source_text(&entry.join(PROGRAM)));
        Ok((entry, program))
    }
}

impl MakePlan {
    /// The path within `entry/src` of the program to start.
    fn choose_program(&self, entry: &Path, project: &ProjectFiles) -> Result<String, BuildError> {
        let top = entry.join("src");
        let folder = top.join(&project.sources.folder);
        let items = WalkDir::new(&top).sort_by_file_name().into_iter().flatten();
        let mut made: Vec<_> = items.map(walkdir::DirEntry::into_path).collect();
        made.retain(|it| {
            it.strip_prefix(&top).is_ok_and(|it| it.to_str().is_some())
                && executable::check_made(it).is_ok()
        });
        made.retain(|it| !(self.has_several_mains && entry::is_test(it, &folder)));
        if let Some(declared) = made
            .iter()
            .find(|it| Some(entry::stem(it)) == self.declared)
        {
            made = vec![declared.clone()];
        }
        if made.is_empty() {
            return Err(BuildError::Compile(
                "its Makefile's first target makes no program".to_owned(),
            ));
        }
        let candidates: Vec<_> = made
            .iter()
            .map(|it| Candidate::of_file(it, &folder))
            .collect();
        let choice = self
            .names
            .choose(&candidates, &|_, _| false)
            .map_err(BuildError::Compile)?;
        if let Some(note) = choice.note {
            add_warning(entry, &format!("note: {note}"))?;
        }
        let program = &made[choice.index];
        Ok(program
            .strip_prefix(&top)
            .unwrap_or(program)
            .display()
            .to_string())
    }
}

/// One run of make. A Makefile may call its compiler in any way, so the flags are added by scripts
/// that have the compilers' names and come first on `PATH`.
struct MakeRun<'a> {
    /// The name, the path and the flags of each.
    compilers: Vec<(&'a str, PathBuf, &'a [Vec<String>; 2])>,
    project: &'a ProjectFiles<'a>,
}

impl<'a> MakeRun<'a> {
    fn new(plan: &'a MakePlan, project: &'a ProjectFiles) -> Self {
        let mut compilers = Vec::new();
        for (names, flags) in &plan.compilers {
            let bare = names.iter().filter(|name| !name.contains('/'));
            compilers.extend(bare.filter_map(|it| Some((it.as_str(), which(it.as_ref())?, flags))));
        }
        Self { compilers, project }
    }
}

impl BuildTool for MakeRun<'_> {
    fn prepare(&self, scratch: &Path, inside: &Path, job: &mut Job) -> Result<(), Fault> {
        let includes = self.project.sources.include_dirs(inside);
        let includes = includes.iter().map(|it| format!("-I{}", it.display()));
        let write = |(name, path, [defaults, flags]): &(&str, PathBuf, &[Vec<String>; 2])| {
            let tool = text::shell_line(&[path.to_string_lossy()]);
            let defaults = text::shell_line(defaults);
            let flags = text::shell_line(&Vec::from_iter(includes.clone().chain(flags.to_vec())));
            let script = scratch.join("bin").join(name);
            fs::create_dir_all(scratch.join("bin"))?;
            // A tool such as ccache looks for the next compiler of its name on `PATH`.
            fs::write(
                &script,
                format!("#!/bin/sh\nPATH=${{PATH#*:}}\nexec {tool} {defaults} \"$@\" {flags}\n"),
            )?;
            fs::set_permissions(&script, fs::Permissions::from_mode(0o755))
        };
        (self.compilers.iter().try_for_each(write)).map_err(folder_fault)?;
        let own = std::env::var("PATH").unwrap_or_default();
        let folders = job
            .search_path
            .iter()
            .map(|it| format!("{}:", it.display()));
        let path = format!(
            "{}/bin:{}{SYSTEM_PATH}:{own}",
            inside.display(),
            String::from_iter(folders)
        );
        job.env.push(("PATH".to_owned(), path));
        Ok(())
    }
}
