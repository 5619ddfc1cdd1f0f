//! The regular expressions by which judges that are written in Python name their tests.

use regex_automata::meta::{self, Regex};
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input};

/// It matches from the start of a name, as Python's `re.match` does.
pub(super) struct NamePattern {
    /// A look-ahead at the very start, which is the only place where one is understood.
    condition: Option<Regex>,
    regex: Regex,
}

impl NamePattern {
    /// The error says why it cannot be used.
    pub fn new(pattern: &str, ignores_case: bool) -> Result<Self, String> {
        let build = |pattern: &str| {
            let syntax = syntax::Config::new()
                .case_insensitive(ignores_case)
                .unicode(false)
                .utf8(false);
            let config = meta::Config::new().utf8_empty(false);
            Regex::builder()
                .syntax(syntax)
                .configure(config)
                .build(pattern)
                .ok()
        };
        let with_condition = |rest: &str| {
            // The look-ahead ends at the first bracket that leaves both parts valid.
            rest.match_indices(')').find_map(|(end, _)| {
                Some(Self {
                    condition: Some(build(&rest[..end])?),
                    regex: build(&rest[end + 1..])?,
                })
            })
        };
        let built = match pattern.trim_start_matches('^').strip_prefix("(?=") {
            Some(rest) => with_condition(rest),
            None => build(pattern).map(|regex| Self {
                condition: None,
                regex,
            }),
        };
        built.ok_or_else(|| {
            "this regular expression is not valid, or has a back-reference or a look-around that is not supported".to_owned()
        })
    }

    /// If it matches `name`, the text of each of these groups.
    pub fn groups<const N: usize>(
        &self,
        name: &str,
        groups: [&str; N],
    ) -> Option<[Option<String>; N]> {
        let input = || Input::new(name).anchored(Anchored::Yes);
        let mut found = self.regex.create_captures();
        self.regex.captures(input(), &mut found);
        let text = |group| {
            let bytes = &name.as_bytes()[found.get_group_by_name(group)?.range()];
            Some(String::from_utf8_lossy(bytes).into_owned())
        };
        (found.is_match() && self.condition.iter().all(|it| it.is_match(input())))
            .then(|| groups.map(text))
    }

    pub fn matches(&self, name: &str) -> bool {
        self.groups(name, []).is_some()
    }
}
