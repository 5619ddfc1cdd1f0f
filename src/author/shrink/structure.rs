//! Finds the graphs in the samples, and the properties that all samples give them.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::graph::{Graph, PROPERTIES, Property};
use super::layout::{InputLayout, Place, Subtest};
use super::notation::{Absent, Notation};

/// The properties that numbers which are no graph seldom have in every sample.
const TELLING: [Property; 5] = [
    Property::NoLoops,
    Property::NoRepeatedEdges,
    Property::Connected,
    Property::Forest,
    Property::Acyclic,
];

#[derive(Debug, Clone)]
pub(super) struct GraphConstraints {
    pub notation: Notation,
    properties: Vec<Property>,
    /// The numbers that name a root, each with the property that it would have as the first vertex.
    roots: Vec<(Place, Property)>,
}

impl GraphConstraints {
    /// At most one for each part: the reading with the most telling properties, and then the
    /// one that leaves the fewest vertices unused.
    pub fn find(layout: &InputLayout, tests: &[Subtest]) -> Vec<Self> {
        let mut found: Vec<Self> = Vec::new();
        for part in 0..layout.parts.len() {
            if found.iter().any(|graph| graph.notation.is_in(part)) {
                continue;
            }
            let candidates = Notation::candidates(layout, part).into_iter();
            let readings = candidates.filter_map(|notation| Self::of(notation, tests));
            found.extend(readings.min_by_key(|graph| {
                let Notation { size, more, .. } = graph.notation;
                let sizes = tests.iter().filter_map(|test| size.value(test));
                let vertices: u128 = sizes.map(|size| size as u128).sum();
                (Reverse(graph.strength()), more, vertices)
            }));
        }
        found
            .iter_mut()
            .for_each(|graph| graph.find_roots(layout, tests));
        found
    }

    /// `None` unless `notation` gives a graph in every test, with something to keep.
    fn of(notation: Notation, tests: &[Subtest]) -> Option<Self> {
        let properties = PROPERTIES.to_vec();
        let (mut known, mut is_seen) = (
            Self {
                notation,
                properties,
                roots: Vec::new(),
            },
            false,
        );
        for test in tests {
            let graph = notation.read(test)?;
            is_seen = is_seen || uses_most_vertices(&graph);
            let graph = graph.compact();
            known.properties.retain(|&property| graph.has(property));
            if !known.is_plausible() {
                return None;
            }
        }
        is_seen.then_some(known)
    }

    fn find_roots(&mut self, layout: &InputLayout, tests: &[Subtest]) {
        for place in layout.places().filter(|&it| !layout.is_count(it)) {
            for property in [Property::FirstReachesAll, Property::AllReachFirst] {
                let root = (place, property);
                if tests.iter().all(|test| self.has_root(test, root)) {
                    self.roots.push(root);
                }
            }
        }
    }

    fn has_root(&self, test: &Subtest, (place, property): (Place, Property)) -> bool {
        let root = place
            .value(test)
            .and_then(|it| it.checked_sub(self.notation.first as usize));
        let graph = self.notation.read(test).zip(root);
        let graph = graph.and_then(|(graph, root)| graph.starting_with(root));
        graph.is_some_and(|graph| graph.compact().has(property))
    }

    /// Some notations have some properties whatever the numbers are.
    fn is_plausible(&self) -> bool {
        let any = |properties: &[Property]| properties.iter().any(|&it| self.has(it));
        match self.notation {
            Notation {
                absent: Absent::Itself,
                ..
            } => self.has(Property::Acyclic),
            Notation { more: 1, .. } => self.has(Property::Connected),
            Notation { form, .. } if form.lists_edges() => {
                any(&TELLING) || self.has(Property::NoRepeatedArcs)
            }
            _ => any(&[Property::NoLoops, Property::Connected, Property::Symmetric]),
        }
    }

    pub fn has(&self, property: Property) -> bool {
        self.properties.contains(&property)
    }

    /// The higher it is, the likelier the samples were read in the right way.
    pub fn strength(&self) -> usize {
        TELLING.iter().filter(|&&it| self.has(it)).count()
    }

    pub fn admit(&self, test: &Subtest) -> bool {
        let graph = self.notation.read(test).map(Graph::compact);
        graph.is_some_and(|graph| self.properties.iter().all(|&it| graph.has(it)))
            && self.roots.iter().all(|&root| self.has_root(test, root))
    }
}

/// Pairs of numbers that lie far below some large bound are no graph.
fn uses_most_vertices(graph: &Graph) -> bool {
    let ends = graph.edges.iter().flat_map(|&(from, to)| [from, to]);
    let used = ends.collect::<HashSet<_>>().len();
    used >= 3 && 2 * used >= graph.vertices
}
