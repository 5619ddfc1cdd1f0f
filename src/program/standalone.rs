//! A program's files, laid out so that they can be built where assize is not.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::compile::InLanguage;
use super::resolver::{Resolved, Resolver};
use super::sources::Sources;
use super::tree::normalized;
use super::{BuildError, imports};
use crate::exec::Halt;
use crate::language::{Imports, Language};
use crate::problem::{Fault, Program};

/// What a source file is called once it is only included, so that no judge compiles it by itself.
const INCLUDED: &str = "inc";

pub(crate) struct Standalone<'a> {
    /// `None` for a folder with a `build` or a `run` script.
    pub language: Option<&'a Language>,
    /// By their paths from the program's folder. None lies above that.
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    /// The files that are given to the compiler.
    pub compiled: Vec<PathBuf>,
    /// Where it starts, if its language needs to be told.
    pub main: PathBuf,
    pub class: String,
    /// For the compiler, but for those that name folders of headers.
    pub flags: Vec<String>,
}

impl<'a> Standalone<'a> {
    /// The inner error completes "it cannot be exported, since ...".
    pub(super) fn of(
        resolver: &'a Resolver,
        program: &Program,
    ) -> Result<Result<Self, String>, Fault> {
        let resolved = match resolver.resolve(program, true) {
            Ok((resolved, _)) => resolved,
            Err(BuildError::Compile(cause)) => return Ok(Err(cause)),
            Err(BuildError::Halt(Halt::Fault(fault))) => return Err(fault),
            Err(interrupt) => return Err(Fault::new(interrupt.cause())),
        };
        Ok(match resolved {
            Resolved::Scripted(sources) => Self::new(None, &sources, &[]),
            Resolved::InLanguage(plain) => Self::in_language(&plain),
            Resolved::Either(attempts) => Self::in_language(&attempts.plain),
            Resolved::Project(_) => Err("it needs its project's build tool".to_owned()),
            Resolved::Builtin(..) => Err("it is a part of assize".to_owned()),
            Resolved::Outputs(_) | Resolved::Command(_) => Err("it has no source".to_owned()),
        })
    }

    /// Whether any of its files has this text.
    pub fn mentions(&self, text: &str) -> bool {
        let has = |bytes: &Vec<u8>| memchr::memmem::find(bytes, text.as_bytes()).is_some();
        self.files.values().any(has)
    }

    fn in_language(plain: &InLanguage<'a>) -> Result<Self, String> {
        Self::new(Some(plain.language), &plain.sources, &plain.flags.words)
    }

    fn new(
        language: Option<&'a Language>,
        sources: &Sources,
        flags: &[String],
    ) -> Result<Self, String> {
        let (flags, flagged) = split_off_header_folders(flags);
        let mut program = Self {
            language,
            files: BTreeMap::new(),
            compiled: sources.compiled.clone(),
            main: sources.main.clone(),
            class: sources.class.clone(),
            flags,
        };
        match language.map(|it| it.imports) {
            Some(Imports::C) => program.take_with_headers_beside(sources, &flagged),
            kind => program.take_with_modules_beside(sources, kind)?,
        }
        Ok(program)
    }

    /// A module from elsewhere gets the path by which it is imported.
    fn take_with_modules_beside(
        &mut self,
        sources: &Sources,
        kind: Option<Imports>,
    ) -> Result<(), String> {
        let mut outside = Vec::new();
        for (path, bytes) in sources.all_files() {
            match path.strip_prefix(&sources.folder).ok() {
                Some(name) if name.is_relative() => {
                    self.files.insert(name.to_owned(), bytes.clone());
                }
                _ => outside.push((path, bytes)),
            }
        }
        for (path, bytes) in outside {
            let mut searched = sources.searched_folders();
            let name = searched.find_map(|folder| path.strip_prefix(folder).ok());
            // A script that adds a folder to its own path finds the module beside itself too.
            let by_script = path.file_name().filter(|_| kind == Some(Imports::Python));
            let Some(name) = name.or(by_script.map(Path::new)) else {
                let name = path.display();
                return Err(format!("it imports {name} from outside its folder"));
            };
            self.files.entry(name.to_owned()).or_insert(bytes.clone());
        }
        Ok(())
    }

    /// Puts every source and header in one folder, and has each `#include` name it there.
    /// `flagged` are the folders that flags add to the search.
    fn take_with_headers_beside(&mut self, sources: &Sources, flagged: &[PathBuf]) {
        let mut searched = vec![sources.folder.clone()];
        searched.extend(sources.searched_folders().map(Path::to_owned));
        searched.extend(
            flagged
                .iter()
                .map(|it| normalized(&sources.folder.join(it))),
        );
        let all: BTreeMap<_, _> = sources.all_files().collect();
        let compiled = sources.compiled.iter().map(|it| sources.folder.join(it));
        let mut pending: Vec<PathBuf> = compiled.collect();
        let mut names = FlatNames::default();
        let name = |path: &Path| PathBuf::from(path.file_name().unwrap_or_default());
        self.compiled = pending.iter().map(|it| names.of(it, name(it))).collect();
        while let Some(path) = pending.pop() {
            let mut text = Vec::new();
            let own = all.get(&path).map_or(&[][..], |it| it.as_slice());
            for line in own.split_inclusive(|&byte| byte == b'\n') {
                let directive = String::from_utf8_lossy(line);
                let named = imports::include(directive.trim());
                let header = |name: &str| {
                    let beside = path
                        .parent()
                        .filter(|_| !directive.contains(&format!("<{name}>")));
                    let folders = beside.into_iter().chain(searched.iter().map(|it| &**it));
                    folders
                        .map(|it| normalized(&it.join(name)))
                        .find(|it| all.contains_key(it))
                };
                let found = named.and_then(|it| Some((it, header(it)?)));
                let Some((named, header)) = found else {
                    text.extend_from_slice(line);
                    continue;
                };
                if !names.0.contains_key(&header) {
                    pending.push(header.clone());
                }
                let flat = names.of(&header, self.name_of_header(&header, &searched));
                let flat = format!("\"{}\"", flat.display());
                let old = [format!("\"{named}\""), format!("<{named}>")];
                let new = old.iter().fold(directive.into_owned(), |line, old| {
                    line.replacen(old, &flat, 1)
                });
                text.extend(new.into_bytes());
            }
            self.files.insert(names.of(&path, name(&path)), text);
        }
        // What else its folder has may be data, or a header that a macro names.
        for (path, bytes) in all.iter().filter(|(path, _)| !names.0.contains_key(**path)) {
            let is_source = self.language.is_some_and(|it| it.owns(path));
            if let Ok(name) = path.strip_prefix(&sources.folder)
                && name.components().count() == 1
                && !is_source
            {
                self.files
                    .entry(name.to_owned())
                    .or_insert((*bytes).clone());
            }
        }
    }

    /// One from a subfolder has that in its name, or `lib/math.h` would hide the system's `math.h`.
    fn name_of_header(&self, header: &Path, searched: &[PathBuf]) -> PathBuf {
        let folder = header
            .parent()
            .filter(|it| !searched.iter().any(|known| known == it));
        let parts = folder
            .and_then(Path::file_name)
            .into_iter()
            .chain(header.file_name());
        let mut name = PathBuf::from(Vec::from_iter(parts).join("_".as_ref()));
        if self.language.is_some_and(|it| it.owns(header)) {
            name.set_extension(INCLUDED);
        }
        name
    }
}

/// For each path, a name that no other has.
#[derive(Default)]
struct FlatNames(BTreeMap<PathBuf, PathBuf>);

impl FlatNames {
    /// `own` is the name that it gets if that is free.
    fn of(&mut self, path: &Path, own: PathBuf) -> PathBuf {
        if let Some(known) = self.0.get(path) {
            return known.clone();
        }
        let numbered = (2..).map(|number| format!("{number}-{}", own.display()).into());
        let mut names = [own.clone()].into_iter().chain(numbered);
        let name = names.find(|name| self.0.values().all(|taken| taken != name));
        let name = name.unwrap_or_default();
        self.0.insert(path.to_owned(), name.clone());
        name
    }
}

/// The other flags, and the folders that some add to the search for headers.
fn split_off_header_folders(flags: &[String]) -> (Vec<String>, Vec<PathBuf>) {
    const FLAGS: [&str; 4] = ["-I", "-isystem", "-iquote", "-idirafter"];
    let (mut others, mut folders, mut flags) = (Vec::new(), Vec::new(), flags.iter());
    while let Some(flag) = flags.next() {
        match FLAGS.iter().find_map(|it| flag.strip_prefix(it)) {
            Some("") => folders.extend(flags.next().map(PathBuf::from)),
            Some(folder) => folders.push(folder.into()),
            None => others.push(flag.clone()),
        }
    }
    (others, folders)
}
