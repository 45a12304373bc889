//! A tree with matrices at its nodes and arrows for movement.
//!
//! Every subtree has a vertical band to itself. So nothing stands below a leaf or a moved phrase,
//! and an arrow that runs underneath the tree crosses no text.

use std::collections::BTreeMap;

use idlp_forest::view::{self, Content, Tree, Visit};
use idlp_fs::Detail;

use super::crossing::Crossing;
use super::scene::{Area, Mark, PIXELS, Scene};
use super::{COLUMNS, MAX_NODES, MAX_ROWS, TooLarge, abridged};
use crate::band::Band;
use crate::crossing::Grid;
use crate::inline::{positions, printable};
use crate::matrix::{Builder, Matrix, Span, Style};

/// The most lines of a matrix at a node.
const FEW: usize = 8;
pub(super) const LABEL_COLUMNS: usize = 80;
const SISTER_GAP: usize = 16;
const LEVEL_GAP: usize = 22;
const LANE_GAP: usize = 9;
/// How far an arc is drawn out beyond the nodes that it passes.
const BULGE: usize = 50;

/// What a drawing shows of the features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    Names,
    /// A matrix at each node that has few.
    Small,
    /// Also the others, apart from the tree.
    All,
}

/// Its nodes are in preorder.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub(crate) nodes: Vec<Node>,
    pub(crate) arrows: Vec<Arrow>,
    /// From a node to one above it.
    pub(crate) arcs: Vec<[usize; 2]>,
    /// The matrices that are too large for their nodes, each with a heading, while there is room.
    pub(crate) apart: Vec<(String, Option<Matrix>)>,
    /// Where the nodes stand, if branches cross.
    pub(crate) grid: Option<Grid>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub name: Span,
    pub index: Option<u32>,
    pub steps: Option<Steps>,
    /// A line below the name.
    pub remark: Option<Span>,
    pub matrix: Option<Matrix>,
    pub children: Vec<usize>,
    pub(super) depth: usize,
    /// The node after its subtree.
    pub(super) end: usize,
}

/// When a top-down parser predicts a node, and when it is done with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steps {
    pub index: usize,
    pub outdex: usize,
    pub is_boxed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    /// The lowest node of the phrase that it points at.
    pub foot: usize,
    /// That phrase's first and last leaf. If they differ, the arrow ends at a line below them.
    pub leaves: [usize; 2],
    /// The lowest node that it passes under.
    pub floor: usize,
    /// From 1, how far below that it runs.
    pub lane: usize,
}

/// The positions of a chain, in the order in which its phrase reaches them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Link {
    Trace,
    Spoken,
    Covert,
}

impl Drawing {
    pub fn new(tree: &Tree, labels: Labels) -> Result<Self, TooLarge> {
        TooLarge::check("tree", tree.nodes.len(), "nodes", MAX_NODES)?;
        let grid = tree.is_discontinuous().then(|| Grid::new(tree));
        let mut drawing = Self { grid, ..Self::default() };
        let mut builder = Builder::new(&tree.avm, Detail::Brief, COLUMNS).symbols(true);
        let (mut path, mut rows) = (Vec::new(), 0);
        let mut chains: BTreeMap<u32, Vec<(Link, usize)>> = BTreeMap::new();
        for visit in tree.walk() {
            let Visit::Enter(source) = visit else {
                drawing.leave(&mut path);
                continue;
            };
            let view::Node { content, chain, .. } = &tree.nodes[source];
            let is_leaf = tree.is_word(source) || tree.is_silent(source);
            let style = if is_leaf { Style::Word } else { Style::Plain };
            let mut name = abridged(&printable(tree.name(source)), LABEL_COLUMNS);
            let (mut remark, mut matrix) = (None, None);
            match content {
                _ if labels == Labels::Names => {}
                Content::Phrase { unchecked, .. } if !unchecked.is_empty() => {
                    remark = Some(Span::new(Style::Remark, &abridged(unchecked, LABEL_COLUMNS)));
                }
                Content::Category { value, .. } if meaning(tree, *value).is_some() => {
                    remark = meaning(tree, *value);
                }
                Content::Category { value, .. } => {
                    if !tree.is_named_by_rules {
                        matrix = builder.features(*value, FEW);
                        remark = matrix.is_none().then(|| Span::new(Style::Remark, "[…]"));
                    }
                    if matrix.is_none() && labels == Labels::All {
                        let whole = (rows < MAX_ROWS).then(|| builder.value(*value));
                        rows += whole.as_ref().map_or(0, |whole| whole.rows.len());
                        drawing
                            .apart
                            .push((format!("{name} {}", positions(&tree.spans(source))), whole));
                    }
                }
                _ => {}
            }
            let matrix = matrix.filter(|matrix| matrix.rows.len() > 1);
            if name.is_empty() && matrix.is_none() {
                let dots = remark.take_if(|remark| remark.style == Style::Remark);
                name = dots.map_or_else(|| "[]".to_owned(), |dots| dots.text);
            }
            if let Some(chain) = chain {
                let link = match content {
                    Content::Trace(name) if name == "LF" => Link::Covert,
                    Content::Trace(_) => Link::Trace,
                    _ => Link::Spoken,
                };
                chains.entry(*chain).or_default().push((link, drawing.nodes.len()));
            }
            let name = Span { style, text: name };
            drawing.enter(&mut path, Node { index: *chain, remark, matrix, ..Node::new(name) });
        }
        drawing.add_arrows(chains.into_values());
        Ok(drawing)
    }

    /// Adds a daughter to the last node of the path from the root, and goes down to it.
    pub(super) fn enter(&mut self, path: &mut Vec<usize>, node: Node) {
        let number = self.nodes.len();
        if let Some(&mother) = path.last() {
            self.nodes[mother].children.push(number);
        }
        self.nodes.push(Node { depth: path.len(), ..node });
        path.push(number);
    }

    pub(super) fn leave(&mut self, path: &mut Vec<usize>) {
        let node = path.pop().expect("a node was entered");
        self.nodes[node].end = self.nodes.len();
    }

    /// A chain runs from its lowest trace through the others to what has moved, and on to any covert
    /// landing sites.
    fn add_arrows(&mut self, chains: impl Iterator<Item = Vec<(Link, usize)>>) {
        let nodes = &self.nodes;
        let mut moves = Vec::new();
        for mut chain in chains {
            chain.sort_by_key(|&(link, node)| (link, std::cmp::Reverse(nodes[node].depth)));
            let pairs =
                chain.windows(2).filter(|p| p[0].0 != Link::Spoken || p[1].0 != Link::Spoken);
            moves.extend(pairs.map(|pair| (pair[0].1, pair[1].1)));
        }
        let reach = |from: usize, to: usize| from.min(to)..nodes[from].end.max(nodes[to].end);
        let lowest = |range: std::ops::Range<usize>| {
            range.max_by_key(|&node| nodes[node].depth).expect("a subtree has a node")
        };
        moves.sort_by_key(|&(from, to)| reach(from, to).len());
        for (from, to) in moves {
            let (range, floor) = (reach(from, to), lowest(reach(from, to)));
            let in_the_way = self.arrows.iter().filter(|other| {
                let theirs = reach(other.from, other.to);
                theirs.start < range.end
                    && range.start < theirs.end
                    && nodes[other.floor].depth == nodes[floor].depth
            });
            let lane = in_the_way.map(|other| other.lane).max().unwrap_or(0) + 1;
            let last = nodes[to].end - 1;
            let first = (to..last).find(|&node| nodes[node].children.is_empty()).unwrap_or(last);
            let foot = lowest(to..nodes[to].end);
            // A phrase that moves on covertly is left from its foot.
            let from = lowest(from..nodes[from].end);
            self.arrows.push(Arrow { from, to, foot, leaves: [first, last], floor, lane });
        }
    }

    pub(crate) fn walk(&self) -> impl Iterator<Item = Visit> + '_ {
        view::walk(|node| &self.nodes[node].children)
    }

    pub(crate) fn depth(&self) -> usize {
        self.nodes.iter().map(|node| node.depth).max().unwrap_or(0)
    }

    /// Whether one arrow ends and another starts there, so that the two must keep apart.
    pub(crate) fn is_stopover(&self, node: usize) -> bool {
        self.arrows.iter().any(|a| a.to == node) && self.arrows.iter().any(|a| a.from == node)
    }

    pub(crate) fn labels(&self) -> Vec<Scene> {
        self.nodes.iter().map(Node::label).collect()
    }

    pub(crate) fn scene(&self) -> Scene {
        let (nodes, labels) = (&self.nodes, self.labels());
        if let Some(grid) = &self.grid {
            return Crossing::new(grid, &labels).scene(labels);
        }
        let mut bands = vec![Band::default(); nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            let reach = [labels[index].width.div_ceil(2); 2];
            bands[index] = Band::over(&mut bands, &node.children, reach, SISTER_GAP);
        }
        // Sisters stand at one height, and a long branch gets room to slope.
        let mut scene = Scene { width: bands[0].width, ..Scene::default() };
        let [mut stems, mut tops, mut bottoms] = [(); 3].map(|()| vec![0; nodes.len()]);
        for (index, node) in nodes.iter().enumerate() {
            node.children.iter().for_each(|&child| bands[child].offset += bands[index].offset);
            let stem = |node: usize| bands[node].offset + bands[node].stem;
            stems[index] = stem(index);
            let spread = node.children.last().map_or(0, |&last| stem(last) - stem(index));
            let drop = if self.arrows.is_empty() { (spread / 8).min(60) } else { 0 };
            bottoms[index] = tops[index] + labels[index].height;
            node.children
                .iter()
                .for_each(|&child| tops[child] = bottoms[index] + LEVEL_GAP.max(drop));
        }
        let right = |node: usize| stems[node] + labels[node].width / 2 + 2;
        for &[from, to] in &self.arcs {
            let way = (to..=from).filter(|&node| nodes[node].end > from);
            let x = way.map(right).max().unwrap_or(0) + BULGE;
            let [from, to] = [from, to].map(|node| (right(node), tops[node] + PIXELS.line / 2));
            scene.marks.push(Mark::Arc { from, x, to });
            scene.width = scene.width.max(x);
        }
        for (index, label) in labels.into_iter().enumerate() {
            for &child in &nodes[index].children {
                let (from, to) = ((stems[index], bottoms[index] + 1), (stems[child], tops[child]));
                scene.marks.push(Mark::Branch(from, to));
            }
            scene.place((stems[index] - label.width / 2, tops[index]), label);
        }
        for &Arrow { from, to, foot, leaves, floor, lane } in &self.arrows {
            let aside = |node: usize, towards| {
                let shift = if towards < node { -4 } else { 4 };
                stems[node].saturating_add_signed(if self.is_stopover(node) { shift } else { 0 })
            };
            let lane = bottoms[floor] + 8 + lane * LANE_GAP;
            let (from, to) =
                ((aside(from, to), bottoms[from] + 3), (aside(to, from), bottoms[foot] + 3));
            scene.marks.push(Mark::Arrow {
                from,
                lane,
                to,
                phrase: leaves.map(|leaf| stems[leaf]),
            });
            scene.height = scene.height.max(lane + 1);
        }
        scene
    }
}

impl Steps {
    /// From the index down to the name, and from there to the outdex.
    const SHIFT: usize = 4;

    /// Of the room for either number. The outdex is the greater.
    fn width(self) -> usize {
        8 * self.outdex.to_string().len() + 6
    }

    /// Around a name that reaches from `left` to `right`.
    fn marks(self, left: usize, right: usize) -> Vec<Mark> {
        let (width, y) = (self.width(), 2 * Self::SHIFT);
        let number = |x, y, value: usize| Mark::Label {
            x,
            y,
            span: Span::new(Style::Feature, &value.to_string()),
            index: None,
        };
        let mut marks = vec![
            number(left - width / 2, 0, self.index),
            number(right + width / 2, y, self.outdex),
        ];
        if self.is_boxed {
            let area = Area { x: right, y: y + 2, width, height: 15 };
            marks.push(Mark::Frame { area, is_faint: false });
        }
        marks
    }
}

/// A term that is all there is to show of a category. It stands below the name without a matrix.
fn meaning(tree: &Tree, category: usize) -> Option<Span> {
    let values = tree.avm.nodes[category].arcs.iter().map(|arc| &tree.avm.nodes[arc.1]);
    let mut known = values.filter(|value| !value.is_unspecified);
    let only = known.next().filter(|_| known.next().is_none())?;
    Span::of_term(only)
}

impl Node {
    pub(super) fn new(name: Span) -> Self {
        let (index, steps, remark, matrix, children) = Default::default();
        Self { name, index, steps, remark, matrix, children, depth: 0, end: 0 }
    }

    fn label(&self) -> Scene {
        let matrix = self.matrix.as_ref().map(|matrix| Scene::of_matrix(matrix, &PIXELS));
        let name = Some((&self.name, self.index)).filter(|name| !name.0.text.is_empty());
        let lines: Vec<_> = name.into_iter().chain(self.remark.iter().map(|r| (r, None))).collect();
        let subscript = |index: Option<u32>| index.map_or(0, |index| 7 * index.to_string().len());
        let widths = lines.iter().map(|&(span, index)| (PIXELS.width)(span) + subscript(index));
        let width = widths.chain(matrix.iter().map(|matrix| matrix.width)).max().unwrap_or(0);
        let name_width = (PIXELS.width)(&self.name);
        let width = width.max(self.steps.map_or(0, |steps| name_width + 2 * steps.width()));
        let mut label = Scene { width, ..Scene::default() };
        if let Some(steps) = self.steps {
            label.marks = steps.marks((width - name_width) / 2, (width + name_width) / 2);
        }
        for (span, index) in lines {
            label.marks.push(Mark::Label {
                x: width / 2,
                y: label.height + if self.steps.is_some() { Steps::SHIFT } else { 0 },
                span: span.clone(),
                index,
            });
            label.height += PIXELS.line + if self.steps.is_some() { Steps::SHIFT } else { 0 };
        }
        if let Some(matrix) = matrix {
            label.place(((width - matrix.width) / 2, label.height), matrix);
        }
        label
    }
}
