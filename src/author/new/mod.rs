//! Writes a small working problem to start from.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::problem::Fault;

/// The problem's files. The manifest and the statement have its title in place of `{title}`.
const FILES: [(&str, &str); 13] = [
    ("problem.toml", include_str!("manifest.toml")),
    ("statement.md", include_str!("statement.md")),
    ("generate.py", include_str!("generate.py")),
    ("validate.py", include_str!("validate.py")),
    ("solutions/right.py", include_str!("right.py")),
    ("solutions/wrong.py", include_str!("wrong.py")),
    ("tests/sample.in", "5\n3 1 3 2 1\n"),
    ("tests/sample.out", "3\n"),
    ("tests/single.in", "1\n1000000000\n"),
    ("tests/single.out", "1\n"),
    ("tests/equal.in", "4\n7 7 7 7\n"),
    ("tests/equal.out", "1\n"),
    ("tests/random.out", include_str!("random.txt")),
];

/// Makes `folder` a problem, and returns its files. They appear all at once, or not at all.
pub(crate) fn create(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let failed = |error: io::Error| Fault::io("make", folder, &error);
    let is_vacant = match fs::read_dir(folder) {
        Ok(mut items) => items.next().is_none(),
        Err(_) => folder.symlink_metadata().is_err(),
    };
    if !is_vacant {
        let fault = Fault::at(folder, "it exists already, and is not an empty folder");
        return Err(fault.help("choose another name; nothing is ever overwritten"));
    }
    let target = fs::canonicalize(folder).or_else(|_| std::path::absolute(folder));
    let target = target.map_err(failed)?;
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
        write_files(&draft, &title)?;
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
    Ok(FILES.iter().map(|(name, _)| folder.join(name)).collect())
}

fn write_files(folder: &Path, title: &str) -> io::Result<()> {
    // A JSON string is a TOML one, but for DEL.
    let quoted = serde_json::to_string(title)?.replace('\x7f', r"\u007f");
    for (name, content) in FILES {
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
