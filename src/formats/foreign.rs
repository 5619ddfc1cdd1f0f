//! Recognises the settings of other judges by what they hold, since their names are common. Five
//! of these judges have a reader, and the settings of the rest are refused.

use std::path::{Path, PathBuf};

use super::folder::Folder;
use super::{kinds, words};
use crate::files::config;
use crate::language::source_text;
use crate::problem::Fault;
use Sign::{Beside, CommonKeys, Compressed, Keys, Name, Text, TopKeys};

/// A file of settings that would change verdicts or scores if it were read.
#[derive(Clone)]
pub(super) struct Foreign {
    pub judge: &'static str,
    pub file: PathBuf,
}

/// What it takes, besides its name, for a file to be a judge's.
#[derive(Clone, Copy)]
enum Sign {
    /// No other tool uses the name.
    Name,
    /// It sets one of these keys, which spaces separate. A key may start with `*`.
    Keys(&'static str),
    /// The name is common, so one of the keys must stand at the top level of the file.
    TopKeys(&'static str),
    /// The keys are common too, so the file must also lie among tests.
    CommonKeys(&'static str),
    /// It holds this text.
    Text(&'static str),
    /// A file or a folder of this name lies beside it.
    Beside(&'static str),
    /// It is XML under zlib.
    Compressed,
}

const CMS: Sign = TopKeys(
    "time_limit memory_limit memlimit n_input infile nome_breve score_type output_only \
     total_value public_testcases token_mode",
);
const HYDRO: Sign = CommonKeys("time memory checker interactor subtasks cases");
const HYDRO_ALONE: Sign = TopKeys(
    "checker_type user_extra_files judge_extra_files time_limit_rate memory_limit_rate multi_pass",
);
const HYDRO_TESTDATA: Sign =
    TopKeys("time memory checker interactor subtasks cases filename score");
const DMOJ: Sign = TopKeys(
    "test_cases pretest_test_cases archive checker custom_judge signature_grader interactive",
);
const LIBREOJ: Sign = TopKeys("specialJudge extraSourceFiles inputFile outputFile");
const UOJ: Sign = Keys(
    "n_tests n_subtasks input_pre use_builtin_judger use_builtin_checker time_limit memory_limit",
);
const EJUDGE: Sign =
    Keys("short_name test_pat test_sfx standard_checker check_cmd time_limit_millis max_vm_size");

/// Each judge, a path from the folder that the settings apply to, and the sign. The first wins.
const JUDGES: &[(&str, &str, Sign)] = &[
    ("CMS", "task.yaml", CMS),
    ("CMS", "task.toml", CMS),
    ("CMS", "task.yaml.orig", CMS),
    ("CMS", "gen/GEN", Name),
    ("CMS", "gen/cases.gen", Name),
    ("CMS", "cor", Beside("input")),
    ("Terry", "task.yaml", Beside("managers")),
    ("QDUOJ", "problem.json", Keys("test_case_score")),
    ("QDUOJ", "info", Keys("spj test_cases")),
    ("TPS", "problem.json", Keys("has_grader has_checker")),
    ("TPS", "problem.json", Beside("subtasks.json")),
    ("TPS", "problem.json", Text("\"Batch\"")),
    ("TPS", "subtasks.json", Keys("subtasks")),
    ("DMOJ", "init.yml", DMOJ),
    ("Luogu", "config.yml", TopKeys("*.in")),
    ("Hydro", "config.yaml", HYDRO),
    ("Hydro", "config.yml", HYDRO),
    ("Hydro", "config.yaml", HYDRO_ALONE),
    ("Hydro", "config.yml", HYDRO_ALONE),
    ("Hydro", "config.yaml", Text("submit_answer")),
    ("Hydro", "testdata/config.yaml", HYDRO_TESTDATA),
    ("Hydro", "testdata/config.yml", HYDRO_TESTDATA),
    ("Hydro", "problem.yaml", TopKeys("pid nSubmit nAccept")),
    ("UOJ", "problem.conf", UOJ),
    ("LibreOJ", "data.yml", LIBREOJ),
    ("LibreOJ", "data.yml", CommonKeys("subtasks interactor")),
    ("ejudge", "conf/serve.cfg", Text("[problem]")),
    ("ejudge", "serve.cfg", Text("[problem]")),
    ("ejudge", "problem.cfg", EJUDGE),
    ("ejudge", "valuer.cfg", Name),
    ("BOCA", "description/problem.info", Name),
    ("BOCA", "limits", Beside("compare")),
    ("PCMS2", "problem.xml", Keys("input-href answer-href")),
    ("Vijos", "Config.ini", Beside("Input")),
    ("Cena", "dataconf.xml", Name),
    ("Themis", "Settings.cfg", Compressed),
    ("Jutge", "handler.yml", TopKeys("checker source_modifier")),
    ("Jutge", "scores.yml", Keys("prefix")),
];

/// The subfolders in which these judges keep their tests or their problems at any depth.
pub(super) const TEST_FOLDERS: [&str; 6] = [
    "tests", "testdata", "testcase", "input", "output", "problems",
];

impl Foreign {
    /// The settings that apply to `folder`, if they are one of these judges'.
    pub fn of(folder: &Folder) -> Option<Self> {
        let listed = JUDGES.iter().find_map(|&(judge, path, sign)| {
            // Listings pass over `.orig` files, so that one is looked for wherever it may be.
            let is_likely = match path.split('/').next()? {
                "task.yaml.orig" => ["gen", "sol", "input"]
                    .iter()
                    .any(|it| folder.has_folder(it)),
                first => folder.get(first).is_some(),
            };
            let file = is_likely.then(|| folder.path.join(path))?;
            (file.exists() && sign.fits(&file, folder)).then_some(Self { judge, file })
        });
        listed.or_else(|| {
            // Where there is no `data.yml`, a file of such a name is the checker.
            let first = (folder.entries).partition_point(|it| *it.name() < *"spj_");
            let entry = folder.entries.get(first)?;
            let name = entry.name();
            let is_checker = name.starts_with("spj_")
                && !matches!(
                    kinds::extension(&name),
                    "" | "md" | "txt" | "in" | "out" | "ans"
                );
            (is_checker && is_among_tests(folder)).then(|| Self {
                judge: "LibreOJ",
                file: folder.path_of(entry),
            })
        })
    }

    pub fn is_file_name(name: &str) -> bool {
        JUDGES.iter().any(|(_, path, _)| *path == name)
    }

    pub fn reason(&self) -> String {
        format!(
            "it is in {}'s format, which assize does not read",
            self.judge
        )
    }

    pub fn refusal(&self) -> Fault {
        let cause = format!("{}, and may set limits, a checker or scores", self.reason());
        Fault::at(&self.file, cause).help(
            "add --format plain to grade the pairs of test files, or an archive of them that you name, \
             without those settings; or restate them in a problem.toml",
        )
    }
}

impl Sign {
    fn fits(self, file: &Path, folder: &Folder) -> bool {
        match self {
            Self::Name => file.is_file(),
            Self::Beside(name) => folder.get(name).is_some(),
            Self::Text(wanted) => text(file).contains(wanted),
            // The first byte of a zlib stream.
            Self::Compressed => source_text(file).starts_with('x'),
            Self::Keys(wanted) => keys(&text(file)).any(|key| is_listed(wanted, key)),
            Self::TopKeys(wanted) => has_top_key(&text(file), wanted),
            Self::CommonKeys(wanted) => {
                is_among_tests(folder) && Self::TopKeys(wanted).fits(file, folder)
            }
        }
    }
}

fn has_top_key(text: &str, wanted: &str) -> bool {
    let mut top = text
        .lines()
        .filter(|line| !line.starts_with([' ', '\t', '-']));
    top.any(|line| keys(line).any(|key| is_listed(wanted, key)))
}

fn is_listed(list: &str, key: &str) -> bool {
    list.split_whitespace()
        .any(|wanted| match wanted.strip_prefix('*') {
            Some(end) => key.ends_with(end),
            None => key == wanted,
        })
}

fn is_among_tests(folder: &Folder) -> bool {
    let is_test = |name: &str| words::of(name).iter().any(|word| word.is_telling);
    let mut names = folder.entries.iter().map(|entry| entry.name());
    folder.real.ends_with("testdata")
        || names.any(|name| is_test(&name) && kinds::is_plain_data(&name))
}

/// A comment in a legacy encoding must not hide the keys.
fn text(file: &Path) -> String {
    config::read_text(file).unwrap_or_else(|_| source_text(file))
}

/// What may be keys, in YAML, JSON, TOML, XML or lines of words. It is not parsed, since a file
/// that its own judge takes need not be sound by any standard.
fn keys(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().filter_map(|line| line.split('#').next());
    lines.flat_map(|line| {
        let before_signs = line
            .match_indices([':', '='])
            .map(|(at, _)| line[..at].trim_end());
        let named = before_signs.filter_map(|text| text.rsplit([' ', '\t', '{', '[', ',']).next());
        let in_tags = line
            .split('<')
            .skip(1)
            .filter_map(|tag| tag.split(['>', ' ']).next());
        let first_word = line.split_whitespace().next();
        (named.chain(in_tags).chain(first_word)).map(|key| key.trim_matches(['"', '\'']))
    })
}

/// The file sets limits or a checker, for a judge that is not known by name.
pub(super) fn may_be_settings(name: &str, file: &Path) -> bool {
    const STEMS: &str = "config conf problem problems task contest settings judge meta metadata info \
        init data limits testdata test_group";
    const ANYWHERE: [&str; 7] = [
        "timelimit",
        "timeoutms",
        "memorylimit",
        "memlimit",
        "specialjudge",
        "validatorflags",
        "validatorargs",
    ];
    const TOP_KEYS: &str = "time timeout memory limits validation checker subtasks test_cases";
    let name = name.to_ascii_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
    // Lemon names its file after the contest.
    if !(is_listed(STEMS, stem) && kinds::is_settings(&name)) && extension != "cdf" {
        return false;
    }
    let text = text(file);
    let letters = text.to_lowercase().replace(['_', '-', ' '], "");
    ANYWHERE.iter().any(|key| letters.contains(key)) || has_top_key(&text, TOP_KEYS)
}
