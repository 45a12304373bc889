//! Derived trees: the operations of a derivation carried out on trees instead of spans.

use std::cmp::Ordering;
use std::sync::Arc;

use idlp_forest::Derivation;
use idlp_forest::view::{Content, Movement, Node, Tree};
use idlp_source::{Citation, Citations};
use rustc_hash::FxHashMap;

use crate::grammar::Grammar;
use crate::item::Item;
use crate::model::{Entry, Feature, Kind, Side};
use crate::operation::Operation;

type Rule = Option<Arc<Citation>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// `<` and `>` point to the daughter that projects.
    Bare,
    XBar,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Head,
    /// A head with its complement.
    Bar,
    /// It has a specifier, and is maximal unless it gets another.
    Specified,
    Maximal,
}

/// A phrase that is merged or moved.
#[derive(Clone, Copy)]
struct Argument<'a> {
    /// Those that are left after this step.
    licensees: &'a [Feature],
    /// How many of its entry's licensees are checked after it has been spoken.
    covert: usize,
    root: usize,
    /// The node of the derivation that completed it.
    step: usize,
}

struct Expression<'a> {
    root: usize,
    level: Level,
    /// The position of its head. Head movement overwrites this node.
    head: usize,
    category: &'a str,
    features: &'a [Feature],
    covert: usize,
    movers: Vec<Argument<'a>>,
}

pub(crate) struct Builder {
    nodes: Vec<Node>,
    root: usize,
    style: Style,
    chains: u32,
    /// The node of the derivation for each leaf that is no trace.
    entries: FxHashMap<usize, usize>,
    pub moves: Vec<Movement>,
}

/// `items` are those of the forest's nodes.
pub(crate) fn derive(
    grammar: &Grammar,
    items: &[Item],
    derivation: &Derivation,
    style: Style,
    citations: &Citations,
) -> Builder {
    let lexicon = &grammar.lexicon;
    let mut builder = Builder {
        nodes: Vec::new(),
        root: 0,
        style,
        chains: 0,
        entries: FxHashMap::default(),
        moves: Vec::new(),
    };
    let mut built: Vec<_> = derivation.nodes.iter().map(|_| None).collect();
    for (index, application) in derivation.nodes.iter().enumerate().rev() {
        let [left, right] = [application.left, application.right].map(|child| built[child?].take());
        let operation = Operation::of(application.label);
        let rule = operation.cite(lexicon, citations);
        let mut head = match operation {
            Operation::Entry(entry) => {
                let cells = grammar.cells(items[application.node.0 as usize].chain.features);
                let covert = cells.filter(|cell| cell.is_covert).count();
                builder.entry(&lexicon.entries[entry], covert, index, rule.clone())
            }
            _ => left.expect("only an entry has no premise"),
        };
        match (operation, right.zip(application.right)) {
            (Operation::Entry(_), _) => {}
            (Operation::Adjoin(at), Some((modifier, _))) => {
                builder.adjoin(&mut head, modifier, lexicon.adjunctions[at].side, rule);
            }
            (_, Some((selectee, step))) => builder.merge(&mut head, selectee, step),
            (_, None) => builder.attract(&mut head, index),
        }
        built[index] = Some(head);
    }
    let mut whole = built[0].take().expect("a derivation has a root");
    builder.close(&mut whole);
    Builder { root: whole.root, ..builder }
}

pub(crate) fn node(content: Content, children: Vec<usize>) -> Node {
    Node { start: 0, end: 0, children, chain: None, is_liberated: false, content }
}

pub(crate) fn phrase(label: impl Into<String>, children: Vec<usize>, rule: Rule) -> Node {
    node(Content::Phrase { label: label.into(), unchecked: String::new(), rule }, children)
}

/// The leaf for an entry's string. Its span has the right length, but not yet its place.
pub(crate) fn leaf(entry: &Entry) -> Node {
    let content = if entry.tokens.is_empty() { Content::Empty } else { Content::Word };
    Node { end: entry.tokens.len(), ..node(content(entry.word()), Vec::new()) }
}

impl Builder {
    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// A trace of the node, which gets an index if it has none.
    fn trace(&mut self, moved: usize, name: &str) -> usize {
        let chain = *self.nodes[moved].chain.get_or_insert_with(|| {
            self.chains += 1;
            self.chains
        });
        self.add(Node { chain: Some(chain), ..node(Content::Trace(name.into()), Vec::new()) })
    }

    fn entry<'a>(
        &mut self,
        entry: &'a Entry,
        covert: usize,
        step: usize,
        rule: Rule,
    ) -> Expression<'a> {
        let (category, string) = (&*entry.tail()[0].name, self.add(leaf(entry)));
        self.entries.insert(string, step);
        let head = self.add(phrase(category, vec![string], rule));
        let features = &entry.features;
        Expression {
            root: head,
            level: Level::Head,
            head,
            category,
            features,
            covert,
            movers: Vec::new(),
        }
    }

    /// Projects without branching, which only X-bar trees do.
    fn project(&mut self, expression: &mut Expression, mark: char) {
        if self.style == Style::XBar {
            let label = format!("{}{mark}", expression.category);
            expression.root = self.add(phrase(label, vec![expression.root], None));
        }
    }

    /// Makes the expression a maximal projection.
    fn close(&mut self, expression: &mut Expression) {
        match std::mem::replace(&mut expression.level, Level::Maximal) {
            Level::Head => ['\'', 'P'].into_iter().for_each(|mark| self.project(expression, mark)),
            Level::Bar => self.project(expression, 'P'),
            Level::Specified if self.style == Style::XBar => {
                if let Content::Phrase { label, .. } = &mut self.nodes[expression.root].content {
                    *label = format!("{}P", expression.category);
                }
            }
            Level::Specified | Level::Maximal => {}
        }
    }

    /// A node in which `host` projects, with `other` on one side. `label` is for X-bar trees.
    fn pair(&self, other: usize, side: Side, host: usize, label: String, rule: Rule) -> Node {
        let label = |arrow: &str| if self.style == Style::XBar { label } else { arrow.into() };
        match side {
            Side::Left => phrase(label(">"), vec![other, host], rule),
            Side::Right => phrase(label("<"), vec![host, other], rule),
        }
    }

    /// Checks the host's first feature, with a complement on the right or a specifier on the left.
    /// An argument that has licensees left becomes a mover, and a trace takes its place,
    /// unless it is spoken here. Its later landing sites are marked `LF`.
    fn attach<'a>(&mut self, host: &mut Expression<'a>, argument: Argument<'a>, side: Side) {
        let Argument { licensees, covert, root, .. } = argument;
        if !licensees.is_empty() {
            host.movers.push(argument);
        }
        let daughter = match licensees.len().cmp(&covert) {
            Ordering::Greater => self.trace(root, "t"),
            Ordering::Equal => root,
            Ordering::Less => self.trace(root, "LF"),
        };
        if side == Side::Left && host.level == Level::Head {
            self.project(host, '\'');
        }
        let label = format!("{}'", host.category);
        host.root = self.add(self.pair(daughter, side, host.root, label, None));
        host.level = if side == Side::Left { Level::Specified } else { Level::Bar };
        host.features = &host.features[1..];
    }

    fn move_head(&mut self, from: &Expression, side: Side, to: &Expression) {
        let [moved, host] = [from.head, to.head].map(|head| self.add(self.nodes[head].clone()));
        let trace = self.trace(moved, "t");
        self.nodes[from.head] = phrase(from.category, vec![trace], None);
        self.nodes[to.head] = self.pair(moved, side, host, to.category.to_owned(), None);
    }

    fn merge<'a>(
        &mut self,
        selector: &mut Expression<'a>,
        mut selectee: Expression<'a>,
        step: usize,
    ) {
        let kind = selector.features[0].kind;
        match kind {
            Kind::Raise(side) => self.move_head(&selectee, side, selector),
            Kind::Hop(side) => self.move_head(selector, side, &selectee),
            _ => {}
        }
        self.close(&mut selectee);
        selector.movers.append(&mut selectee.movers);
        let is_complement =
            kind == Kind::SelectRight || selector.level == Level::Head && kind != Kind::SelectLeft;
        let side = if is_complement { Side::Right } else { Side::Left };
        let Expression { features, covert, root, .. } = selectee;
        self.attach(selector, Argument { licensees: &features[1..], covert, root, step }, side);
    }

    fn attract(&mut self, host: &mut Expression, target: usize) {
        let licensor = &host.features[0].name;
        let index = host.movers.iter().position(|mover| mover.licensees[0].name == *licensor);
        let mover = host.movers.swap_remove(index.expect("the parser found it"));
        let is_final = mover.licensees.len() == mover.covert + 1;
        self.moves.push(Movement { mover: mover.step, target, is_final });
        self.attach(host, Argument { licensees: &mover.licensees[1..], ..mover }, Side::Left);
    }

    fn adjoin<'a>(
        &mut self,
        host: &mut Expression<'a>,
        mut modifier: Expression<'a>,
        side: Side,
        rule: Rule,
    ) {
        self.close(host);
        self.close(&mut modifier);
        host.movers.append(&mut modifier.movers);
        let label = format!("{}P", host.category);
        host.root = self.add(self.pair(modifier.root, side, host.root, label, rule));
    }

    /// The nodes of the derivation that are entries, from left to right as they stand in this tree.
    pub fn leaves(&self) -> Vec<usize> {
        let (mut leaves, mut stack) = (Vec::new(), vec![self.root]);
        while let Some(node) = stack.pop() {
            leaves.extend(self.entries.get(&node).copied());
            stack.extend(self.nodes[node].children.iter().rev());
        }
        leaves
    }

    /// Copies the tree in preorder, giving it spans and numbering its chains.
    pub fn tree(&self) -> Tree {
        let (mut nodes, mut position) = (Vec::<Node>::new(), 0);
        let mut chains = FxHashMap::default();
        let mut stack = vec![(self.root, None::<usize>)];
        while let Some((old, parent)) = stack.pop() {
            let (node, index) = (&self.nodes[old], nodes.len());
            let next = chains.len() as u32 + 1;
            let chain = node.chain.map(|chain| *chains.entry(chain).or_insert(next));
            let (start, end) = (position, position + node.end);
            position = end;
            stack.extend(node.children.iter().rev().map(|&child| (child, Some(index))));
            nodes.push(Node { children: Vec::new(), start, end, chain, ..node.clone() });
            if let Some(parent) = parent {
                nodes[parent].children.push(index);
            }
        }
        for index in (0..nodes.len()).rev() {
            if let Some(&last) = nodes[index].children.last() {
                nodes[index].end = nodes[last].end;
            }
        }
        Tree { nodes, avm: Default::default(), is_named_by_rules: false }
    }
}
