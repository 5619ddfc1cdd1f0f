//! The reports that one command is to write, and what can be checked of them before grading.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::target::{Format, ReportTarget};
use super::worksheet::{self, Sheet};
use super::{feedback, github, gradescope};
use crate::files::{atomic, relative};
use crate::problem::{ClassInfo, Fault};
use crate::workflow::{OverwriteGuard, real_folder};

pub(crate) struct ReportRequest<'a> {
    pub targets: &'a [ReportTarget],
    /// The sheet that `worksheet` fills in.
    pub sheet: Option<&'a Sheet>,
    pub verbose: bool,
}

impl ReportRequest<'_> {
    pub(super) fn has(&self, format: Format) -> bool {
        self.targets.iter().any(|target| target.format == format)
    }

    /// A report needs to know what each case is worth.
    pub fn needs_worth(&self) -> bool {
        self.has(Format::Gradescope)
    }

    /// Finds what would keep the reports from being written. Returns the real paths of their files.
    pub fn check(&self) -> Result<Vec<PathBuf>, Fault> {
        let on_stdout = self.targets.iter().filter(|target| target.file.is_none());
        if on_stdout.count() > 1 {
            return Err(Fault::new("more than one report would go to stdout")
                .help("give all but one a file: --report FORMAT=FILE"));
        }
        if self.has(Format::Github) {
            github::check()?;
        }
        if self.has(Format::Worksheet) != self.sheet.is_some() {
            let help = "give both: --worksheet DOWNLOADED.csv --report worksheet=FILLED.csv";
            return Err(
                Fault::new("--worksheet and --report worksheet need each other").help(help),
            );
        }
        let mut taken = Vec::new();
        for ReportTarget { format, file } in self.targets {
            let Some(file) = file else { continue };
            match format {
                Format::Feedback => feedback::probe(file)?,
                _ => atomic::probe_with_folders(file)?,
            }
            if self.sheet.is_some_and(|it| is_same_file(&it.path, file)) {
                let cause = "the report would replace it, and it is the sheet that is read";
                return Err(Fault::at(file, cause).help("write the report to another file"));
            }
            let real = real_folder(file)?;
            if taken.contains(&real) {
                return Err(Fault::at(file, "two reports would be written to it")
                    .help("give each --report a file of its own"));
            }
            taken.push(real);
        }
        self.check_apart(&taken)?;
        Ok(taken)
    }

    /// An error if one of the real paths that are `taken` by reports lies in another.
    fn check_apart(&self, taken: &[PathBuf]) -> Result<(), Fault> {
        // All that is in a folder of feedback goes to the platform.
        for folder in self.feedback_folders().flat_map(real_folder) {
            if let Some(other) = taken
                .iter()
                .find(|it| **it != folder && it.starts_with(&folder))
            {
                let fault = Fault::at(relative(other), "it would lie among the feedback");
                return Err(fault.help("give the feedback a folder of its own"));
            }
        }
        let holds_another = |it: &&PathBuf| {
            taken
                .iter()
                .any(|other| other != *it && other.starts_with(it))
        };
        if let Some(file) = taken.iter().find(holds_another) {
            let cause = "it would be both a report and the folder of another";
            return Err(Fault::at(relative(file), cause).help("give one of them another name"));
        }
        Ok(())
    }

    fn feedback_folders(&self) -> impl Iterator<Item = &Path> {
        let targets = self
            .targets
            .iter()
            .filter(|it| it.format == Format::Feedback);
        targets.filter_map(|it| it.file.as_deref())
    }

    /// An error if a report would replace a file that the command reads, or become a submission.
    pub fn check_against(&self, guard: &OverwriteGuard) -> Result<(), Fault> {
        let submissions = guard.submissions.and_then(|it| fs::canonicalize(it).ok());
        let files = self.targets.iter().filter_map(|it| it.file.as_deref());
        let new_folders = files.filter_map(Path::parent).filter(|it| !it.exists());
        for folder in self.feedback_folders().chain(new_folders) {
            if submissions
                .iter()
                .any(|it| real_folder(folder).is_ok_and(|own| own.starts_with(it)))
            {
                let fault = Fault::at(
                    folder,
                    "this folder of reports would lie among the submissions",
                );
                return Err(fault.help("write into a folder beside them"));
            }
        }
        self.targets
            .iter()
            .try_for_each(|target| target.check_against(guard))
    }

    /// An error if a report cannot be made of `class`, of which `graded` students are graded.
    pub fn check_class(&self, class: Option<&ClassInfo>, graded: usize) -> Result<(), Fault> {
        match (class, self.sheet) {
            (None, _) if self.has(Format::Feedback) || self.has(Format::Worksheet) => {
                let fault = Fault::new("feedback and a worksheet are reports of a class");
                Err(fault.help("grade one with `assize run --submissions`"))
            }
            _ if graded > 1 && self.has(Format::Gradescope) => {
                Err(gradescope::not_one_submission())
            }
            (Some(class), Some(sheet)) => worksheet::check(sheet, class),
            _ => Ok(()),
        }
    }

    /// An error if a report needs whole grades, which one shard does not have.
    pub fn check_shard(&self) -> Result<(), Fault> {
        let formats = [Format::Feedback, Format::Worksheet, Format::Gradescope];
        if formats.into_iter().any(|it| self.has(it)) {
            let fault = Fault::new("a shard has only a part of the grades");
            return Err(
                fault.help("write its JSON report, and give this --report to `assize merge`")
            );
        }
        Ok(())
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    let identity = |path| fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
    identity(a).is_some() && identity(a) == identity(b)
}
