//! Blackboard's export: files named `ASSIGNMENT_USER_attempt_TIME_FILE`, and a receipt for each
//! attempt that is named without `_FILE`.

use std::collections::BTreeMap;
use std::io::Read;

use super::student::{Attempt, Entry, Student};
use crate::files::open_regular;

const MARK: &str = "_attempt_";
const TIME: &str = "0000-00-00-00-00-00";
const MAX_RECEIPT_BYTES: u64 = 1 << 20;

pub(super) struct BlackboardName<'a> {
    /// The assignment and the user name, either of which may have a `_` in it.
    owner: &'a str,
    time: &'a str,
    /// `None` for the receipt.
    file: Option<&'a str>,
}

pub(super) fn parse(entry: &Entry) -> Option<BlackboardName<'_>> {
    let at_mark = |(at, _)| {
        let (owner, rest) = entry.name.split_at(at);
        let (time, rest) = rest[MARK.len()..].split_at_checked(TIME.len())?;
        let fits = |(own, model): (u8, u8)| own == model || (model == b'0' && own.is_ascii_digit());
        let file = rest.strip_prefix('_').filter(|it| !it.is_empty());
        (time.bytes().zip(TIME.bytes()).all(fits) && (file.is_some() || rest == ".txt"))
            .then_some(BlackboardName { owner, time, file })
    };
    let found = entry.name.match_indices(MARK).find_map(at_mark);
    found.filter(|_| !entry.is_folder)
}

/// One attempt's files, each with its name in the export, and the text of its receipt.
#[derive(Default)]
struct Received<'a> {
    files: Vec<(&'a Entry, &'a str)>,
    receipt: String,
}

/// The students, and the assignment's name.
pub(super) fn students(entries: &[&Entry]) -> (Vec<Student>, String) {
    let mut by_owner: BTreeMap<_, BTreeMap<_, Received>> = BTreeMap::new();
    for (entry, name) in entries.iter().filter_map(|&it| Some((it, parse(it)?))) {
        let attempt = by_owner
            .entry(name.owner)
            .or_default()
            .entry(name.time)
            .or_default();
        match name.file {
            Some(file) => attempt.files.push((entry, file)),
            None => attempt.receipt = read_receipt(entry),
        }
    }
    let by_receipt = by_owner.iter().find_map(|(owner, attempts)| {
        let (_, user) = attempts.values().find_map(|it| it.sender(owner))?;
        owner.strip_suffix(user)
    });
    let prefix =
        by_receipt.unwrap_or_else(|| common_prefix(&Vec::from_iter(by_owner.keys().copied())));
    let students = by_owner
        .iter()
        .map(|(owner, attempts)| student(owner, prefix, attempts));
    (students.collect(), prefix.trim_end_matches('_').to_owned())
}

fn student(owner: &str, prefix: &str, attempts: &BTreeMap<&str, Received>) -> Student {
    let user = owner.strip_prefix(prefix).unwrap_or(owner);
    let sender = attempts.values().find_map(|it| it.sender(owner));
    let (name, user) = sender.unwrap_or((user, user));
    let latest = attempts.keys().next_back().unwrap_or(&TIME);
    let mut student = Student::new(
        name,
        Some(user),
        format!("{owner}{MARK}{latest}_feedback.html"),
    );
    if attempts.len() > 1 {
        let note = format!(
            "of {} attempts, the latest ({latest}) is taken",
            attempts.len()
        );
        student.info.notes.push(note);
    }
    for (time, attempt) in attempts.iter().rev() {
        let named = |&(entry, file): &(&Entry, &str)| {
            let original = attempt.original_name(&entry.name).unwrap_or(file);
            (entry.path.clone(), original.to_owned())
        };
        student
            .attempts
            .push(Attempt::Files(attempt.files.iter().map(named).collect()));
        if attempt.has_text() {
            let why = "its receipt has text that was not handed in as a file";
            student
                .unused
                .push((format!("attempt {time}"), why.to_owned()));
        }
    }
    student
}

/// Only names come from a receipt, so one that cannot be read is no fault.
fn read_receipt(entry: &Entry) -> String {
    let mut bytes = Vec::new();
    if let Ok((file, _)) = open_regular(&entry.path) {
        let _ = file.take(MAX_RECEIPT_BYTES).read_to_end(&mut bytes);
    }
    encoding_rs::UTF_8.decode(&bytes).0.into_owned()
}

impl Received<'_> {
    /// The name and the user name, from a first line such as `Name: Student A (student_a)`.
    fn sender(&self, owner: &str) -> Option<(&str, &str)> {
        let (_, sender) = self.receipt.lines().next()?.split_once([':', '：'])?;
        let (name, user) = sender.trim().strip_suffix(')')?.rsplit_once('(')?;
        (owner.strip_suffix(user)?.ends_with('_')).then_some((name.trim(), user))
    }

    /// The line above the one that names the exported file has the name that the student gave it.
    fn original_name(&self, exported: &str) -> Option<&str> {
        let value = |line| Some(str::split_once(line, ": ")?.1.trim());
        let mut pairs = self.receipt.lines().zip(self.receipt.lines().skip(1));
        let (above, _) = pairs.find(|&(_, line)| value(line) == Some(exported))?;
        value(above).filter(|_| above.trim_start().starts_with("Original filename"))
    }

    fn has_text(&self) -> bool {
        let after = self.receipt.split_once("Submission Field:").map(|it| it.1);
        let text = after.and_then(|it| it.split("Comments:").next());
        let text = text.unwrap_or_default().trim();
        !text.is_empty() && !text.starts_with("There is no student submission text")
    }
}

/// The longest start of all `owners`, which are sorted, that ends in `_`.
fn common_prefix<'a>(owners: &[&'a str]) -> &'a str {
    let (first, last) = (owners.first().unwrap_or(&""), owners.last().unwrap_or(&""));
    let mut starts = first.rmatch_indices('_').map(|(at, _)| &first[..=at]);
    starts.find(|it| last.starts_with(it)).unwrap_or_default()
}
