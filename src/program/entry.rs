//! The one rule that picks a program's entry point, among files, classes or a project's programs.

use std::path::Path;

use crate::problem::{Source, text};

/// More than this many entry points are not compared with each other.
const MOST_COMPARED: usize = 64;
const MOST_SHOWN: usize = 5;

/// Something that could be started.
pub(super) struct Candidate {
    /// Its path in the program, or its class.
    pub label: String,
    /// What it goes by: the stem of its file, and the name of its class or target.
    pub names: Vec<String>,
}

impl Candidate {
    pub fn of_file(path: &Path, folder: &Path) -> Self {
        Self {
            label: path
                .strip_prefix(folder)
                .unwrap_or(path)
                .display()
                .to_string(),
            names: vec![stem(path)],
        }
    }

    pub fn also_named(mut self, name: impl Into<String>) -> Self {
        self.names.push(name.into());
        self
    }

    pub fn is_named(&self, wanted: &str) -> bool {
        match wanted {
            "__main__" => self.names.iter().any(|name| name == wanted),
            _ => self.names.iter().any(|name| plain(name) == plain(wanted)),
        }
    }

    fn is_test(&self) -> bool {
        let is_test = |name: &str| {
            let mut words = name.split(['_', '-', '.']);
            let words_of_tests = ["test", "tests", "tester", "spec"];
            words.any(|word| {
                words_of_tests
                    .iter()
                    .any(|it| word.eq_ignore_ascii_case(it))
            }) || ["Test", "Tests", "Tester"]
                .iter()
                .any(|it| name.ends_with(it))
                || name
                    .strip_prefix("Test")
                    .is_some_and(|it| it.starts_with(char::is_uppercase))
        };
        self.label.split('/').any(is_test) || self.names.iter().any(|name| is_test(name))
    }

    /// It is in a folder such as `old/`, and not where projects keep their programs.
    fn lies_aside(&self) -> bool {
        let is_usual =
            |folder: &str| ["src", "bin", "cmd"].contains(&folder) || self.is_named(folder);
        !self.label.rsplit('/').skip(1).all(is_usual)
    }

    fn depth(&self) -> usize {
        self.label.matches('/').count()
    }
}

pub(super) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().display().to_string()
}

/// `TwoSum`, `two_sum` and `two-sum` are one name.
fn plain(name: &str) -> String {
    name.to_lowercase().replace(['_', '-', ' '], "")
}

/// Whether a file or a folder is named like a test of the program.
pub(crate) fn is_test(path: &Path, folder: &Path) -> bool {
    Candidate::of_file(path, folder).is_test()
}

/// The names that mark an entry point, the strongest first.
#[derive(Hash)]
pub(super) struct EntryNames(Vec<String>);

/// The candidate that is started.
pub(super) struct Choice {
    pub index: usize,
    /// Says so, if there were others.
    pub note: Option<String>,
}

impl EntryNames {
    /// For the program in the canonical `folder`. Where a judge's format or the problem's own
    /// driver decides, `main` comes first.
    pub fn new(source: &Source, folder: &Path, is_main_first: bool) -> Self {
        let problem = source
            .build
            .problem
            .iter()
            .filter_map(|it| it.rsplit('/').next());
        let mut names: Vec<_> = problem.map(str::to_owned).collect();
        names.extend(folder.file_name().map(|it| it.display().to_string()));
        names.insert(
            if is_main_first { 0 } else { names.len() },
            "main".to_owned(),
        );
        names.insert(0, "__main__".to_owned());
        Self(names)
    }

    /// For a program that is given as one file, beside which the problem may put a driver.
    pub fn of_file(file: &Path) -> Self {
        Self(vec!["__main__".to_owned(), "main".to_owned(), stem(file)])
    }

    /// Picks one of `candidates`, of which there is at least one. `imports` says whether one
    /// imports another. The error is a compile error.
    pub fn choose(
        &self,
        candidates: &[Candidate],
        imports: &dyn Fn(usize, usize) -> bool,
    ) -> Result<Choice, String> {
        let all: Vec<_> = (0..candidates.len()).collect();
        let is_imported = |index, among: &[usize]| {
            among.len() <= MOST_COMPARED
                && among.iter().any(|&it| it != index && imports(it, index))
        };
        let narrowed = |left: &[usize], keep: &dyn Fn(usize) -> bool| {
            let kept: Vec<_> = left.iter().copied().filter(|&it| keep(it)).collect();
            if kept.is_empty() { left.to_vec() } else { kept }
        };
        let rank = |index: usize| self.0.iter().position(|it| candidates[index].is_named(it));
        let mut left = narrowed(&all, &|it| rank(it).is_some());
        let mut reason = "it is the only one that is no test".to_owned();
        if left.iter().any(|&it| rank(it).is_some()) {
            // A module may be named like the problem, and be imported by `main`.
            left = narrowed(&left, &|it| !is_imported(it, &left));
            if left.iter().any(|&it| candidates[it].depth() == 0) {
                left.retain(|&it| !candidates[it].lies_aside());
            }
            let merit = |it: usize| (rank(it), candidates[it].depth());
            let best = left.iter().map(|&it| merit(it)).min().unwrap_or_default();
            left.retain(|&it| merit(it) == best);
            reason = format!("it is named `{}`", self.0[best.0.unwrap_or_default()]);
        }
        left = narrowed(&left, &|it| !candidates[it].is_test());
        if left.len() > 1 {
            left = narrowed(&left, &|it| !is_imported(it, &left));
            reason = "no other imports it".to_owned();
        }
        let [index] = left[..] else {
            return Err(format!(
                "it has several entry points: {}; name the right one `main`, and no other",
                listed(candidates, &left)
            ));
        };
        let others: Vec<_> = all.into_iter().filter(|&it| it != index).collect();
        let note = (!others.is_empty()).then(|| {
            let (chosen, others) = (listed(candidates, &[index]), listed(candidates, &others));
            let reason = text::visible(reason);
            format!("the entry point is {chosen} and not {others}, because {reason}")
        });
        Ok(Choice { index, note })
    }
}

fn listed(candidates: &[Candidate], indices: &[usize]) -> String {
    let shown = |&it: &usize| text::clipped(&text::visible(&candidates[it].label), 100);
    let mut labels: Vec<_> = indices.iter().take(MOST_SHOWN).map(shown).collect();
    if indices.len() > MOST_SHOWN {
        labels.push(format!("{} more", indices.len() - MOST_SHOWN));
    }
    labels.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `a>b` is a file `a` that imports `b`.
    fn chosen(files: &str) -> Option<String> {
        let files: Vec<Vec<_>> = files.split(' ').map(|it| it.split('>').collect()).collect();
        let candidate = |it: &Vec<&str>| Candidate::of_file(it[0].as_ref(), "".as_ref());
        let candidates: Vec<_> = files.iter().map(candidate).collect();
        let mut source = Source::default();
        source.build.problem = Some("week1/two-sum".to_owned());
        let names = EntryNames::new(&source, "/class/mine".as_ref(), false);
        let choice = names.choose(&candidates, &|a, b| files[a][1..].contains(&files[b][0]));
        choice.ok().map(|it| files[it.index][0].to_owned())
    }

    #[test]
    fn each_step_of_the_rule_decides_in_its_turn() {
        for (files, wanted) in [
            ("a main mine TwoSum", "TwoSum"),
            ("a main mine", "mine"),
            ("a Main", "Main"),
            ("two_sum main>two_sum", "main"),
            ("main test_main>main", "main"),
            ("a/main main", "main"),
            ("src/main src/bin/two_sum", "src/bin/two_sum"),
            ("main tests/two_sum old/two_sum", "main"),
            ("two_sum __main__", "__main__"),
            ("a ATest>a tests/b", "a"),
            ("a b>a c>b", "c"),
            ("test", "test"),
        ] {
            assert_eq!(chosen(files).as_deref(), Some(wanted), "{files}");
        }
        for tie in ["a b", "a>b b>a", "a/main b/main", "a>c b>c c"] {
            assert_eq!(chosen(tie), None, "{tie}");
        }
    }
}
