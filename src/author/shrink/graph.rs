//! A graph, and the properties that a problem may promise of it.

use std::collections::HashSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Property {
    NoLoops,
    /// No edge is there twice in the same direction.
    NoRepeatedArcs,
    /// No edge is there twice in any direction.
    NoRepeatedEdges,
    /// Each edge is there in both directions.
    Symmetric,
    /// Directions aside.
    Connected,
    /// There is no cycle, directions aside.
    Forest,
    /// There is no directed cycle.
    Acyclic,
    FirstReachesAll,
    AllReachFirst,
    /// No edge leads to a lower vertex.
    Rising,
    Falling,
    MostIncoming(usize),
    MostOutgoing(usize),
    MostNeighbours(usize),
}

/// A tree is connected and a forest; the degrees tell a rooted tree, a binary tree and a path.
pub(super) const PROPERTIES: [Property; 17] = [
    Property::NoLoops,
    Property::NoRepeatedArcs,
    Property::NoRepeatedEdges,
    Property::Symmetric,
    Property::Connected,
    Property::Forest,
    Property::Acyclic,
    Property::FirstReachesAll,
    Property::AllReachFirst,
    Property::Rising,
    Property::Falling,
    Property::MostIncoming(1),
    Property::MostIncoming(2),
    Property::MostOutgoing(1),
    Property::MostOutgoing(2),
    Property::MostNeighbours(2),
    Property::MostNeighbours(3),
];

/// Vertices are counted from 0.
#[derive(Debug, Clone)]
pub(super) struct Graph {
    pub vertices: usize,
    pub edges: Vec<(usize, usize)>,
}

impl Graph {
    /// Most of its vertices have no edge, so a table of them may be far larger than the input.
    pub fn is_sparse(&self) -> bool {
        self.vertices > 4 * self.edges.len() + 64
    }

    /// A graph with the same properties that is not sparse.
    pub fn compact(self) -> Self {
        if !self.is_sparse() {
            return self;
        }
        let ends = self.edges.iter().flat_map(|&(from, to)| [from, to]);
        let mut used: Vec<_> = ends.chain([0]).collect();
        used.sort_unstable();
        used.dedup();
        let rank = |vertex| used.partition_point(|&other| other < vertex);
        Self {
            // The last stands for all that have no edge.
            vertices: used.len() + 1,
            edges: self
                .edges
                .iter()
                .map(|it| (rank(it.0), rank(it.1)))
                .collect(),
        }
    }

    /// The same graph, where `vertex` and the first have swapped their names.
    pub fn starting_with(mut self, vertex: usize) -> Option<Self> {
        for end in self.edges.iter_mut().flat_map(|(from, to)| [from, to]) {
            if *end == 0 || *end == vertex {
                *end = vertex - *end;
            }
        }
        (vertex < self.vertices).then_some(self)
    }

    pub fn has(&self, property: Property) -> bool {
        let forward = || self.edges.iter().copied();
        let backward = || forward().map(|(from, to)| (to, from));
        let within = |lists: Vec<Vec<usize>>, most| lists.iter().all(|it| it.len() <= most);
        let mut seen = HashSet::new();
        match property {
            Property::NoLoops => forward().all(|(from, to)| from != to),
            Property::NoRepeatedArcs => forward().all(|edge| seen.insert(edge)),
            Property::NoRepeatedEdges => forward().all(|(a, b)| seen.insert((a.min(b), a.max(b)))),
            Property::Symmetric => {
                seen.extend(forward());
                backward().all(|edge| seen.contains(&edge))
            }
            Property::Connected => self.components() <= 1,
            Property::Forest => {
                let edges = match self.has(Property::Symmetric) {
                    true => forward().filter(|(from, to)| from <= to).count(),
                    false => self.edges.len(),
                };
                edges + self.components() == self.vertices
            }
            Property::Acyclic => self.is_acyclic(),
            Property::FirstReachesAll => first_reaches_all(&self.lists(&mut forward())),
            Property::AllReachFirst => first_reaches_all(&self.lists(&mut backward())),
            Property::Rising => forward().all(|(from, to)| from <= to),
            Property::Falling => forward().all(|(from, to)| from >= to),
            Property::MostIncoming(most) => within(self.lists(&mut backward()), most),
            Property::MostOutgoing(most) => within(self.lists(&mut forward()), most),
            Property::MostNeighbours(most) => within(self.neighbours(), most),
        }
    }

    /// Each vertex with its parent in a spanning forest, directions aside. A parent comes before
    /// its children, and the vertices of a subtree come together.
    pub fn spanning_forest(&self) -> Vec<(usize, Option<usize>)> {
        let neighbours = self.neighbours();
        let (mut order, mut seen) = (Vec::new(), vec![false; self.vertices]);
        for root in 0..self.vertices {
            search(&neighbours, root, &mut seen, &mut order);
        }
        order
    }

    fn components(&self) -> usize {
        let forest = self.spanning_forest();
        forest.iter().filter(|(_, parent)| parent.is_none()).count()
    }

    fn neighbours(&self) -> Vec<Vec<usize>> {
        self.lists(&mut self.edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]))
    }

    /// For each vertex, where `edges` lead from it.
    fn lists(&self, edges: &mut dyn Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.vertices];
        for (from, to) in edges {
            lists[from].push(to);
        }
        lists
    }

    /// Removes vertices that no edge leads to, until none or only cycles are left.
    fn is_acyclic(&self) -> bool {
        let lists = self.lists(&mut self.edges.iter().copied());
        let mut incoming = vec![0_usize; self.vertices];
        self.edges.iter().for_each(|&(_, to)| incoming[to] += 1);
        let mut free: Vec<_> = (0..self.vertices).filter(|&it| incoming[it] == 0).collect();
        while let Some(vertex) = free.pop() {
            for &next in &lists[vertex] {
                incoming[next] -= 1;
                free.extend((incoming[next] == 0).then_some(next));
            }
        }
        incoming.iter().all(|&count| count == 0)
    }
}

fn first_reaches_all(lists: &[Vec<usize>]) -> bool {
    let mut order = Vec::new();
    if !lists.is_empty() {
        search(lists, 0, &mut vec![false; lists.len()], &mut order);
    }
    order.len() == lists.len()
}

/// Adds to `order` the vertices not yet `seen` that `root` reaches, each with its parent.
fn search(
    lists: &[Vec<usize>],
    root: usize,
    seen: &mut [bool],
    order: &mut Vec<(usize, Option<usize>)>,
) {
    let mut pending = vec![(root, None)];
    while let Some((vertex, parent)) = pending.pop() {
        if !std::mem::replace(&mut seen[vertex], true) {
            order.push((vertex, parent));
            pending.extend(lists[vertex].iter().map(|&next| (next, Some(vertex))));
        }
    }
}
