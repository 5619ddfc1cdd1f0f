//! Finds the students in a folder or an archive of submissions.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use globset::GlobBuilder;

use super::names::ProblemNames;
use super::student::{Attempt, Entry, Student};
use super::{blackboard, canvas, moodle};
use crate::files::MAX_NAME_BYTES;
use crate::files::cache::Cache;
use crate::files::is_clutter;
use crate::files::names::NameEncoding;
use crate::formats::{Caps, UnpackError, Upload};
use crate::language::Languages;
use crate::problem::text::nearest;
use crate::problem::{Fault, Platform, Stray, order};

/// Where names fit several, the later is taken.
const PLATFORMS: [Platform; 3] = [Platform::Canvas, Platform::Blackboard, Platform::Moodle];

/// Where a class's submissions are, and whose are graded.
#[derive(Clone, Copy)]
pub(crate) struct Submissions<'a> {
    /// A folder or an archive.
    pub path: &'a Path,
    /// Globs over the students' names and ids; with none, all are graded.
    pub students: &'a [String],
    /// That of the names which are not UTF-8; by default it is guessed.
    pub encoding: Option<NameEncoding>,
}

#[derive(Default)]
pub(super) struct Roster {
    pub platform: Option<Platform>,
    pub assignment: Option<String>,
    /// In the order of reports.
    pub students: Vec<Student>,
    /// What is no student's.
    pub strays: Vec<Stray>,
    /// The encoding that names were taken to be in, if that is a guess.
    pub guessed_encoding: Option<String>,
}

impl Roster {
    pub fn read(
        given: Submissions,
        problems: &ProblemNames,
        languages: &Languages,
        cache: &Cache,
    ) -> Result<Self, Fault> {
        let (mut roster, is_packed) = (Self::default(), !given.path.is_dir());
        let top = match is_packed {
            true => roster.unpack(given, cache)?,
            false => given.path.to_owned(),
        };
        let mut entries = roster.list(&top, given.encoding)?;
        // Whoever packs or unpacks a class often puts it into one more folder.
        while let [only] = &entries[..]
            && only.is_folder
            && !only.path.is_symlink()
            && platform_of(&entries).is_none()
            && let Ok(inner) = roster.list(&only.path, given.encoding)
            && (platform_of(&inner).is_some()
                || (is_packed && are_students(&inner, problems, languages)))
        {
            entries = inner;
        }
        roster.add_students(&entries, problems);
        if roster.students.is_empty() {
            let help = "name an export of Moodle, Canvas or Blackboard, or lay submissions out as \
                        DIR/STUDENT/PROBLEM.ext";
            return Err(Fault::at(given.path, "it has no students' folders or files").help(help));
        }
        roster.make_names_unique();
        roster
            .guessed_encoding
            .take_if(|_| given.encoding.is_some());
        Ok(roster)
    }

    fn unpack(&mut self, given: Submissions, cache: &Cache) -> Result<PathBuf, Fault> {
        let upload = Upload {
            path: given.path,
            caps: Caps::LARGEST,
            encoding: given.encoding,
        };
        let unpacked = (upload.unpack(cache))
            .map_err(|(UnpackError::Archive(fault) | UnpackError::Machine(fault))| fault)?;
        for (file, why) in unpacked.skipped {
            self.add_stray(file, &why);
        }
        self.guessed_encoding = unpacked.encoding;
        Ok(unpacked.folder)
    }

    fn list(&mut self, folder: &Path, given: Option<NameEncoding>) -> Result<Vec<Entry>, Fault> {
        let listing = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let listing = listing.map_err(|error| Fault::io("read", folder, &error))?;
        let names: Vec<_> = listing.iter().map(fs::DirEntry::file_name).collect();
        let names: Vec<_> = names.iter().map(|it| it.as_encoded_bytes()).collect();
        let encoding = given.or_else(|| NameEncoding::guess(&names));
        self.guessed_encoding =
            (self.guessed_encoding.take()).or(encoding.map(|it| it.to_string()));
        let entry = |(item, name): (&fs::DirEntry, &&[u8])| Entry {
            name: NameEncoding::decode(encoding, name).into_owned(),
            is_folder: item.path().is_dir(),
            path: item.path(),
        };
        let mut entries: Vec<_> = listing.iter().zip(&names).map(entry).collect();
        // A student who has only one name may be called `. Name`. macOS adds the files with `._`.
        let is_exported =
            |it: &Entry| !it.name.starts_with("._") && PLATFORMS.iter().any(|&of| is_of(of, it));
        entries.retain(|it| !is_clutter(&it.name) || is_exported(it));
        order::sort_by(&mut entries, |a, b| order::by_name(&a.name, &b.name));
        Ok(entries)
    }

    fn add_students(&mut self, entries: &[Entry], problems: &ProblemNames) {
        self.platform = platform_of(entries);
        let is_exported = |entry: &&Entry| self.platform.is_some_and(|it| is_of(it, entry));
        let (exported, others): (Vec<_>, Vec<_>) = entries.iter().partition(is_exported);
        match self.platform {
            Some(Platform::Moodle) => self.students = moodle::students(&exported),
            Some(Platform::Canvas) => self.students = canvas::students(&exported, problems),
            Some(Platform::Blackboard) => {
                let (students, assignment) = blackboard::students(&exported);
                (self.students, self.assignment) = (students, Some(assignment));
            }
            None => {}
        }
        // An archive beside students, or alone, is more likely the whole class than one of them.
        let archives = others.iter().filter(|it| Upload::stem(&it.name).is_some());
        let has_archive_each =
            exported.is_empty() && !others.iter().any(|it| it.is_folder) && archives.count() > 1;
        for Entry {
            name,
            path,
            is_folder,
        } in others
        {
            let (name, attempt) = match Upload::stem(name) {
                _ if *is_folder => (&**name, Attempt::Folder(path.clone())),
                Some(stem) if has_archive_each => {
                    (stem, Attempt::Files(vec![(path.clone(), name.clone())]))
                }
                _ => {
                    self.add_stray(name.clone(), "it is in no student's folder");
                    continue;
                }
            };
            self.students.push(Student {
                attempts: vec![attempt],
                ..Student::new(name, None, format!("{name}.html"))
            });
        }
    }

    fn add_stray(&mut self, file: String, why: &str) {
        self.strays.push(Stray {
            student: None,
            file,
            message: why.to_owned(),
        });
    }

    /// Results are kept apart by `student`, and pages by their paths.
    fn make_names_unique(&mut self) {
        let (mut names, mut pages) = (HashSet::new(), HashSet::new());
        for Student { info, .. } in &mut self.students {
            let (name, page, mut count) = (info.student.clone(), info.feedback.clone(), 1);
            info.feedback = page_path(&page, "");
            while names.contains(&info.student) || pages.contains(&info.feedback) {
                count += 1;
                info.student = format!("{name} #{count}");
                info.feedback = page_path(&page, &format!("-{count}"));
            }
            names.insert(info.student.clone());
            pages.insert(info.feedback.clone());
        }
        let students = &mut self.students;
        order::sort_by(students, |a, b| {
            order::by_name(&a.info.student, &b.info.student)
        });
    }

    /// For each student, whether one of `globs` matches the name, the id, or both as reports
    /// show them. A glob that matches nobody is an error.
    pub fn select(&self, globs: &[String]) -> Result<Vec<bool>, Fault> {
        let mut selected = vec![globs.is_empty(); self.students.len()];
        for text in globs {
            let mut builder = GlobBuilder::new(text);
            let glob = builder.case_insensitive(true).build();
            let glob = glob.map(|it| it.compile_matcher()).ok();
            let fits =
                |name: &String| name == text || glob.as_ref().is_some_and(|it| it.is_match(name));
            let mut any = false;
            for (Student { info, .. }, selected) in self.students.iter().zip(&mut selected) {
                if [&info.student, &info.name]
                    .into_iter()
                    .chain(&info.id)
                    .any(fits)
                {
                    (*selected, any) = (true, true);
                }
            }
            if !any {
                let mut names = self.students.iter().map(|it| &*it.info.student);
                let example = nearest(text, names.clone())
                    .or(names.next())
                    .unwrap_or_default();
                let help =
                    format!("give a name, an id or a glob over them; one student is `{example}`");
                return Err(Fault::new(format!("--student `{text}` matches no student")).help(help));
            }
        }
        Ok(selected)
    }
}

fn is_of(platform: Platform, entry: &Entry) -> bool {
    match platform {
        Platform::Moodle => moodle::parse(entry).is_some(),
        Platform::Canvas => canvas::parse(entry).is_some(),
        Platform::Blackboard => blackboard::parse(entry).is_some(),
    }
}

/// One platform is chosen for all, so that no student can name a file as if it were another's.
fn platform_of(entries: &[Entry]) -> Option<Platform> {
    let count = |platform| entries.iter().filter(|it| is_of(platform, it)).count();
    let (platform, count) = PLATFORMS
        .map(|it| (it, count(it)))
        .into_iter()
        .max_by_key(|it| it.1)?;
    // Any file with a date in its name looks like one of Canvas's.
    let least = match platform {
        Platform::Canvas => entries.iter().filter(|it| it.is_folder).count(),
        _ => 0,
    };
    (count > least).then_some(platform)
}

/// These are the folders of several students, and not what one student's folder holds.
fn are_students(entries: &[Entry], problems: &ProblemNames, languages: &Languages) -> bool {
    let is_work = |it: &Entry| match it.is_folder {
        true => it.name == "src" || problems.loosely(&it.name).is_some(),
        false => languages.of_file(&it.path).is_some(),
    };
    entries.iter().any(|it| it.is_folder) && !entries.iter().any(is_work)
}

/// `page` with `suffix` before its extension, and each part cut to a length that a file's name can
/// have. A name grows when it is decoded, and when the page's own words are added.
fn page_path(page: &str, suffix: &str) -> String {
    let stem = page.strip_suffix(".html").unwrap_or(page);
    let cut = |part: &str, end: &str| {
        let length = part.floor_char_boundary(MAX_NAME_BYTES - end.len());
        format!("{}{end}", &part[..length])
    };
    let mut parts = stem.rsplit('/');
    let file = cut(parts.next().unwrap_or_default(), &format!("{suffix}.html"));
    parts.fold(file, |path, folder| cut(folder, "") + "/" + &path)
}
