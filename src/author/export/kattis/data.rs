//! The files under `data/`: the tests, and the settings of their folders.

use walkdir::WalkDir;

use super::folder::{Folder, Item, Settings, listed, quoted, yaml};
use super::input_validators::InputValidators;
use super::names::in_order;
use super::output_validator::OutputValidator;
use super::subtasks::PlacedCase;
use super::target::Target;
use crate::author::export::contents::{Contents, PackageFile};
use crate::author::export::source::TestFiles;
use crate::files::data::Normalization;
use crate::problem::Fault;

pub(super) struct DataFiles {
    pub contents: Contents,
    /// The output validator's flags, where problem.yaml has them for all cases.
    pub common_flags: Option<String>,
}

struct DataWriter<'a> {
    target: &'a Target<'a>,
    tests: &'a [TestFiles],
    output: &'a OutputValidator,
    input: &'a InputValidators,
    data: DataFiles,
}

pub(super) fn files(
    target: &Target,
    top: &Folder,
    tests: &[TestFiles],
    output: &OutputValidator,
    input: &InputValidators,
) -> Result<DataFiles, Fault> {
    let mut flags = top.cases().into_iter().map(|it| output.flags(target, it));
    let first = flags.next().unwrap_or_default();
    let is_common = target.is_legacy() && flags.all(|it| it == first);
    let data = DataFiles {
        contents: Contents::default(),
        common_flags: is_common.then(|| spaced(target, &first)).transpose()?,
    };
    let mut writer = DataWriter {
        target,
        tests,
        output,
        input,
        data,
    };
    writer.folder("data", top, &Vec::from_iter(&top.items), &[])?;
    Ok(writer.data)
}

/// The legacy version has one string for all flags, which judges split at whitespace.
fn spaced(target: &Target, words: &[String]) -> Result<String, Fault> {
    let is_lost = |word: &&String| word.is_empty() || word.contains(char::is_whitespace);
    match words.iter().find(is_lost) {
        Some(word) => Err(target.refusal_in_this_version(format!("the argument `{word}`"))),
        None => Ok(quoted(&words.join(" "))),
    }
}

/// Items that are written under one name.
enum NamedItem<'a> {
    Case(&'a PlacedCase, Settings),
    /// A folder, or some cases of the one above.
    Folder(&'a Folder, Vec<&'a Item>),
}

impl DataWriter<'_> {
    /// The settings of one case. Empty values are kept, since they may have to undo inherited ones.
    fn settings_of(&self, placed: &PlacedCase) -> Result<Settings, Fault> {
        let target = self.target;
        let (output, input) = (
            self.output.flags(target, placed),
            self.input.flags(target, placed),
        );
        if !target.is_legacy() {
            let mut args = target.problem.cases[placed.case].rules.args.clone();
            args.extend(target.numbers_its_process().then(|| "0".to_owned()));
            return Ok(vec![
                ("args", listed(&args)),
                ("input_validator_args", listed(&input)),
                ("output_validator_args", listed(&output)),
            ]);
        }
        let mut settings = Vec::from_iter(placed.earns.map(|it| ("accept_score", it.to_string())));
        settings.push(("input_validator_flags", spaced(target, &input)?));
        if self.data.common_flags.is_none() {
            settings.push(("output_validator_flags", spaced(target, &output)?));
        }
        Ok(settings)
    }

    /// Writes `items` with the settings of `folder`. `inherited` are the keys that are set above.
    fn folder(
        &mut self,
        path: &str,
        folder: &Folder,
        items: &[&Item],
        inherited: &[&'static str],
    ) -> Result<(), Fault> {
        let mut members = Vec::new();
        for &item in items {
            members.push(match item {
                Item::Case(case) => NamedItem::Case(case, self.settings_of(case)?),
                Item::Folder(inner) => NamedItem::Folder(inner, inner.items.iter().collect()),
            });
        }
        let mut of_cases = members.iter().filter_map(NamedItem::settings);
        let first = of_cases.next().cloned().unwrap_or_default();
        let shared = of_cases.all(|it| *it == first).then_some(first);
        if shared.is_none() && self.target.is_legacy() {
            members = self.divided(folder, items, members)?;
        }
        let is_said = |(key, value): &(&str, String)| {
            !matches!(&**value, "\"\"" | "[]") || inherited.contains(key)
        };
        let mut settings = folder.settings.clone();
        settings.extend(shared.iter().flatten().cloned());
        settings.retain(is_said);
        let file = if self.target.is_legacy() {
            "testdata"
        } else {
            "test_group"
        };
        self.add_settings(&format!("{path}/{file}.yaml"), &settings);
        let keys = Vec::from_iter(
            settings
                .iter()
                .map(|it| it.0)
                .chain(inherited.iter().copied()),
        );
        for (name, member) in self.names(folder, &members).into_iter().zip(members) {
            let path = format!("{path}/{name}");
            match member {
                NamedItem::Folder(inner, items) => self.folder(&path, inner, &items, &keys)?,
                NamedItem::Case(placed, mut own) => {
                    own.retain(|it| shared.is_none() && is_said(it));
                    self.add_settings(&format!("{path}.yaml"), &own);
                    self.case(&path, placed.case)?;
                }
            }
        }
        Ok(())
    }

    /// In the legacy version only a folder has settings, so each run of like cases gets one.
    fn divided<'f>(
        &self,
        folder: &'f Folder,
        items: &[&'f Item],
        members: Vec<NamedItem<'f>>,
    ) -> Result<Vec<NamedItem<'f>>, Fault> {
        if !folder.is_divisible {
            let what = format!("the settings of single cases in {}", folder.name);
            return Err(self.target.refusal_in_this_version(what));
        }
        let (mut divided, mut last) = (Vec::new(), None);
        for (&item, member) in items.iter().zip(members) {
            let own = member.settings().cloned();
            match divided.last_mut() {
                _ if own.is_none() => divided.push(member),
                Some(NamedItem::Folder(_, run)) if own == last => run.push(item),
                _ => divided.push(NamedItem::Folder(folder, vec![item])),
            }
            last = own;
        }
        Ok(divided)
    }

    /// A case is named without the folders that all those beside it are in.
    fn names(&self, folder: &Folder, members: &[NamedItem]) -> Vec<String> {
        let name_of = |placed: &PlacedCase| &*self.target.problem.cases[placed.case].name;
        let cases = Vec::from_iter(members.iter().filter_map(|member| match member {
            NamedItem::Case(placed, _) => Some(name_of(placed)),
            NamedItem::Folder(..) => None,
        }));
        let first = cases.first().copied().unwrap_or_default();
        let mut starts = first.rmatch_indices('/').map(|(end, _)| &first[..=end]);
        let common = starts.find(|start| cases.iter().all(|it| it.starts_with(start)));
        let name = |member: &NamedItem| match member {
            NamedItem::Case(placed, _) => name_of(placed)[common.map_or(0, str::len)..].to_owned(),
            NamedItem::Folder(inner, items) => match items[..] {
                [Item::Case(first), ..] if std::ptr::eq(*inner, folder) => {
                    first.group.as_deref().unwrap_or("part").replace('.', "_")
                }
                _ => inner.name.clone(),
            },
        };
        in_order(&Vec::from_iter(members.iter().map(name)))
    }

    fn add_settings(&mut self, path: &str, settings: &Settings) {
        if !settings.is_empty() {
            self.data
                .contents
                .add(path, PackageFile::text(yaml(settings)));
        }
    }

    fn case(&mut self, stem: &str, case: usize) -> Result<(), Fault> {
        let contents = &mut self.data.contents;
        contents.add(format!("{stem}.in"), self.tests[case].input.clone());
        contents.add(format!("{stem}.ans"), self.tests[case].answer.clone());
        let Some(folder) = &self.target.problem.cases[case].rules.files else {
            return Ok(());
        };
        for item in WalkDir::new(folder) {
            let item = item.map_err(|error| Fault::io("read", folder, &error.into()))?;
            if let Some(name) = item
                .path()
                .strip_prefix(folder)
                .ok()
                .filter(|_| item.path().is_file())
            {
                let entry = PackageFile::File(item.path().to_owned(), Normalization::Nothing);
                contents.add(format!("{stem}.files/{}", name.display()), entry);
            }
        }
        Ok(())
    }
}

impl NamedItem<'_> {
    fn settings(&self) -> Option<&Settings> {
        match self {
            Self::Case(_, settings) => Some(settings),
            Self::Folder(..) => None,
        }
    }
}
