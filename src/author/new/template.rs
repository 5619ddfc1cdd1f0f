//! What a new problem can start from.

use crate::files::ANSWER_RECORD;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Template {
    /// A contest's problem, with a generator and a validator
    #[default]
    Problem,
    /// A course's assignment, with points, hidden cases, and prompts allowed
    Assignment,
}

impl Template {
    /// Its files. The manifest and the statement have the title in place of `{title}`.
    pub(super) fn files(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Problem => &[
                ("problem.toml", include_str!("problem/manifest.toml")),
                ("statement.md", include_str!("problem/statement.md")),
                (ANSWER_RECORD, include_str!("problem/record.txt")),
                ("generate.py", include_str!("problem/generate.py")),
                ("validate.py", include_str!("problem/validate.py")),
                ("solutions/right.py", include_str!("problem/right.py")),
                ("solutions/wrong.py", include_str!("problem/wrong.py")),
                ("tests/sample.in", "5\n3 1 3 2 1\n"),
                ("tests/sample.out", "3\n"),
                ("tests/single.in", "1\n1000000000\n"),
                ("tests/single.out", "1\n"),
                ("tests/equal.in", "4\n7 7 7 7\n"),
                ("tests/equal.out", "1\n"),
                ("tests/random.out", include_str!("problem/random.txt")),
            ],
            Self::Assignment => &[
                ("problem.toml", include_str!("assignment/manifest.toml")),
                ("statement.md", include_str!("assignment/statement.md")),
                ("solutions/right.py", include_str!("assignment/right.py")),
                ("solutions/wrong.py", include_str!("assignment/wrong.py")),
                ("tests/public/example.in", "3\n4\n9\n2\n"),
                ("tests/public/example.out", "9\n"),
                ("tests/public/single.in", "1\n7\n"),
                ("tests/public/single.out", "7\n"),
                ("tests/hidden/first.in", "4\n100\n25\n3\n99\n"),
                ("tests/hidden/first.out", "100\n"),
                ("tests/hidden/last.in", "3\n1\n2\n30\n"),
                ("tests/hidden/last.out", "30\n"),
                ("tests/hidden/negative.in", "3\n-5\n-2\n-8\n"),
                ("tests/hidden/negative.out", "-2\n"),
            ],
        }
    }
}
