//! With no validator, every input that the shrinker offers keeps the samples' structure.

use super::{InputRng, rows, shrunk_from};

type Edges = Vec<(usize, usize)>;
/// The number of vertices, and the edges, with vertices counted from 0.
type Graph = (usize, Edges);

/// Shrinks a failing input for each of some seeds, and returns the results. `fails` is asked
/// about every candidate, and panics if it is not valid.
fn results(
    generate: &dyn Fn(&mut InputRng, usize) -> String,
    fails: &dyn Fn(&str) -> bool,
) -> Vec<String> {
    let result = |seed| shrunk_from(seed, 40, generate, None, fails);
    (1..=3).map(result).collect()
}

/// `read` gives the graphs of an input, and `fails` panics on one that is not valid.
fn shrinks_to(
    vertices: usize,
    generate: &dyn Fn(&mut InputRng, usize) -> String,
    read: &dyn Fn(&str) -> Vec<Graph>,
    fails: &dyn Fn(&Graph) -> bool,
) {
    let any_fails = |text: &str| read(text).iter().filter(|it| fails(it)).count() > 0;
    for text in results(generate, &any_fails) {
        let total: usize = read(&text).iter().map(|graph| graph.0).sum();
        assert!(total <= vertices, "{text}");
    }
}

fn shuffled<T>(rng: &mut InputRng, mut items: Vec<T>) -> Vec<T> {
    for last in 1..items.len() {
        items.swap(last, rng.range(0, last));
    }
    items
}

/// Edges from parent to child, in any order and with any root.
fn rooted_tree(rng: &mut InputRng, n: usize) -> Edges {
    let names = shuffled(rng, (0..n).collect());
    let edges = (1..n)
        .map(|child| (names[rng.range(0, child - 1)], names[child]))
        .collect();
    shuffled(rng, edges)
}

fn tree(rng: &mut InputRng, n: usize) -> Edges {
    let edges = rooted_tree(rng, n).into_iter();
    edges
        .map(|(a, b)| [(a, b), (b, a)][rng.range(0, 1)])
        .collect()
}

fn lines(edges: &Edges, first: usize) -> String {
    edges
        .iter()
        .map(|(a, b)| format!("{} {}\n", a + first, b + first))
        .collect()
}

fn words(numbers: impl Iterator<Item = usize>) -> String {
    numbers
        .map(|it| it.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

fn edges(rows: &[Vec<usize>], first: usize) -> Edges {
    rows.iter()
        .map(|row| (row[0] - first, row[1] - first))
        .collect()
}

fn components((n, edges): &Graph) -> usize {
    let mut groups: Vec<_> = (0..*n).collect();
    for &(a, b) in edges {
        let (old, new) = (groups[a], groups[b]);
        groups
            .iter_mut()
            .filter(|it| **it == old)
            .for_each(|it| *it = new);
    }
    (0..*n).filter(|&it| groups[it] == it).count()
}

fn has_fork((n, edges): &Graph) -> bool {
    (0..*n).any(|v| edges.iter().filter(|it| it.0 == v || it.1 == v).count() >= 3)
}

fn tree_with_fork(graph: &Graph) -> bool {
    assert!(
        graph.1.len() + 1 == graph.0 && components(graph) == 1,
        "{graph:?}"
    );
    has_fork(graph)
}

fn rooted_with_fork(graph: &Graph) -> bool {
    let parents = |v| graph.1.iter().filter(|it| it.1 == v).count();
    assert!((0..graph.0).all(|v| parents(v) <= 1), "{graph:?}");
    tree_with_fork(graph)
}

fn one_graph(first: usize) -> impl Fn(&str) -> Vec<Graph> {
    move |text| {
        let rows = rows(text);
        assert!(
            rows[0].get(1).is_none_or(|&m| m == rows.len() - 1),
            "{text}"
        );
        vec![(rows[0][0], edges(&rows[1..], first))]
    }
}

#[test]
fn a_list_of_edges_stays_a_tree() {
    for first in [0, 1] {
        let read = one_graph(first);
        let any = |rng: &mut InputRng, n| format!("{n}\n{}", lines(&tree(rng, n), first));
        shrinks_to(4, &any, &read, &tree_with_fork);
        let counted =
            |rng: &mut InputRng, n| format!("{n} {}\n{}", n - 1, lines(&tree(rng, n), first));
        shrinks_to(4, &counted, &read, &tree_with_fork);
        let rooted = |rng: &mut InputRng, n| format!("{n}\n{}", lines(&rooted_tree(rng, n), first));
        shrinks_to(4, &rooted, &read, &rooted_with_fork);
        for heaviest in [3, 1_000_000] {
            let weighted = |rng: &mut InputRng, n| {
                let edges = lines(&tree(rng, n), first);
                let edges = edges
                    .lines()
                    .map(|it| format!("{it} {}\n", rng.range(1, heaviest)));
                format!("{n}\n{}", edges.collect::<String>())
            };
            shrinks_to(4, &weighted, &read, &tree_with_fork);
        }
    }
}

#[test]
fn a_tree_is_found_among_other_lines() {
    let generate = |rng: &mut InputRng, n| {
        let (edges, q) = (lines(&tree(rng, n), 1), rng.range(1, n));
        let queries: String = (0..q).map(|_| rng.list(2, n) + "\n").collect();
        format!("{n} {q}\n{}\n{edges}{queries}", rng.list(n, 99))
    };
    let read = |text: &str| {
        let rows = rows(text);
        let (n, q) = (rows[0][0], rows[0][1]);
        assert_eq!((rows[1].len(), rows.len()), (n, n + 1 + q));
        assert!(rows[2..].concat().iter().all(|it| (1..=n).contains(it)));
        vec![(n, edges(&rows[2..=n], 1))]
    };
    shrinks_to(4, &generate, &read, &tree_with_fork);

    let one_query =
        |rng: &mut InputRng, n| format!("{n}\n{}{}\n", lines(&tree(rng, n), 1), rng.list(2, n));
    let read = |text: &str| {
        vec![(
            rows(text)[0][0],
            edges(&rows(text)[1..text.lines().count() - 1], 1),
        )]
    };
    shrinks_to(4, &one_query, &read, &tree_with_fork);
}

#[test]
fn a_tree_in_other_notations_stays_a_tree() {
    let by_edges = |rng: &mut InputRng, m| format!("{m}\n{}", lines(&tree(rng, m + 1), 1));
    let read = |text: &str| vec![(rows(text)[0][0] + 1, edges(&rows(text)[1..], 1))];
    shrinks_to(4, &by_edges, &read, &tree_with_fork);

    let arrays = |rng: &mut InputRng, n| {
        let edges = tree(rng, n);
        format!(
            "{n}\n{}\n{}\n",
            words(edges.iter().map(|it| it.0)),
            words(edges.iter().map(|it| it.1))
        )
    };
    let read = |text: &str| {
        let [n, starts, ends] = rows(text).try_into().unwrap();
        vec![(n[0], starts.into_iter().zip(ends).collect())]
    };
    shrinks_to(4, &arrays, &read, &tree_with_fork);

    let flat =
        |rng: &mut InputRng, n| format!("{n}\n{}\n", lines(&tree(rng, n), 0).replace('\n', " "));
    let read = |text: &str| {
        vec![(
            rows(text)[0][0],
            rows(text)[1].chunks(2).map(|it| (it[0], it[1])).collect(),
        )]
    };
    shrinks_to(4, &flat, &read, &tree_with_fork);

    let neighbours = |edges: &Edges, v| -> Vec<_> {
        let both = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        both.filter(|it| it.0 == v).map(|it| it.1).collect()
    };
    let undirected = |n, arcs: Edges| {
        assert!(arcs.iter().all(|&(a, b)| arcs.contains(&(b, a))));
        vec![(n, arcs.into_iter().filter(|(a, b)| a <= b).collect())]
    };
    let lists = |rng: &mut InputRng, n| {
        let edges = tree(rng, n);
        let line = |it: Vec<_>| format!("{} {}\n", it.len(), words(it.into_iter()));
        format!(
            "{n}\n{}",
            (0..n)
                .map(|v| line(neighbours(&edges, v)))
                .collect::<String>()
        )
    };
    let read = |text: &str| {
        let rows = rows(text);
        let arcs = (0..)
            .zip(&rows[1..])
            .flat_map(|(v, row)| row[1..].iter().map(move |&to| (v, to)));
        undirected(rows[0][0], arcs.collect())
    };
    shrinks_to(4, &lists, &read, &tree_with_fork);
    let matrix = |rng: &mut InputRng, n| {
        let edges = tree(rng, n);
        let line = |it: Vec<_>| words((0..n).map(|to| usize::from(it.contains(&to)))) + "\n";
        format!(
            "{n}\n{}",
            (0..n)
                .map(|v| line(neighbours(&edges, v)))
                .collect::<String>()
        )
    };
    let read = |text: &str| {
        let (rows, n) = (rows(text), rows(text)[0][0]);
        let all = (0..n * n).map(|it| (it / n, it % n));
        undirected(n, all.filter(|&(a, b)| rows[a + 1][b] != 0).collect())
    };
    shrinks_to(4, &matrix, &read, &tree_with_fork);
}

#[test]
fn a_tree_keeps_its_root_and_needs_no_count() {
    let rooted = |rng: &mut InputRng, n| {
        let edges = rooted_tree(rng, n);
        let root = (0..n).find(|&v| edges.iter().all(|it| it.1 != v)).unwrap();
        format!("{n} {}\n{}", root + 1, lines(&edges, 1))
    };
    let read = |text: &str| {
        let rows = rows(text);
        assert!(rows[1..].iter().all(|edge| edge[1] != rows[0][1]), "{text}");
        vec![(rows[0][0], edges(&rows[1..], 1))]
    };
    shrinks_to(4, &rooted, &read, &rooted_with_fork);

    let headless = |rng: &mut InputRng, n| lines(&tree(rng, n + 1), 1);
    let read = |text: &str| vec![(text.lines().count() + 1, edges(&rows(text), 1))];
    shrinks_to(4, &headless, &read, &tree_with_fork);
}

#[test]
fn a_tree_is_found_where_the_samples_hardly_differ() {
    for (smallest, largest) in [(4, 5), (9, 9)] {
        let generate = |rng: &mut InputRng, _| {
            let n = rng.range(smallest, largest);
            let queries: String = (0..3).map(|_| rng.list(2, n) + "\n").collect();
            format!("{n} 3\n{}{queries}", lines(&tree(rng, n), 1))
        };
        let read = |text: &str| {
            let (rows, n) = (rows(text), rows(text)[0][0]);
            assert_eq!(rows.len(), n + rows[0][1]);
            vec![(n, edges(&rows[1..n], 1))]
        };
        shrinks_to(4, &generate, &read, &tree_with_fork);
    }
}

#[test]
fn each_of_several_tests_stays_a_tree() {
    // Some generators print a blank line where there are no edges.
    for (is_counted, end, no_edges) in [
        (true, "", ""),
        (true, "", "\n"),
        (false, "0\n", ""),
        (false, "", ""),
    ] {
        let generate = |rng: &mut InputRng, size| {
            let tests = rng.range(1, 4);
            let test = |_| match rng.range(1, size) {
                1 => format!("1\n{no_edges}"),
                n => format!("{n}\n{}", lines(&tree(rng, n), 1)),
            };
            let head = if is_counted {
                format!("{tests}\n")
            } else {
                String::new()
            };
            head + &(0..tests).map(test).collect::<String>() + end
        };
        let read = |text: &str| {
            let mut rows = rows(text.strip_suffix(end).unwrap());
            rows.retain(|row| !row.is_empty());
            let (mut rest, mut graphs) = (&rows[usize::from(is_counted)..], Vec::new());
            while let Some(n) = rest.first().map(|row| row[0]) {
                graphs.push((n, edges(&rest.split_off(..n).unwrap()[1..], 1)));
            }
            assert!(!is_counted || rows[0] == [graphs.len()]);
            graphs
        };
        shrinks_to(4, &generate, &read, &tree_with_fork);
    }
}

#[test]
fn a_list_of_parents_stays_a_tree() {
    for (first, separator) in [(0, " "), (1, " "), (1, "\n")] {
        for root in [None, Some("-1"), Some("0"), Some("itself")] {
            if (first, root) == (0, Some("0")) {
                continue;
            }
            let mark = |v: usize| {
                root.unwrap_or_default()
                    .replace("itself", &(v + first).to_string())
            };
            let generate = |rng: &mut InputRng, n| {
                let mut parents: Vec<_> = (0..n).map(mark).collect();
                let edges = match root {
                    None => (1..n)
                        .map(|child| (rng.range(0, child - 1), child))
                        .collect(),
                    Some(_) => rooted_tree(rng, n),
                };
                edges
                    .iter()
                    .for_each(|&(parent, child)| parents[child] = (parent + first).to_string());
                format!(
                    "{n}\n{}\n",
                    parents[usize::from(root.is_none())..].join(separator)
                )
            };
            let read = |text: &str| {
                let mut words = text.split_whitespace();
                let n = words.next().unwrap().parse().unwrap();
                let named = words
                    .zip(usize::from(root.is_none())..)
                    .filter(|&(word, v)| word != mark(v));
                let edges: Edges = named
                    .map(|(word, v)| (word.parse::<usize>().unwrap() - first, v))
                    .collect();
                assert!(root.is_some() || edges.iter().all(|(parent, child)| parent < child));
                vec![(n, edges)]
            };
            shrinks_to(4, &generate, &read, &rooted_with_fork);
        }
    }
}

fn graph_text(n: usize, edges: &Edges) -> String {
    format!("{n} {}\n{}", edges.len(), lines(edges, 1))
}

#[test]
fn a_connected_simple_graph_stays_so() {
    let generate = |rng: &mut InputRng, n| {
        let mut edges = tree(rng, n);
        for _ in 0..n {
            let (a, b) = (rng.range(0, n - 1), rng.range(0, n - 1));
            if a != b && !edges.contains(&(a, b)) && !edges.contains(&(b, a)) {
                edges.push((a, b));
            }
        }
        graph_text(n, &shuffled(rng, edges))
    };
    shrinks_to(4, &generate, &one_graph(1), &|graph| {
        let count = |a, b| graph.1.iter().filter(|&&it| it == (a, b)).count();
        assert!(graph.1.iter().all(|&(a, b)| count(a, b) + count(b, a) == 1));
        assert_eq!(components(graph), 1);
        graph.1.len() >= graph.0 && has_fork(graph)
    });
}

#[test]
fn a_forest_and_a_dag_get_no_cycle() {
    let forest =
        |rng: &mut InputRng, n| graph_text(n, &tree(rng, n).split_off(rng.range(0, n / 3)));
    shrinks_to(5, &forest, &one_graph(1), &|graph| {
        assert_eq!(graph.1.len() + components(graph), graph.0);
        components(graph) > 1 && has_fork(graph)
    });
    let dag = |rng: &mut InputRng, size: usize| {
        let names = shuffled(rng, (0..=size).collect());
        let edge = |_| {
            let to = rng.range(1, size);
            (names[rng.range(0, to - 1)], names[to])
        };
        graph_text(size + 1, &(0..size + size / 2).map(edge).collect())
    };
    shrinks_to(4, &dag, &one_graph(1), &|(n, edges)| {
        let mut depths = vec![0; *n];
        for &(from, to) in edges.iter().cycle().take(n * edges.len()) {
            depths[to] = depths[to].max(depths[from] + 1);
        }
        assert!(depths.iter().all(|depth| depth < n), "{edges:?}");
        depths.contains(&3)
    });
}

#[test]
fn brackets_stay_balanced() {
    let sequence = |rng: &mut InputRng, pairs| {
        let mut text = String::new();
        for _ in 0..pairs {
            text.insert_str(rng.range(0, text.len()), ["()", "[]"][rng.range(0, 1)]);
        }
        text
    };
    let only_brackets = |text: &str| text.replace(|c| !"()[]".contains(c), "");
    let fails = |text: &str| {
        let mut left = only_brackets(text);
        (0..left.len()).for_each(|_| left = left.replace("()", "").replace("[]", ""));
        assert_eq!(left, "", "{text}");
        only_brackets(text).contains("([]")
    };
    let spread = |text: String, gap| text.chars().map(String::from).collect::<Vec<_>>().join(gap);
    for (per_pair, gap, smallest) in [
        (2, "", "4\n([])\n"),
        (1, "", "2\n([])\n"),
        (2, " ", "4\n( [ ] )\n"),
        (2, "\n", "4\n(\n[\n]\n)\n"),
    ] {
        let generate = |rng: &mut InputRng, n| {
            format!("{}\n{}\n", n * per_pair, spread(sequence(rng, n), gap))
        };
        assert_eq!(results(&generate, &fails), [smallest; 3]);
    }
    let counted = |rng: &mut InputRng, n| format!("{} {}\n", 2 * n, sequence(rng, n));
    assert_eq!(results(&counted, &fails), ["4 ([])\n"; 3]);
    let bare = |rng: &mut InputRng, n| sequence(rng, n) + "\n";
    assert_eq!(results(&bare, &fails), ["([])\n"; 3]);
    let no_layout = |rng: &mut InputRng, n| (0..rng.range(1, 5)).map(|_| bare(rng, n)).collect();
    assert_eq!(results(&no_layout, &fails), ["([])\n"; 3]);
}
