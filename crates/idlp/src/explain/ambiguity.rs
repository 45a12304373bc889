//! The points of a forest at which parses differ.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashSet};
use std::fmt;

use idlp_explain::words_in;
use idlp_forest::view::EdgeKind;
use idlp_forest::{Label, NodeId, Step};
use idlp_render::text::printable;

use crate::Forest;
use crate::engine::Parsed;

const SHOWN_WAYS: usize = 4;
const EXAMINED_WAYS: usize = 200;

/// A constituent that can be built in several ways.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    subject: String,
    ways: Vec<String>,
    has_more: bool,
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{} can be built in several ways:", printable(&self.subject))?;
        for way in &self.ways {
            writeln!(f, "    {}", printable(way))?;
        }
        if self.has_more { writeln!(f, "    and more") } else { Ok(()) }
    }
}

/// One application of a rule: the step that completes it, and each daughter with its step.
struct Way {
    completion: Step,
    daughters: Vec<(NodeId, Step)>,
}

type Spans = Vec<(usize, usize)>;

impl Way {
    /// What a reader sees of it. Features alone make no other way: their cause lies further down.
    fn outline(&self, parsed: &dyn Parsed) -> (Label, Vec<(u32, Spans)>) {
        let daughter = |&(node, step): &(NodeId, Step)| {
            let spans = parsed.edge(node).spans();
            (step.label.choice, spans.into_iter().map(|span| (span.start, span.end)).collect())
        };
        (self.completion.label, self.daughters.iter().map(daughter).collect())
    }
}

/// The largest points of ambiguity, and whether there are more.
pub(super) fn choices(forest: &Forest, most: usize) -> (Vec<Choice>, bool) {
    let (parsed, tokens) = (forest.parsed(), forest.tokens());
    let Some(packed) = parsed.packed() else { return (Vec::new(), false) };
    let (mut choices, mut seen, mut queue) = (Vec::new(), HashSet::new(), BinaryHeap::new());
    let mut rivals = vec![packed.canonical_roots().to_vec()];
    let mut has_more = false;
    loop {
        for nodes in rivals.drain(..) {
            let is_ambiguous = nodes.len() > 1
                || nodes.iter().any(|&node| packed.count_of(node).to_u64() != Some(1));
            if is_ambiguous && seen.insert(nodes.clone()) {
                let edge = parsed.edge(nodes[0]);
                queue.push((edge.end - edge.start, Reverse((edge.start, seen.len())), nodes));
            }
        }
        let Some((.., nodes)) = queue.pop() else {
            return (choices, has_more);
        };
        let mut groups = BTreeMap::<_, Vec<Way>>::new();
        let examined = ways(parsed, packed, &nodes, EXAMINED_WAYS);
        let is_partial = examined.len() == EXAMINED_WAYS;
        has_more |= is_partial;
        for way in examined {
            groups.entry(way.outline(parsed)).or_default().push(way);
        }
        for group in groups.values() {
            rivals.extend((0..group[0].daughters.len()).map(|position| {
                let mut known = HashSet::new();
                group
                    .iter()
                    .map(|way| way.daughters[position].0)
                    .filter(|&node| known.insert(node))
                    .collect()
            }));
        }
        let ways: Vec<_> = groups.values().map(|group| &group[0]).take(SHOWN_WAYS).collect();
        // Rival signs go by the names of different rules.
        let rivals = if parsed.has_semantics() { &nodes[..] } else { &nodes[..1] };
        let names: BTreeSet<_> = rivals.iter().map(|&node| parsed.edge(node).name).collect();
        let names = Vec::from_iter(names).join("|");
        let subject = format!("{names} {}", words_in(tokens, parsed.edge(nodes[0]).spans()));
        if ways.len() < 2 || choices.iter().any(|choice: &Choice| choice.subject == subject) {
            continue;
        }
        if choices.len() == most {
            return (choices, true);
        }
        choices.push(Choice {
            subject,
            ways: distinguished(parsed, &ways, tokens),
            has_more: is_partial || groups.len() > SHOWN_WAYS,
        });
    }
}

/// The first few ways to build these nodes, looking through active edges.
fn ways(
    parsed: &dyn Parsed,
    forest: &idlp_forest::Forest,
    nodes: &[NodeId],
    most: usize,
) -> Vec<Way> {
    let steps = |node| forest.canonical_steps(node).iter().take(most).copied();
    let mut queue: std::collections::VecDeque<_> = (nodes.iter().flat_map(|&node| steps(node)))
        .map(|step| (Way { completion: step, daughters: Vec::new() }, step))
        .collect();
    let mut ways = Vec::new();
    while let Some((mut way, step)) = queue.pop_front().filter(|_| ways.len() < most) {
        way.daughters.extend(step.right.map(|right| (right, step)));
        match step.left {
            Some(left) if parsed.is_active(left) => {
                // Each entry of the queue ends in at least one way.
                let room = most.saturating_sub(queue.len() + ways.len()).max(1);
                let mut copies = vec![way.daughters; steps(left).take(room).count()];
                let next = steps(left)
                    .map_while(|step| Some((Way { daughters: copies.pop()?, ..way }, step)));
                queue.extend(next);
            }
            left => {
                way.daughters.extend(left.map(|left| (left, step)));
                way.daughters.reverse();
                ways.push(way);
            }
        }
    }
    ways
}

/// A line for each way, with features only if it takes them to tell the ways apart.
fn distinguished(parsed: &dyn Parsed, ways: &[&Way], tokens: &[String]) -> Vec<String> {
    let line = |way: &Way, with_features: bool| {
        let daughter = |&(node, step): &(NodeId, Step)| {
            let edge = parsed.edge(node);
            let words = words_in(tokens, edge.spans());
            let role =
                with_features.then(|| parsed.role(way.completion.label, step.label)).flatten();
            let category = role.unwrap_or(edge.name);
            match edge.kind {
                EdgeKind::Word => words,
                _ if edge.start == edge.end => format!("[{category}]"),
                _ => format!("[{category} {words}]"),
            }
        };
        let step = parsed.step(way.completion.label, Vec::new());
        let mut source: Vec<_> = step.operation.map(str::to_owned).into_iter().collect();
        let mut daughters: Vec<_> = way.daughters.iter().map(daughter).collect();
        if let Some(rule) = step.rule {
            source
                .extend(rule.label.iter().cloned().chain([format!("{}:{}", rule.file, rule.line)]));
            if daughters.is_empty() {
                daughters.push(rule.text.clone());
            }
        }
        format!("{}  ({})", daughters.join(" "), source.join(", "))
    };
    let [brief, full] = [false, true]
        .map(|features| ways.iter().map(|way| line(way, features)).collect::<Vec<_>>());
    if (1..brief.len()).any(|index| brief[..index].contains(&brief[index])) { full } else { brief }
}
