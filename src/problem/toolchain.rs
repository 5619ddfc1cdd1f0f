//! How a package's judge builds and runs programs, where that is not the language table's way.

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct JudgeToolchain {
    /// A language's name and the year of a standard. Where the judge offers several for one
    /// language, they are tried in this order.
    pub standards: Vec<(&'static str, u16)>,
    /// It runs Python on PyPy.
    pub uses_pypy: bool,
}

impl JudgeToolchain {
    /// A judge that offers these standards of one language.
    pub fn offering(language: &'static str, years: &[u16]) -> Self {
        Self {
            standards: years.iter().map(|&year| (language, year)).collect(),
            uses_pypy: false,
        }
    }

    /// A judge on which whoever submits picks the standard of C++. `likeliest` is tried first.
    pub fn any_current_cpp(likeliest: u16) -> Self {
        Self::offering("cpp", &[likeliest, 2020, 2023, 2017])
    }

    pub fn years_of(&self, language: &str) -> impl Iterator<Item = u16> {
        let own = self.standards.iter().filter(move |(of, _)| *of == language);
        own.map(|&(_, year)| year)
    }
}

/// Whether a Python program runs on PyPy, where its judge would run it there.
#[derive(Debug, Clone, Default, Hash)]
pub(crate) enum PyPy {
    #[default]
    NotAsked,
    Used,
    /// It is not installed.
    Missing,
    /// It cannot run the program, for this reason.
    Unfit(String),
}
