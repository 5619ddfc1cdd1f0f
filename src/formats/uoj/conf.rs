//! The keys of `problem.conf`.

use crate::formats::package::{UNSUPPORTED, unsupported};
use crate::formats::yaml::Yaml;
use crate::problem::{Fault, text};

/// Each may be followed by numbers. The judges that derive from UOJ add keys that change how a
/// solution is run, so any other is refused.
const KEYS: &str = "use_builtin_judger use_builtin_checker n_tests n_ex_tests n_sample_tests n_subtasks \
    input_pre input_suf output_pre output_suf time_limit memory_limit output_limit stack_limit real_time_limit \
    point_score subtask_end subtask_score subtask_type subtask_dependence subtask_used_time_type score_type \
    interaction_mode with_implementer submit_answer token answer_unit_name show_in show_out show_res \
    validate_input_before_test check_existence_only_in_sample_test";
/// The starts of the keys that limit the jury's programs.
const JURY: [&str; 5] = [
    "checker_",
    "validator_",
    "interactor_",
    "standard_",
    "judger_",
];

pub(super) struct Conf(pub Yaml);

impl Conf {
    pub fn new(file: Yaml) -> Result<Self, Fault> {
        let conf = Self(file);
        if !conf.is_on("use_builtin_judger") {
            let place = conf.0.get("use_builtin_judger").unwrap_or(conf.0.clone());
            return Err(unsupported(
                &place,
                "a problem with its own judger, which has no `use_builtin_judger on`,",
            ));
        }
        for entry in conf.0.entries()? {
            let key = entry
                .key()
                .trim_end_matches(|it: char| it.is_ascii_digit() || matches!(it, '_' | '-'));
            let is_jurys =
                key.ends_with("_limit") && JURY.iter().any(|start| key.starts_with(start));
            if !is_jurys && !KEYS.split_whitespace().any(|known| known == key) {
                let near = text::nearest(key, KEYS.split_whitespace());
                let help = near.map_or(UNSUPPORTED.to_owned(), |near| {
                    format!("did you mean `{near}`?")
                });
                return Err(unsupported(&entry, format!("the key `{}`", entry.key())).help(help));
            }
        }
        Ok(conf)
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.0
            .get(key)
            .is_some_and(|it| it.text().is_ok_and(|word| word == "on"))
    }

    /// The value of `key` for one test or subtask, or else for all.
    pub fn numbered(&self, key: &str, number: impl std::fmt::Display) -> Option<Yaml> {
        self.0
            .get(&format!("{key}_{number}"))
            .or_else(|| self.0.get(key))
    }
}
