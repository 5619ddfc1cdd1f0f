//! Writes a small working problem to start from.

mod template;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) use template::Template;

use crate::files::canonical_or_absolute;
use crate::problem::Fault;

/// Makes `folder` a problem, and returns its files. They appear all at once, or not at all.
pub(crate) fn create(folder: &Path, template: Template) -> Result<Vec<PathBuf>, Fault> {
    let failed = |error: io::Error| Fault::io("make", folder, &error);
    let is_vacant = match fs::read_dir(folder) {
        Ok(mut items) => items.next().is_none(),
        Err(_) => folder.symlink_metadata().is_err(),
    };
    if !is_vacant {
        let fault = Fault::at(folder, "it exists already, and is not an empty folder");
        return Err(fault.help("choose another name; nothing is ever overwritten"));
    }
    let target = canonical_or_absolute(folder).map_err(failed)?;
    let (Some(parent), Some(name)) = (target.parent(), target.file_name()) else {
        return Err(Fault::at(folder, "this cannot name a new folder"));
    };
    let title = name.to_string_lossy();
    let write = || {
        let exists = target.exists();
        fs::create_dir_all(parent)?;
        let beside = if exists { &target } else { parent };
        let hidden = tempfile::TempDir::with_prefix_in(".assize-", beside)?;
        let draft = hidden.path().join("problem");
        write_files(&draft, template, &title)?;
        if !exists {
            return fs::rename(&draft, &target);
        }
        // The folder stays, since it may be the one that the user is in.
        fs::read_dir(&draft)?.try_for_each(|item| {
            let item = item?;
            fs::rename(item.path(), target.join(item.file_name()))
        })
    };
    write().map_err(failed)?;
    Ok(template
        .files()
        .iter()
        .map(|(name, _)| folder.join(name))
        .collect())
}

fn write_files(folder: &Path, template: Template, title: &str) -> io::Result<()> {
    // A JSON string is a TOML one, but for DEL.
    let quoted = serde_json::to_string(title)?.replace('\x7f', r"\u007f");
    for &(name, content) in template.files() {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        let content = match name {
            "problem.toml" => content.replace("\"{title}\"", &quoted),
            "statement.md" => content.replace("{title}", title),
            _ => content.to_owned(),
        };
        fs::write(path, content)?;
    }
    Ok(())
}
