//! The id with which the names of a sinolpack's files start, where `config.yml` does not give it.

use crate::formats::folder::Folder;

/// What follows the id in the names of the jury's programs.
const JURY_ROLES: [&str; 4] = ["ingen", "inwer", "chk", "soc"];

/// The names in one of a package's folders, each split into its stem and its extension.
fn names(root: &Folder, folder: &str) -> Vec<(String, String)> {
    let entry = root.get(folder).filter(|it| it.is_folder());
    let Some(Ok(folder)) = entry.map(|it| root.enter(it)) else {
        return Vec::new();
    };
    let split = |name: &str| {
        let (stem, extension) = name.rsplit_once('.')?;
        Some((stem.to_owned(), extension.to_ascii_lowercase()))
    };
    let names = folder.entries.iter().map(|it| it.name());
    names.filter_map(|name| split(&name)).collect()
}

/// The stems of the files that carry a task's id.
pub(in crate::formats) struct SinolNames {
    inputs: Vec<String>,
    programs: Vec<String>,
    statements: Vec<String>,
}

impl SinolNames {
    pub fn of(root: &Folder) -> Self {
        let stems = |folder, keep: fn(&str) -> bool| {
            let kept = names(root, folder).into_iter().filter(|it| keep(&it.1));
            kept.map(|(stem, _)| stem).collect()
        };
        Self {
            inputs: stems("in", |it| it == "in"),
            programs: stems("prog", |_| true),
            statements: stems("doc", |it| matches!(it, "tex" | "pdf")),
        }
    }

    /// SIO2 goes by the folder's name, but a clone or a download often has another.
    pub fn task_id(&self, folder_name: &str) -> String {
        let mut best = (self.signs(folder_name), folder_name);
        for id in self.candidates() {
            let signs = self.signs(id);
            if signs > best.0 {
                best = (signs, id);
            }
        }
        best.1.to_owned()
    }

    /// Two kinds of file agree on an id, which is so only in a sinolpack.
    pub fn agree(&self) -> bool {
        self.candidates().into_iter().any(|id| self.signs(id) > 1)
    }

    fn candidates(&self) -> Vec<&str> {
        let programs = self.programs.iter();
        let of_jury =
            programs.filter_map(|it| JURY_ROLES.iter().find_map(|role| it.strip_suffix(role)));
        let of_statements = self
            .statements
            .iter()
            .filter_map(|it| it.strip_suffix("zad"));
        // An id may hold digits, so it may end before any digit of a test's name.
        let of_test = self.inputs.iter().take(1).flat_map(|name| {
            let digits = name.match_indices(|it: char| it.is_ascii_digit());
            digits.map(|(at, _)| &name[..at])
        });
        let all = of_jury.chain(of_statements).chain(of_test);
        all.filter(|id| !id.is_empty()).collect()
    }

    /// How many kinds of file are named after `id`.
    fn signs(&self, id: &str) -> usize {
        let has = |stems: &[String], fits: fn(&str) -> bool| {
            stems.iter().any(|it| it.strip_prefix(id).is_some_and(fits))
        };
        let signs = [
            has(&self.inputs, |rest| {
                rest.starts_with(|it: char| it.is_ascii_digit())
            }),
            has(&self.programs, str::is_empty),
            has(&self.programs, |rest| JURY_ROLES.contains(&rest)),
            has(&self.statements, |rest| rest == "zad"),
        ];
        signs.into_iter().filter(|&it| it).count()
    }
}
