//! The ways in which a test writes a graph down, and reading the graph from it.

use super::graph::Graph;
use super::layout::{Count, InputLayout, LineShape, Place, Subtest};
use super::text::Token;

/// In a line wider than this, no columns are taken for the ends of an edge.
const WIDEST_LINE: usize = 6;

/// A part, a line and a column.
pub(super) type Cell = [usize; 3];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum GraphForm {
    /// A line for each edge, with its ends in this column and the next.
    EdgeLines(usize),
    /// One list of the edges' starts, and then one of their ends.
    EdgeArrays,
    /// One list with both ends of each edge in turn.
    EdgePairs,
    /// One list with the parent of each vertex, or of each but the first.
    Parents,
    /// A line for each vertex, or each but the first, with a parent or children in `width` columns.
    VertexLines { column: usize, width: usize },
    /// A line for each vertex, with a count and that many neighbours.
    AdjacencyLists,
    /// A row and a column for each vertex; 0 means no edge.
    Matrix,
}

/// What is written for a parent or a child that is not there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Absent {
    Never,
    Number(i64),
    /// A root names itself.
    Itself,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Notation {
    pub form: GraphForm,
    /// The part that holds the graph, or the first of the two.
    pub part: usize,
    /// What counts that part's edges or vertices.
    pub count: Count,
    /// The number of vertices, less `more`: a tree may be given by its number of edges.
    pub size: Place,
    pub more: usize,
    /// The name of the first vertex: 0 or 1.
    pub first: i64,
    pub absent: Absent,
}

impl Notation {
    /// Every way in which `part` could hold a graph, the more usual first.
    pub fn candidates(layout: &InputLayout, part: usize) -> Vec<Self> {
        let mut all = Vec::new();
        for (form, count) in forms(layout, part) {
            let mut add = |size, more, first, absent| {
                all.push(Self {
                    form,
                    part,
                    count,
                    size,
                    more,
                    first,
                    absent,
                });
            };
            for first in [1, 0] {
                if form.lists_edges() {
                    for size in layout.places().filter(|size| size.part < part) {
                        add(size, 0, first, Absent::Never);
                    }
                    if count.less == 0 {
                        add(count.place, 1, first, Absent::Never);
                    }
                    continue;
                }
                add(count.place, 0, first, Absent::Never);
                if count.less == 0
                    && matches!(form, GraphForm::Parents | GraphForm::VertexLines { .. })
                {
                    for number in (-1..first).rev() {
                        add(count.place, 0, first, Absent::Number(number));
                    }
                    add(count.place, 0, first, Absent::Itself);
                }
            }
        }
        all
    }

    pub fn is_in(&self, part: usize) -> bool {
        part == self.part || (self.form == GraphForm::EdgeArrays && part == self.part + 1)
    }

    /// `None` if something in it names no vertex.
    pub fn read(&self, test: &Subtest) -> Option<Graph> {
        let vertices = self.size.value(test)? + self.more;
        let vertex = |[part, line, column]: Cell| {
            let token = test[part].get(line)?.get(column)?;
            let vertex = token.count()?.checked_sub(self.first as usize)?;
            (vertex < vertices).then_some(vertex)
        };
        let mut edges = Vec::new();
        for [from, to] in self.edge_cells(test) {
            edges.push((vertex(from)?, vertex(to)?));
        }
        for (from, cell @ [part, line, column]) in self.neighbour_cells(test) {
            if Some(&test[part][line][column]) != self.absence(from).as_ref() {
                edges.push((from, vertex(cell)?));
            }
        }
        if self.form == GraphForm::Matrix {
            for (from, row) in test[self.part].iter().enumerate() {
                let entries: Vec<_> = match &row[..] {
                    [word] if vertices > 1 => word.bytes().chunks(1).map(Token::new).collect(),
                    _ => row.clone(),
                };
                for (to, entry) in entries.iter().enumerate() {
                    edges.extend((entry.count()? != 0).then_some((from, to)));
                }
            }
        }
        let fits = edges.iter().all(|&(from, to)| from.max(to) < vertices);
        fits.then_some(Graph { vertices, edges })
    }

    /// In a list of edges, where the two ends of each are.
    pub fn edge_cells(&self, test: &Subtest) -> Vec<[Cell; 2]> {
        let (part, rows) = (self.part, &test[self.part]);
        let ends = |edge| match self.form {
            GraphForm::EdgeLines(column) => [[part, edge, column], [part, edge, column + 1]],
            GraphForm::EdgeArrays => [[part, 0, edge], [part + 1, 0, edge]],
            _ => [[part, 0, 2 * edge], [part, 0, 2 * edge + 1]],
        };
        let edges = match self.form {
            GraphForm::EdgeLines(_) => rows.len(),
            GraphForm::EdgeArrays => rows[0].len(),
            GraphForm::EdgePairs => rows[0].len() / 2,
            _ => 0,
        };
        (0..edges).map(ends).collect()
    }

    /// In a list of vertices, each vertex with each place where it names another.
    pub fn neighbour_cells(&self, test: &Subtest) -> Vec<(usize, Cell)> {
        let mut cells = Vec::new();
        for (line, row) in test[self.part].iter().enumerate() {
            let columns = match self.form {
                GraphForm::Parents => 0..row.len(),
                GraphForm::VertexLines { column, width } => column..column + width,
                GraphForm::AdjacencyLists => 1..row.len(),
                _ => return cells,
            };
            for column in columns {
                let position = if self.form == GraphForm::Parents {
                    column
                } else {
                    line
                };
                cells.push((position + self.count.less, [self.part, line, column]));
            }
        }
        cells
    }

    pub fn name(&self, vertex: usize) -> Token {
        Token::Number(vertex as i64 + self.first)
    }

    /// What `vertex` writes where it has no parent or child.
    pub fn absence(&self, vertex: usize) -> Option<Token> {
        match self.absent {
            Absent::Never => None,
            Absent::Number(number) => Some(Token::Number(number)),
            Absent::Itself => Some(self.name(vertex)),
        }
    }
}

impl GraphForm {
    pub fn lists_edges(self) -> bool {
        matches!(
            self,
            Self::EdgeLines(_) | Self::EdgeArrays | Self::EdgePairs
        )
    }
}

/// The forms that the shape of `part` allows, each with what counts its edges or vertices.
fn forms(layout: &InputLayout, part: usize) -> Vec<(GraphForm, Count)> {
    let (own, mut forms) = (layout.parts[part], Vec::new());
    let count = match (own.lines, own.shape) {
        (Some(count), LineShape::Fixed(width @ ..=WIDEST_LINE)) => {
            forms.extend((1..width).map(|second| GraphForm::EdgeLines(second - 1)));
            for taken in 1..=width.min(2) {
                let form = |column| GraphForm::VertexLines {
                    column,
                    width: taken,
                };
                forms.extend((0..=width - taken).map(form));
            }
            count
        }
        (Some(count), LineShape::Counted) => {
            forms.push(GraphForm::AdjacencyLists);
            count
        }
        (Some(count), LineShape::List(within) | LineShape::Word(within)) if within == count => {
            forms.extend((count.less == 0).then_some(GraphForm::Matrix));
            count
        }
        (None, LineShape::List(count)) if count.times == 2 => {
            forms.push(GraphForm::EdgePairs);
            count
        }
        (None, LineShape::List(count)) => {
            let next = layout.parts.get(part + 1);
            let is_paired = next.is_some_and(|it| it.lines.is_none() && it.shape == own.shape);
            forms.extend(is_paired.then_some(GraphForm::EdgeArrays));
            forms.push(GraphForm::Parents);
            count
        }
        _ => return Vec::new(),
    };
    forms.into_iter().map(|form| (form, count)).collect()
}
