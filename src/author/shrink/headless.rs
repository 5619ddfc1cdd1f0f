//! An input that is only a list of edges, with no line that counts them. It is shrunk with
//! such a line, which the oracle never sees.

use super::infer::{InputFormat, infer};
use super::search::Oracle;
use super::text::{Text, Token};

pub(super) fn with_count(text: &Text) -> Text {
    let count = vec![Token::Number(text.0.len() as i64)];
    Text([count].into_iter().chain(text.0.iter().cloned()).collect())
}

/// The format of `texts` with their counts, if each is then one graph.
pub(super) fn format(texts: &[Text], oracle: &dyn Oracle) -> Option<InputFormat> {
    let counted: Vec<_> = texts.iter().map(with_count).collect();
    let format = infer(&counted, &|| oracle.is_spent());
    format.filter(|(layout, known)| layout.parts.len() == 2 && !known.graphs.is_empty())
}

/// Passes each candidate on without its first line.
pub(super) struct WithoutCount<'a>(pub &'a mut dyn Oracle);

impl Oracle for WithoutCount<'_> {
    fn first_failing(&mut self, candidates: &[Vec<u8>]) -> Option<usize> {
        let body = |input: &Vec<u8>| {
            let start = memchr::memchr(b'\n', input).map_or(0, |end| end + 1);
            input[start..].to_vec()
        };
        self.0
            .first_failing(&candidates.iter().map(body).collect::<Vec<_>>())
    }

    fn is_spent(&self) -> bool {
        self.0.is_spent()
    }

    fn validates(&self) -> bool {
        self.0.validates()
    }
}
