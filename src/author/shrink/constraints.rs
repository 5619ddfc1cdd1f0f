//! What all samples have in common beyond their layout: how low each field goes, which
//! fields name one of `n` things, which lines are sorted or free of repeats, and the
//! structure of graphs and brackets.
//!
//! They make a step likelier to be valid. With no validator, they stand in for one.

use std::collections::HashSet;

use super::balance::Balance;
use super::layout::{InputLayout, LineShape, Place, Subtest};
use super::notation::GraphForm;
use super::structure::GraphConstraints;
use super::text::{Token, TokenLine};

/// A least value up to this is taken for a bound if it recurs; any other, for chance.
const HIGHEST_MINIMUM: i64 = 3;
/// A field with no more different words than this holds keywords.
const MOST_KEYWORDS: usize = 8;

/// A field that names one of as many things as an earlier number says: a vertex, an index.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Label {
    pub size: Place,
    /// The name of the first thing: 0 or 1.
    pub first: i64,
}

#[derive(Debug, Clone)]
pub(super) struct FieldConstraints {
    pub lowest: i64,
    pub label: Option<Label>,
    /// It changes only together with what it counts or bounds.
    pub is_structural: bool,
    pub has_free_words: bool,
}

/// The constraints on one part. A line's *members* are its list's items, or else its labels.
#[derive(Debug, Clone)]
pub(super) struct PartConstraints {
    shape: LineShape,
    fields: Vec<FieldConstraints>,
    pub ascending: bool,
    pub distinct: bool,
    /// No two lines have the same two or more members.
    pub unique: bool,
    pub balance: Option<Balance>,
}

impl PartConstraints {
    pub fn field(&self, column: usize) -> &FieldConstraints {
        &self.fields[self.shape.field(column)]
    }

    pub fn is_member(&self, column: usize) -> bool {
        match self.shape {
            LineShape::List(_) => true,
            LineShape::Counted => column > 0,
            LineShape::Fixed(_) => self.field(column).label.is_some(),
            LineShape::Word(_) | LineShape::CountedWord | LineShape::Free => false,
        }
    }

    pub fn members(&self, row: &TokenLine) -> Vec<i64> {
        let columns = (0..row.len()).filter(|&column| self.is_member(column));
        columns.filter_map(|column| row[column].number()).collect()
    }

    pub fn sorted_members(&self, row: &TokenLine) -> Vec<i64> {
        let mut members = self.members(row);
        members.sort_unstable();
        members
    }

    /// Whether each line joins two or more of the things that `size` numbers.
    pub fn links(&self, size: Place) -> bool {
        let labels = self.fields.iter().filter_map(|field| field.label);
        labels.filter(|label| label.size == size).count() >= 2
    }

    pub fn has_repeat(&self, row: &TokenLine) -> bool {
        let members = self.sorted_members(row);
        members.windows(2).any(|pair| pair[0] == pair[1])
    }

    fn is_ascending(&self, rows: &[TokenLine]) -> bool {
        rows.iter().all(|row| self.members(row).is_sorted())
    }

    fn is_distinct(&self, rows: &[TokenLine]) -> bool {
        !rows.iter().any(|row| self.has_repeat(row))
    }

    fn is_unique(&self, rows: &[TokenLine]) -> bool {
        let mut seen = HashSet::new();
        let mut members = rows.iter().map(|row| self.sorted_members(row));
        members.all(|members| members.len() < 2 || seen.insert(members))
    }
}

#[derive(Debug, Clone)]
pub(super) struct InputConstraints {
    pub parts: Vec<PartConstraints>,
    pub graphs: Vec<GraphConstraints>,
}

impl InputConstraints {
    pub fn of(layout: &InputLayout, tests: &[Subtest]) -> Self {
        let of_part = |part: usize| {
            let shape = layout.parts[part].shape;
            let field = |column| field_of(layout, tests, Place { part, column });
            let rows: Vec<_> = tests.iter().map(|test| &test[part][..]).collect();
            PartConstraints {
                shape,
                balance: Balance::of(&rows),
                fields: (0..shape.fields()).map(field).collect(),
                ascending: false,
                distinct: false,
                unique: false,
            }
        };
        let mut all = Self {
            parts: (0..layout.parts.len()).map(of_part).collect(),
            graphs: GraphConstraints::find(layout, tests),
        };
        all.label_edges();
        for Label { size, .. } in all.labels().collect::<Vec<_>>() {
            let field = &mut all.parts[size.part].fields[size.column];
            (field.is_structural, field.label) = (true, None);
        }
        for (part, known) in all.parts.iter_mut().enumerate() {
            known.ascending = tests.iter().all(|test| known.is_ascending(&test[part]));
            known.distinct = tests.iter().all(|test| known.is_distinct(&test[part]));
            known.unique = matches!(known.shape, LineShape::Fixed(_))
                && tests.iter().all(|test| known.is_unique(&test[part]));
        }
        all
    }

    /// One column alone can mislead: that of the children never has vertex 0.
    fn label_edges(&mut self) {
        for notation in self.graphs.iter().map(|graph| graph.notation) {
            let (part, size, first) = (notation.part, notation.size, notation.first);
            let ends = match notation.form {
                GraphForm::EdgeLines(column) => [(part, column), (part, column + 1)],
                GraphForm::EdgeArrays => [(part, 0), (part + 1, 0)],
                GraphForm::EdgePairs => [(part, 0); 2],
                _ => continue,
            };
            for (part, field) in ends {
                let label = (notation.more == 0).then_some(Label { size, first });
                self.parts[part].fields[field].label = label;
            }
        }
    }

    /// How many fields count or bound something.
    pub fn structural_fields(&self) -> usize {
        let fields = self.parts.iter().flat_map(|known| &known.fields);
        fields.filter(|field| field.is_structural).count()
    }

    pub fn labels(&self) -> impl Iterator<Item = Label> {
        let fields = self.parts.iter().flat_map(|known| &known.fields);
        fields.filter_map(|field| field.label)
    }

    /// Whether `test` meets every constraint.
    pub fn admit(&self, test: &Subtest) -> bool {
        let parts_fit = self.parts.iter().zip(test).all(|(known, rows)| {
            let is_within = |(column, token): (usize, &Token)| {
                let field = known.field(column);
                let is_named = |number, label: Label| {
                    number - label.first < label.size.value(test).unwrap_or(0) as i64
                };
                token.number().is_none_or(|number| {
                    number >= field.lowest
                        && field.label.is_none_or(|label| is_named(number, label))
                })
            };
            rows.iter().all(|row| row.iter().enumerate().all(is_within))
                && (!known.ascending || known.is_ascending(rows))
                && (!known.distinct || known.is_distinct(rows))
                && (!known.unique || known.is_unique(rows))
                && known.balance.is_none_or(|balance| balance.holds(rows))
        });
        parts_fit && self.graphs.iter().all(|graph| graph.admit(test))
    }
}

/// `at.column` is a field's index, which only in a line of fixed width is a column too.
fn field_of(layout: &InputLayout, tests: &[Subtest], at: Place) -> FieldConstraints {
    let shape = layout.parts[at.part].shape;
    let (mut numbers, mut words) = (Vec::new(), HashSet::new());
    for test in tests {
        let tokens = test[at.part].iter().flat_map(|row| row.iter().enumerate());
        for (_, token) in tokens.filter(|&(column, _)| shape.field(column) == at.column) {
            match token {
                Token::Number(number) => numbers.push((*number, test)),
                Token::Word(word) => drop(words.insert(word)),
            }
        }
    }
    let least = numbers.iter().map(|&(number, _)| number).min().unwrap_or(0);
    let recurs = numbers.iter().filter(|it| it.0 == least).count() > 1;
    let is_word = matches!(shape, LineShape::Word(_) | LineShape::CountedWord);
    let is_structural =
        is_word || layout.is_count(at) || (shape == LineShape::Counted && at.column == 0);
    let bounds = layout.places().filter(|&size| size < at);
    let labels = bounds.filter_map(|size| bound(&numbers, size));
    let tightest = labels.min_by_key(|&(room, _)| room).map(|(_, label)| label);
    FieldConstraints {
        lowest: match least {
            _ if is_word => i64::MIN,
            ..0 => i64::MIN,
            0 => 0,
            1..=HIGHEST_MINIMUM if recurs => least,
            _ => 1,
        },
        label: tightest.filter(|_| !is_structural && least >= 0),
        is_structural,
        has_free_words: words.len() > MOST_KEYWORDS
            && !words.iter().any(|word| word.contains(&b'.')),
    }
}

/// If `size` bounds all `numbers` and they grow with it: the room that they leave in all,
/// and how they name things.
fn bound(numbers: &[(i64, &Subtest)], size: Place) -> Option<(i128, Label)> {
    let with_size = |&(number, test): &(i64, &Subtest)| Some((number, size.value(test)? as i64));
    let pairs: Vec<_> = numbers.iter().map(with_size).collect::<Option<_>>()?;
    let first = i64::from(pairs.iter().all(|&(number, _)| number > 0));
    let highest = pairs.iter().map(|&(number, _)| number).max()?;
    let smallest = pairs.iter().map(|&(_, size)| size).min()?;
    let room = |number, size| i128::from(size) - 1 - i128::from(number) + i128::from(first);
    let rooms = pairs.iter().map(|&(number, size)| room(number, size));
    let grows = highest > HIGHEST_MINIMUM && highest - first >= smallest - 1;
    (grows && rooms.clone().all(|room| room >= 0)).then(|| (rooms.sum(), Label { size, first }))
}
