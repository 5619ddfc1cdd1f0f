//! Which vertices of a graph reach one another: union-find with path halving.

/// The connected components of the edges joined so far.
pub struct Components {
    parent: Vec<usize>,
}

impl Components {
    /// Vertices `0..=last`, so that numbering from 0 and from 1 both fit.
    pub fn new(last: u64) -> Self {
        Self {
            parent: (0..=last as usize).collect(),
        }
    }

    pub fn join(&mut self, a: u64, b: u64) {
        let (a, b) = (self.root(a), self.root(b));
        self.parent[a.max(b)] = a.min(b);
    }

    pub fn connected(&mut self, a: u64, b: u64) -> bool {
        self.root(a) == self.root(b)
    }

    fn root(&mut self, vertex: u64) -> usize {
        let mut vertex = vertex as usize;
        while self.parent[vertex] != vertex {
            self.parent[vertex] = self.parent[self.parent[vertex]];
            vertex = self.parent[vertex];
        }
        vertex
    }
}
