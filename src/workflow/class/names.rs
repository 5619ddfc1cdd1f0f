//! Which problem a student's file or folder is named for.

use crate::problem::Problem;

pub(super) struct ProblemNames<'a> {
    pub all: Vec<&'a str>,
    /// The [`words`] of each name's last part.
    words: Vec<Vec<String>>,
}

impl<'a> ProblemNames<'a> {
    pub fn of(problems: &'a [Problem]) -> Self {
        let all: Vec<_> = problems.iter().map(Problem::name).collect();
        let last = |name: &&str| words(name.rsplit('/').next().unwrap_or(name));
        let words = all.iter().map(last).collect();
        Self { all, words }
    }

    /// Case does not matter where that leaves no doubt: Java wants `Courier.java`.
    pub fn exactly(&self, path: &str) -> Option<usize> {
        let lower = path.to_lowercase();
        let same = self.all.iter().position(|&name| name == path);
        same.or_else(|| self.only(&|it| self.all[it].to_lowercase() == lower))
    }

    /// Nor do separators: `TwoSum` is `two-sum`.
    pub fn loosely(&self, stem: &str) -> Option<usize> {
        let plain = words(stem).concat();
        self.only(&|it| !plain.is_empty() && self.words[it].concat() == plain)
    }

    /// The one problem whose name stands in `stem`, as in `hw1_sum_final`. Of `sum` and
    /// `two-sum`, the longer counts.
    pub fn within(&self, stem: &str) -> Option<usize> {
        let own = words(stem);
        let is_named = |it: usize| holds(&own, &self.words[it]);
        let is_part = |it: usize, of: usize| {
            self.words[of].len() > self.words[it].len() && holds(&self.words[of], &self.words[it])
        };
        let gives_way = |it| (0..self.all.len()).any(|other| is_part(it, other) && is_named(other));
        self.only(&|it| is_named(it) && !gives_way(it))
    }

    fn only(&self, fits: &dyn Fn(usize) -> bool) -> Option<usize> {
        let mut found = (0..self.all.len()).filter(|&it| fits(it));
        found.next().filter(|_| found.next().is_none())
    }
}

/// Its runs of letters and of digits, in lower case and without leading zeros.
fn words(name: &str) -> Vec<String> {
    let characters: Vec<char> = name.to_lowercase().chars().collect();
    let kind = |it: &char| (it.is_alphanumeric(), it.is_ascii_digit());
    let runs = characters.chunk_by(|a, b| kind(a) == kind(b));
    let word = |run: &[char]| {
        let zeros = run[..run.len() - 1].iter().take_while(|&&it| it == '0');
        run[zeros.count()..].iter().collect()
    };
    runs.filter(|run| run[0].is_alphanumeric())
        .map(word)
        .collect()
}

/// Some words in a row spell `name`.
fn holds(words: &[String], name: &[String]) -> bool {
    let spelled = name.concat();
    let mut lengths = 1..=name.len();
    lengths.any(|length| words.windows(length).any(|row| row.concat() == spelled))
}
