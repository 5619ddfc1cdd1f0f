//! What a case may have beside its input: its arguments in `NAME.args`, and the files for its
//! working folder in `NAME.files/`.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::config;
use crate::problem::{Case, Fault};

/// Notepad adds its own extension.
const ARGS: [&str; 2] = [".args", ".args.txt"];
const FILES: &str = ".files";

/// At least one of the two is there.
pub(in crate::formats) struct Attached {
    args: Option<PathBuf>,
    pub files: Option<PathBuf>,
}

impl Attached {
    /// Looks in `folder`, whose entries `has` knows, under each of the names that the case goes by.
    pub fn find(folder: &Path, stems: &[&str], has: &dyn Fn(&str) -> bool) -> Option<Box<Self>> {
        let first = |endings: &[&str]| {
            let names = |stem| endings.iter().map(move |end| format!("{stem}{end}"));
            let name = stems.iter().flat_map(names).find(|name| has(name))?;
            Some(folder.join(name))
        };
        let (args, files) = (first(&ARGS), first(&[FILES]));
        (args.is_some() || files.is_some()).then(|| Box::new(Self { args, files }))
    }

    pub fn add_to(self, case: &mut Case) -> Result<(), Fault> {
        let rules = Arc::make_mut(&mut case.rules);
        if let Some(path) = self.args {
            let text = config::read_text(&path)?;
            let fault = |cause| Fault::at(&path, cause).help("write them as you would in a shell");
            if text.contains('\0') {
                return Err(fault("an argument cannot hold a NUL byte"));
            }
            let words = shlex::split(&text);
            rules.args = words.ok_or_else(|| fault("a quote in the arguments is not closed"))?;
            case.args_file = Some(path.into());
        }
        if let Some(path) = self.files.as_ref().filter(|it| !it.is_dir()) {
            let help = "put the case's files into a folder of this name";
            return Err(Fault::at(path, "it is not a folder").help(help));
        }
        rules.files = self.files;
        Ok(())
    }
}

pub(super) fn is_attachment(name: &str) -> bool {
    name.ends_with(FILES) || ARGS.iter().any(|end| name.ends_with(end))
}

/// The attachments' names in each folder, which is listed once.
#[derive(Default)]
pub(super) struct Listings(HashMap<PathBuf, HashSet<OsString>>);

impl Listings {
    pub fn of(&mut self, folder: &Path) -> &HashSet<OsString> {
        let list = || {
            let items = fs::read_dir(folder).into_iter().flatten().flatten();
            let names = items.map(|it| it.file_name());
            (names.filter(|it| is_attachment(&it.to_string_lossy()))).collect()
        };
        self.0.entry(folder.to_owned()).or_insert_with(list)
    }
}
