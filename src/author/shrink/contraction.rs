//! The pass that removes vertices from a graph by merging each into a neighbour, which keeps a
//! tree a tree and a connected graph connected, however its vertices are numbered.

use std::collections::HashSet;

use super::graph::{Graph, Property};
use super::layout::Subtest;
use super::notation::{GraphForm, Notation};
use super::parsed::ParsedInput;
use super::search::Candidates;
use super::structure::GraphConstraints;
use super::subset::{count_kept, keep_entries, keep_things, ranks, rename_all};
use super::text::{Token, chunks};

/// Removes half of the vertices, then a quarter and so on, taking those of a subtree together.
pub(super) fn remove_vertices(input: &ParsedInput, queue: &mut Candidates) {
    for (index, test) in input.tests.iter().enumerate() {
        for known in &input.constraints.graphs {
            let graph = known.notation.read(test).filter(|it| !it.is_sparse());
            let Some(graph) = graph else { continue };
            let order = graph.spanning_forest();
            for range in chunks(order.len()).skip(1) {
                input.offer(queue, index, |test| {
                    let mut kept = vec![true; order.len()];
                    order[range]
                        .iter()
                        .for_each(|&(vertex, _)| kept[vertex] = false);
                    keep_vertices(input, test, known.notation, &graph, &kept)
                });
            }
        }
    }
}

/// Every graph on these vertices loses the same ones. Other labels follow those of `graph`.
fn keep_vertices(
    input: &ParsedInput,
    test: &mut Subtest,
    Notation { size, more, .. }: Notation,
    graph: &Graph,
    kept: &[bool],
) -> Option<()> {
    let before = test.clone();
    let names = merged_names(graph, kept).into_iter();
    let names: Vec<_> = names.map(Option::unwrap_or_default).collect();
    rename_all(input, test, size, &names);
    let mut edge_lists = Vec::new();
    for known in &input.constraints.graphs {
        let notation = known.notation;
        if (notation.size, notation.more) != (size, more) {
            continue;
        }
        let graph = notation.read(&before)?;
        match notation.form {
            GraphForm::Matrix => {}
            GraphForm::AdjacencyLists => rewrite_lists(notation, &graph, test, kept),
            GraphForm::Parents | GraphForm::VertexLines { .. } => {
                rewrite_parents(notation, &graph, &before, test, kept)?
            }
            _ => edge_lists.push((notation, rewrite_edges(known, &graph, test, kept))),
        }
    }
    for (part, form) in input.layout.parts.iter().enumerate() {
        // What is counted like the edges, such as a list of their weights, goes with them.
        let is_like_edges = |list: &Notation| {
            let counts_vertices = list.count.place == size && list.count.less + more == 0;
            !counts_vertices && form.counts().any(|it| it.is_in_step_with(list.count))
        };
        let mut graphs = input.constraints.graphs.iter();
        let has_graph =
            graphs.any(|known| known.notation.is_in(part) && known.notation.size == size);
        let edges = edge_lists.iter().find(|(list, _)| match has_graph {
            true => list.is_in(part),
            false => is_like_edges(list),
        });
        match edges {
            Some((list, edges)) => keep_entries(form, &mut test[part], list.count, edges),
            None => keep_things(form, &mut test[part], size, kept),
        }
    }
    for (list, edges) in &edge_lists {
        (list.count.place).set(test, count_kept(edges) + list.count.less);
    }
    size.set(test, count_kept(kept).checked_sub(more)?);
    Some(())
}

/// Each vertex's new name, or that of the vertex which it is merged into; `None` if nothing is
/// kept of its component.
fn merged_names(graph: &Graph, kept: &[bool]) -> Vec<Option<usize>> {
    let (ranks, forest) = (ranks(kept), graph.spanning_forest());
    let mut names = vec![None; kept.len()];
    for tree in forest.chunk_by(|_, (_, parent)| parent.is_some()) {
        let first_kept = tree.iter().find(|&&(vertex, _)| kept[vertex]);
        for &(vertex, parent) in tree {
            names[vertex] = match parent {
                _ if kept[vertex] => Some(ranks[vertex]),
                Some(parent) => names[parent],
                None => first_kept.map(|&(first, _)| ranks[first]),
            };
        }
    }
    names
}

/// Renames the ends of each edge, and returns which edges are still wanted.
fn rewrite_edges(
    known: &GraphConstraints,
    graph: &Graph,
    test: &mut Subtest,
    kept: &[bool],
) -> Vec<bool> {
    let (names, mut seen) = (merged_names(graph, kept), HashSet::new());
    let cells = known.notation.edge_cells(test);
    let rewrite = |(&(from, to), cells): (&(usize, usize), [[usize; 3]; 2])| {
        let (Some(a), Some(b)) = (names[from], names[to]) else {
            return false;
        };
        let sorted = [a.min(b), a.max(b)];
        let ends = match (known.has(Property::Rising), known.has(Property::Falling)) {
            (true, _) => sorted,
            (_, true) => [sorted[1], sorted[0]],
            _ => [a, b],
        };
        for (end, [part, line, column]) in ends.into_iter().zip(cells) {
            test[part][line][column] = known.notation.name(end);
        }
        let is_repeat = match known.has(Property::NoRepeatedEdges) {
            true => !seen.insert(sorted),
            false => known.has(Property::NoRepeatedArcs) && !seen.insert(ends),
        };
        (a != b || from == to) && !is_repeat
    };
    graph.edges.iter().zip(cells).map(rewrite).collect()
}

/// A vertex that names a removed one names what that one named: a child gets its grandparent.
fn rewrite_parents(
    notation: Notation,
    graph: &Graph,
    before: &Subtest,
    test: &mut Subtest,
    kept: &[bool],
) -> Option<()> {
    let (ranks, mut next) = (ranks(kept), vec![None; kept.len()]);
    for &(from, to) in graph.edges.iter().rev() {
        next[from] = Some(to);
    }
    for (vertex, [part, line, column]) in notation.neighbour_cells(before) {
        // The first vertex may have no entry.
        if !kept[vertex] || ranks[vertex] < notation.count.less {
            continue;
        }
        let old = &before[part][line][column];
        let named = old
            .count()
            .filter(|_| Some(old) != notation.absence(vertex).as_ref());
        let named = named.map(|name| name - notation.first as usize);
        test[part][line][column] = match named.and_then(|it| next_kept(it, &mut next, kept)) {
            Some(target) => notation.name(ranks[target]),
            None => notation.absence(ranks[vertex])?,
        };
    }
    Some(())
}

/// Follows `next` from `start` to a vertex that is kept, and shortens that way for later calls.
fn next_kept(start: usize, next: &mut [Option<usize>], kept: &[bool]) -> Option<usize> {
    let (mut passed, mut end) = (Vec::new(), Some(start));
    while let Some(vertex) = end.filter(|&it| !kept[it]) {
        passed.push(vertex);
        // Taking it ends the walk around a cycle.
        end = next[vertex].take();
    }
    passed.into_iter().for_each(|vertex| next[vertex] = end);
    end
}

/// Each list loses the vertices that are removed.
fn rewrite_lists(notation: Notation, graph: &Graph, test: &mut Subtest, kept: &[bool]) {
    let (ranks, rows) = (ranks(kept), &mut test[notation.part]);
    rows.iter_mut().for_each(|row| row.truncate(1));
    for &(from, to) in graph.edges.iter().filter(|&&(_, to)| kept[to]) {
        rows[from - notation.count.less].push(notation.name(ranks[to]));
    }
    for row in rows {
        row[0] = Token::Number(row.len() as i64 - 1);
    }
}
