//! Writes a package to a folder or a zip, whole or not at all.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use zip::write::{SimpleFileOptions, ZipWriter};

use super::contents::{Contents, PackageFile};
use crate::context::Context;
use crate::exec::{Cancel, Halt};
use crate::files::{canonical_or_absolute, is_within, relative};
use crate::problem::Fault;
use crate::problem::units::GIB;
use crate::workflow::{OutputKind, OverwriteGuard};

pub(crate) struct Destination<'a> {
    pub path: &'a Path,
    /// What is there is replaced, unless it holds a problem, a repository or a file that is read.
    pub force: bool,
}

impl Destination<'_> {
    fn is_zip(&self) -> bool {
        self.has_extension(&["zip", "kpp"])
    }

    fn has_extension(&self, any: &[&str]) -> bool {
        let own = self.path.extension().unwrap_or_default();
        any.iter().any(|it| own.eq_ignore_ascii_case(it))
    }

    /// Whether it may be written. This comes before the work, which may take minutes.
    pub(super) fn check(&self, context: &Context) -> Result<(), Fault> {
        let refuse = |cause: &str, help: &str| Err(Fault::at(self.path, cause).help(help));
        if self.has_extension(&["tar", "tgz", "gz", "xz", "7z", "rar"]) {
            return refuse("only a folder or a zip can be written", "end it in .zip");
        }
        if self.is_zip() && context.problems.len() > 1 {
            let cause = "a zip holds one problem, and there are several";
            return refuse(
                cause,
                "name one problem, or a folder to hold a package of each",
            );
        }
        let is_empty = fs::read_dir(self.path).is_ok_and(|mut it| it.next().is_none());
        let other = "name another path";
        match self.path.metadata() {
            Err(_) if !self.path.is_symlink() => Ok(()),
            Err(_) => refuse("it is a link that leads nowhere", other),
            Ok(old) if self.is_zip() && !old.is_file() => refuse("it is not a file", other),
            Ok(old) if !self.is_zip() && !old.is_dir() => refuse("it is not a folder", other),
            Ok(_) if is_within(".".as_ref(), self.path) => refuse(
                "it holds the current folder, so it is never replaced",
                other,
            ),
            Ok(_) if is_empty => Ok(()),
            Ok(_) => {
                self.check_unused(context)?;
                match self.force {
                    true => Ok(()),
                    false => refuse("it is there already", "--force replaces it"),
                }
            }
        }
    }

    fn check_unused(&self, context: &Context) -> Result<(), Fault> {
        let holds = |path: &Path| is_within(path, self.path);
        let problem = context.problems.iter().find(|it| holds(&it.path));
        let what = match problem {
            Some(problem) => format!("the problem {}", problem.name),
            None if std::env::home_dir().is_some_and(|it| holds(&it)) => "your home folder".into(),
            None if self.path.join(".git").exists() => "a Git repository".into(),
            None => {
                let guard = OverwriteGuard::new(context.problems, context.options);
                let files = walkdir::WalkDir::new(self.path).into_iter().flatten();
                let mut files = files.filter(|it| it.file_type().is_file());
                return files.try_for_each(|it| guard.check(it.path(), OutputKind::Package));
            }
        };
        let fault = Fault::at(
            self.path,
            format!("it holds {what}, so it is never replaced"),
        );
        Err(fault.help("name another path"))
    }

    /// All is written beside the destination, which it then replaces.
    pub(super) fn write(&self, contents: &Contents, cancel: &Cancel) -> Result<(), Halt> {
        let mut read = contents.0.values().filter_map(PackageFile::source);
        if let Some(own) = read.find(|it| self.force && is_within(it, self.path)) {
            let cause = format!(
                "it holds {}, which the package is made from",
                relative(own).display()
            );
            return Err(Fault::at(self.path, cause).help("name another path").into());
        }
        let failed = |error: io::Error| Fault::unwritable(self.path, &error);
        let target = canonical_or_absolute(self.path).map_err(failed)?;
        let parent = target.parent().unwrap_or(&target);
        fs::create_dir_all(parent).map_err(failed)?;
        let scratch = tempfile::Builder::new()
            .prefix(".assize-")
            .tempdir_in(parent);
        let scratch = scratch.map_err(failed)?;
        let [new, old] = ["new", "old"].map(|name| scratch.path().join(name));
        let writer = PackageWriter {
            contents,
            cancel,
            shown: self.path,
        };
        match self.is_zip() {
            true => writer.zip(&new)?,
            false => writer.folder(&new)?,
        }
        cancel.check()?;
        let is_set_aside = self.force && target.is_dir();
        if is_set_aside {
            fs::rename(&target, &old).map_err(failed)?;
        }
        let moved = fs::rename(&new, &target);
        if moved.is_err() && is_set_aside && fs::rename(&old, &target).is_err() {
            // The old one is all that there is, so it must outlive the scratch folder.
            let kept = scratch.keep().join("old");
            let cause = format!("cannot replace it; what it held is in {}", kept.display());
            return Err(Fault::at(self.path, cause).into());
        }
        Ok(moved.map_err(failed)?)
    }
}

struct PackageWriter<'a> {
    contents: &'a Contents,
    cancel: &'a Cancel,
    /// The path that errors name.
    shown: &'a Path,
}

impl PackageWriter<'_> {
    fn failed(&self, error: impl Into<io::Error>) -> Fault {
        Fault::unwritable(self.shown, &error.into())
    }

    fn copy(&self, entry: &PackageFile, out: &mut dyn Write) -> Result<(), Halt> {
        self.cancel.check()?;
        Ok(entry.read(&mut |block| out.write_all(block).map_err(|error| self.failed(error)))?)
    }

    /// A test that is in several groups takes its space once, where hard links can be made.
    fn folder(&self, top: &Path) -> Result<(), Halt> {
        let mut written = HashMap::<&PackageFile, PathBuf>::new();
        for (name, entry) in &self.contents.0 {
            let path = top.join(name);
            fs::create_dir_all(path.parent().unwrap_or(top)).map_err(|it| self.failed(it))?;
            if (written.get(entry)).is_some_and(|first| fs::hard_link(first, &path).is_ok()) {
                continue;
            }
            let mut options = File::options();
            options
                .write(true)
                .create_new(true)
                .mode(mode(entry) | 0o022);
            let mut file = options.open(&path).map_err(|it| self.failed(it))?;
            self.copy(entry, &mut file)?;
            if entry.source().is_some() {
                written.insert(entry, path);
            }
        }
        Ok(())
    }

    /// Every entry has the same date. DOMjudge finds a solution of several files by its folder's entry.
    fn zip(&self, path: &Path) -> Result<(), Halt> {
        let file = File::create_new(path).map_err(|it| self.failed(it))?;
        let mut zip = ZipWriter::new(BufWriter::new(&file));
        let usual = SimpleFileOptions::default().last_modified_time(zip::DateTime::default());
        let mut folders = BTreeSet::new();
        for (name, entry) in &self.contents.0 {
            let above = name.match_indices('/').map(|(end, _)| &name[..end]);
            for folder in above.filter(|&it| folders.insert(it)) {
                let added = zip.add_directory(folder, usual.unix_permissions(0o755));
                added.map_err(|it| self.failed(it))?;
            }
            let options = (usual.unix_permissions(mode(entry))).large_file(entry.size() > 2 * GIB);
            let started = zip.start_file(name, options);
            started.map_err(|it| self.failed(it))?;
            self.copy(entry, &mut zip)?;
        }
        let mut rest = zip.finish().map_err(|it| self.failed(it))?;
        let synced = rest.flush().and_then(|()| file.sync_all());
        Ok(synced.map_err(|it| self.failed(it))?)
    }
}

fn mode(entry: &PackageFile) -> u32 {
    match entry {
        PackageFile::Script(_) => 0o755,
        PackageFile::Bytes(_) | PackageFile::File(..) => 0o644,
    }
}
