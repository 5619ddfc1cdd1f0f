//! The hint for a solution that uses files where the problem uses stdin and stdout, or other files.

use std::path::Path;

use super::attempt::Attempt;
use super::{hint, own_files};
use crate::exec::{Exit, FinishedProcess, Launcher};
use crate::problem::Batch;
use crate::problem::text::shell_line;

/// How judges name the files, by extension and by stem.
struct Naming(&'static [&'static str], &'static [&'static str]);

const INPUT: Naming = Naming(&["in", "inp"], &["input", "in"]);
const OUTPUT: Naming = Naming(&["out", "ans", "ok"], &["output", "out"]);

impl Naming {
    fn matches(&self, name: &str) -> bool {
        let name = name.to_ascii_lowercase();
        let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, "txt"));
        let is_text = ["txt", "dat"].contains(&extension);
        self.0.contains(&extension) || (is_text && self.1.contains(&stem))
    }

    /// The first such name that is a string in `source`, or else a bare extension such as `.in`.
    fn find_in<'a>(&self, source: &'a str) -> Option<&'a str> {
        let strings = source
            .split(['"', '\'', '\0'])
            .map(|it| it.trim_start_matches("./"));
        let is_name = |it: &&str| it.contains('.') && is_plain(it) && self.matches(it);
        let mut names = strings.filter(is_name);
        names
            .clone()
            .find(|it| !it.starts_with('.'))
            .or(names.next())
    }
}

/// Whether `name` can be given to a flag as it is.
fn is_plain(name: &str) -> bool {
    let is_usual = |c: char| c.is_alphanumeric() || "._-".contains(c);
    (1..=64).contains(&name.len()) && name.chars().all(is_usual) && !name.starts_with('-')
}

/// For a failed run, whose scratch folder `launcher` still has.
pub(super) fn hint(
    attempt: &Attempt,
    task: &Batch,
    launcher: &Launcher,
    ran: &FinishedProcess,
) -> Option<String> {
    let written = written(attempt, task, launcher, ran);
    let missing = hint::missing_files(ran).into_iter();
    let missing = missing.map(|it| it.trim_start_matches("./").to_owned());
    let mut missing = missing.filter(|name| is_plain(name) && INPUT.matches(name));
    let missing = missing.find(|name| Some(name) != task.input_file.as_ref());
    // A failed `freopen` or `ifstream` says nothing, so the name is taken from the source.
    let left_unread = launcher.left_input_unread();
    let may_lack_input = left_unread.unwrap_or(written.is_some());
    if written.is_none() && missing.is_none() {
        let name = task.output_file.as_ref().filter(|_| !ran.stdout.is_blank());
        if let Some(name) = name.filter(|it| !launcher.scratch().join(it).exists())
            && ran.usage.exit == Exit::Status(0)
        {
            return Some(format!(
                "it printed on stdout, but only the file {name} is judged; write to that"
            ));
        }
        if !may_lack_input {
            return None;
        }
    }
    let source = own_files::text(attempt.context, attempt.solution);
    // Many sources open a file only on their author's machine.
    let has_switch = ["ONLINE_JUDGE", "LOCAL", "DEBUG"]
        .iter()
        .any(|it| source.contains(it));
    let is_switched_off = has_switch && !attempt.solution.is_debug && written.is_none();
    let may_lack_input = may_lack_input && !is_switched_off && !source.contains("/dev/stdin");
    let named = INPUT.find_in(&source).filter(|_| may_lack_input);
    let is_given = |name: &&str| {
        task.input_file
            .as_ref()
            .is_some_and(|it| it.ends_with(name))
    };
    let input = missing.as_deref().or(named.filter(|it| !is_given(it)));
    let output = written.as_deref().or_else(|| {
        let is_unwritten = input.is_some() && task.output_file.is_none() && ran.stdout.is_blank();
        OUTPUT.find_in(&source).filter(|_| is_unwritten)
    });
    let (input, output) = (complete(input, output), complete(output, input));
    let reads = match missing {
        Some(_) => "could not open",
        None => "seems to read",
    };
    advice(written, input.map(|name| (reads, name)), output)
}

/// Says what the solution did, and which flags allow for that. `input` has a verb with its name.
fn advice(
    written: Option<String>,
    input: Option<(&str, String)>,
    output: Option<String>,
) -> Option<String> {
    let mut signs = Vec::from_iter(written.map(|name| format!("wrote {name}")));
    let mut flags = Vec::new();
    if let Some((verb, name)) = &input {
        signs.push(format!("{verb} {name}"));
        flags.extend(["--input-file", name]);
    }
    if let Some(name) = &output {
        flags.extend(["--output-file", name]);
    }
    (!signs.is_empty()).then(|| format!("it {}; add {}", signs.join(" and "), shell_line(&flags)))
}

/// A source may join the task's name to an extension; the `other` file then has the same stem.
fn complete(name: Option<&str>, other: Option<&str>) -> Option<String> {
    let name = name?;
    if !name.starts_with('.') {
        return Some(name.to_owned());
    }
    let (stem, _) = other?.rsplit_once('.').filter(|it| !it.0.is_empty())?;
    Some(format!("{stem}{name}"))
}

/// The new file in the scratch folder that most likely holds the output.
fn written(
    attempt: &Attempt,
    task: &Batch,
    launcher: &Launcher,
    ran: &FinishedProcess,
) -> Option<String> {
    let (scratch, case) = (launcher.scratch(), attempt.case);
    let has_output = match &task.output_file {
        Some(name) => scratch.join(name).is_file(),
        None => !ran.stdout.is_blank(),
    };
    let given = [&attempt.solution.workdir_files, &case.rules.files];
    let is_new = |name: &String| {
        let holds = |folder: &Path| folder.join(name).exists();
        Some(name) != task.input_file.as_ref()
            && !given.iter().any(|it| it.as_deref().is_some_and(holds))
    };
    let items = std::fs::read_dir(scratch).ok()?.flatten().take(100);
    let files = items.filter(|item| item.file_type().is_ok_and(|kind| kind.is_file()));
    let names = files.filter_map(|item| item.file_name().into_string().ok());
    let mut names: Vec<_> = names.filter(|it| is_plain(it)).filter(is_new).collect();
    names.sort_unstable();
    let usual = names.iter().find(|name| OUTPUT.matches(name));
    match (usual, &names[..]) {
        _ if has_output && task.output_file.is_some() => None,
        (Some(name), _) => Some(name.clone()),
        (None, [only]) if !has_output && ran.usage.exit == Exit::Status(0) => Some(only.clone()),
        (None, _) => None,
    }
}
