//! Walks over scratch space: copying out, reachability and the occurs check.

use crate::{Failure, Feature, Node, Place, Pool, Structure, StructureId, Unifier};

/// A number for each node that the current walk has met, and the walk's buffers.
#[derive(Debug, Default)]
pub(super) struct Marks {
    /// For each feature, whether freezing leaves it out. Empty if it leaves out none.
    restrictor: Vec<bool>,
    walk: u32,
    marks: Vec<(u32, u32)>,
    queue: Vec<Node>,
    stack: Vec<(Node, std::ops::Range<usize>)>,
    words: Vec<u32>,
    arcs: Vec<[u32; 2]>,
}

impl Marks {
    fn begin(&mut self, nodes: usize) {
        if self.walk == u32::MAX {
            (self.walk, self.marks) = Default::default();
        }
        self.walk += 1;
        self.queue.clear();
        if self.marks.len() < nodes {
            self.marks.resize(nodes, (0, 0));
        }
    }

    #[inline]
    fn get(&self, node: Node) -> Option<u32> {
        self.marks.get(node.0 as usize).filter(|mark| mark.0 == self.walk).map(|mark| mark.1)
    }

    #[inline]
    fn set(&mut self, node: Node, number: u32) {
        self.marks[node.0 as usize] = (self.walk, number);
    }
}

impl Unifier {
    /// Sets a restrictor (Shieber 1985): freezing leaves these features out wherever they stand.
    pub fn restrict(&mut self, features: &[Feature]) {
        let all = self.signature.vocabulary().features().filter(|_| !features.is_empty());
        self.marks.restrictor = all.map(|feature| features.contains(&feature)).collect();
    }

    pub fn freeze(&mut self, roots: &[Node]) -> Structure {
        Structure(self.write(roots).into())
    }

    /// Freezes without allocating if the pool has the result already.
    pub fn freeze_into(&mut self, roots: &[Node], pool: &mut Pool) -> StructureId {
        pool.intern_words(self.write(roots))
    }

    /// Marks what the roots reach, for [`place_of`](Self::place_of).
    pub fn reach(&mut self, roots: &[Node]) {
        self.write(roots);
    }

    /// Takes these features off every value that the roots reach.
    pub fn erase(&mut self, roots: &[Node], features: &[Feature]) {
        self.reach(roots);
        for index in 0..self.marks.queue.len() {
            self.strip(self.marks.queue[index], features);
        }
    }

    /// Where the node went in the last freezing, if the roots reached it. Unifying with the
    /// occurs check in between makes this meaningless.
    pub fn place_of(&mut self, node: Node) -> Option<Place> {
        let node = self.find(node);
        if node.is_atom() { Some(Place(node.0)) } else { self.marks.get(node).map(Place) }
    }

    #[inline]
    fn number(&mut self, node: Node) -> u32 {
        if node.is_atom() {
            return node.0;
        }
        let node = self.find(node);
        if node.is_atom() {
            return node.0;
        }
        self.marks.get(node).unwrap_or_else(|| {
            let number = self.marks.queue.len() as u32;
            self.marks.set(node, number);
            self.marks.queue.push(node);
            number
        })
    }

    fn write(&mut self, roots: &[Node]) -> &[u32] {
        self.marks.begin(self.node_count());
        let mut words = std::mem::take(&mut self.marks.words);
        let mut arcs = std::mem::take(&mut self.marks.arcs);
        words.clear();
        arcs.clear();
        words.extend([roots.len() as u32, 0]);
        for &root in roots {
            words.push(self.number(root));
        }
        let mut next = 0;
        while let Some(&node) = self.marks.queue.get(next) {
            next += 1;
            let cell = self.resolve(node).1;
            let first = arcs.len();
            arcs.extend(self.arcs[cell.arcs()].iter().map(|arc| [arc.0.0, arc.1.0]));
            if !self.marks.restrictor.is_empty() {
                let is_left_out = |arc: &mut [u32; 2]| self.marks.restrictor[arc[0] as usize];
                arcs.extract_if(first.., is_left_out).for_each(drop);
            }
            for [_, value] in arcs[first..].iter_mut().filter(|arc| !Node(arc[1]).is_atom()) {
                *value = self.number(Node(*value));
            }
            words.extend_from_slice(&[cell.ty.0, arcs.len() as u32]);
        }
        words[1] = next as u32;
        words.extend_from_slice(arcs.as_flattened());
        (self.marks.words, self.marks.arcs) = (words, arcs);
        &self.marks.words
    }

    /// The occurs check: fails if a value below the roots contains itself.
    pub fn check_acyclic(&mut self, roots: &[Node]) -> Result<(), Failure> {
        self.marks.begin(self.node_count());
        self.marks.stack.clear();
        for &root in roots {
            self.enter(root)?;
            while let Some((node, arcs)) = self.marks.stack.last_mut() {
                match self.arcs[arcs.clone()].iter().position(|arc| !arc.1.is_atom()) {
                    Some(atoms) => {
                        arcs.start += atoms + 1;
                        let value = self.arcs[arcs.start - 1].1;
                        self.enter(value)?;
                    }
                    None => {
                        let node = *node;
                        self.marks.set(node, CLOSED);
                        self.marks.stack.pop();
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, node: Node) -> Result<(), Failure> {
        let (node, cell) = self.resolve(node);
        if cell.arcs().is_empty() {
            return Ok(());
        }
        match self.marks.get(node) {
            Some(OPEN) => return Err(Failure::Cycle),
            Some(_) => {}
            None => {
                self.marks.set(node, OPEN);
                self.marks.stack.push((node, cell.arcs()));
            }
        }
        Ok(())
    }
}

const OPEN: u32 = 0;
const CLOSED: u32 = 1;
