//! Why a starred item parses: the local trees of its parse that are like none of a good item.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use idlp::{Error, Forest, Grammar, Item, Node, Options, Rule, printable};

use super::{Cited, TREES, applied, cited, is_good, parsed};
use crate::command::report::counted;

/// A sign has thousands of values. Those nearest to its root stand for it.
const PATHS: usize = 300;
const FINDINGS: usize = 5;

/// What builds a node.
#[derive(PartialEq, Eq, Hash)]
enum Builder {
    Rule(Cited),
    /// The name of a minimalist one.
    Operation(String),
}

/// A member of a local tree and a path in it. The mother's name is empty.
type Spot = (String, String);

/// One application of a rule, with the values that it has in the finished parse.
#[derive(PartialEq, Eq, Hash)]
struct LocalTree {
    daughters: Vec<String>,
    values: BTreeMap<Spot, String>,
    /// What made each daughter.
    sources: Vec<Option<Cited>>,
}

impl LocalTree {
    fn new(mother: &Node) -> Self {
        let name = |node: Node| match node.unchecked() {
            _ if node.is_word() => format!("\"{}\"", node.label().to_lowercase()),
            "" => node.label().to_owned(),
            features => format!("[{features}]"),
        };
        let daughters: Vec<_> = mother.children().map(name).collect();
        let mut values = BTreeMap::new();
        add_values(&mut values, "", mother);
        for (position, daughter) in mother.children().enumerate() {
            let name = &daughters[position];
            match daughters[..position].iter().filter(|earlier| *earlier == name).count() {
                0 => add_values(&mut values, name, &daughter),
                earlier => add_values(&mut values, &format!("{name}#{}", earlier + 1), &daughter),
            }
        }
        let sources = mother.children().map(|it| it.rule().as_ref().map(cited)).collect();
        Self { daughters, values, sources }
    }

    fn has(&self, (spot, value): (&Spot, &String)) -> bool {
        self.values.get(spot) == Some(value)
    }
}

/// The atomic values of a category, without its strings and meanings.
fn add_values(values: &mut BTreeMap<Spot, String>, member: &str, node: &Node) {
    let category = node.features();
    let mut open = VecDeque::from_iter(category.value.map(|root| (String::new(), root)));
    for _ in 0..PATHS {
        let Some((path, value)) = open.pop_front() else { break };
        let value = &category.tree.avm.nodes[value];
        for (feature, next) in &value.arcs {
            let dot = if path.is_empty() { "" } else { "." };
            open.push_back((format!("{path}{dot}{feature}"), *next));
        }
        let is_atom = value.arcs.is_empty() && !value.is_string && value.term.is_none();
        if is_atom && !value.is_unspecified && !value.name.is_empty() && !path.is_empty() {
            values.insert((member.to_owned(), path), value.name.clone());
        }
    }
}

fn builder(node: &Node) -> Builder {
    match node.rule() {
        Some(rule) => Builder::Rule(cited(&rule)),
        None => Builder::Operation(node.label().to_owned()),
    }
}

/// A derived rule has its source's place and text, so only its label tells of the metarules.
fn named(rule: &Rule) -> String {
    match rule.label().filter(|label| label.contains('+') && !rule.text().starts_with(label)) {
        Some(label) => format!("{rule}  (derived from it: {})", printable(label)),
        None => rule.to_string(),
    }
}

/// What is new about a local tree, the most telling first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Novelty {
    Disagreement,
    Value,
    Daughters,
    Rule,
    Combination,
    Source,
}

/// How the good items of a suite use each rule.
#[derive(Default)]
pub struct GoodUses {
    rules: HashSet<Cited>,
    local_trees: HashMap<Builder, HashSet<LocalTree>>,
    /// The items that met a limit, or have more parses than were looked at.
    cut_short: usize,
}

impl GoodUses {
    pub fn new(grammar: &Grammar, items: &[Item], options: &Options) -> Result<Self, Error> {
        let mut uses = Self::default();
        for item in items.iter().filter(|item| is_good(item)) {
            let Some(forest) = parsed(grammar.without_strategy(), item, options)? else {
                uses.cut_short += 1;
                continue;
            };
            uses.rules.extend(applied(&forest));
            uses.cut_short += usize::from(!matches!(forest.tree(TREES as u64), Ok(None)));
            for tree in forest.trees().take(TREES).flatten() {
                for node in tree.nodes().filter(|node| !node.is_word()) {
                    uses.local_trees
                        .entry(builder(&node))
                        .or_default()
                        .insert(LocalTree::new(&node));
                }
            }
        }
        Ok(uses)
    }

    /// A heading and its lines, for the first parse. `None` if there is no parse.
    pub fn contrast(&self, forest: &Forest) -> Result<Option<String>, Error> {
        let Some(tree) = forest.tree(0_u64)? else { return Ok(None) };
        let mut findings = Vec::new();
        for node in tree.nodes().filter(|node| node.rule().is_some() || node.children().len() > 1) {
            if let Some((novelty, how)) = self.novelty(&node) {
                findings.push((novelty, node, how));
            }
        }
        // A value is new first where it comes from, and a daughter's source is the last resort.
        findings.reverse();
        findings.sort_by_key(|(novelty, node, _)| (*novelty, node.span().len()));
        if findings.first().is_some_and(|first| first.0 != Novelty::Source) {
            findings.retain(|finding| finding.0 != Novelty::Source);
        }
        let which = if forest.count() == 1 { "its parse" } else { "its first parse" };
        let mut text = if findings.is_empty() {
            format!("good items use every rule of {which} in the same way")
        } else {
            format!("what {which} uses, and no good item does:")
        };
        for (_, node, how) in findings.iter().take(FINDINGS) {
            let rule = node.rule().map_or_else(|| node.label().to_owned(), |rule| named(&rule));
            let words = forest.tokens().get(node.span()).unwrap_or_default().join(" ");
            text += &format!("\n  {rule}\n    {}", printable(&format!("over \"{words}\": {how}")));
        }
        if findings.len() > FINDINGS {
            text += &format!("\n  and {} more", findings.len() - FINDINGS);
        }
        if self.cut_short > 0 {
            let items = counted(self.cut_short, "good item");
            text += &format!("\n  ({items} met a limit, or had over {TREES} parses to compare)");
        }
        Ok(Some(text))
    }

    fn novelty(&self, node: &Node) -> Option<(Novelty, String)> {
        let (builder, own) = (builder(node), LocalTree::new(node));
        let Some(good) = self.local_trees.get(&builder) else {
            let is_used = matches!(builder, Builder::Rule(rule) if self.rules.contains(&rule));
            return (!is_used).then(|| (Novelty::Rule, "no good item uses it at all".to_owned()));
        };
        if good.contains(&own) {
            return None;
        }
        let show = |((member, path), value): (&Spot, &String)| {
            format!("{}[{path}={value}]", if member.is_empty() { node.label() } else { member })
        };
        let values: Vec<_> = own.values.iter().collect();
        let pairs = || (0..values.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let pairs = || pairs().map(|(a, b)| (values[a], values[b]));

        let always_agree = |a: &Spot, b: &Spot| {
            let mut both = good.iter().filter_map(|it| it.values.get(a).zip(it.values.get(b)));
            both.next().is_some_and(|(a, b)| a == b) && both.all(|(a, b)| a == b)
        };
        let disagreements = pairs()
            .filter(|&((a, one), (b, other))| a.1 == b.1 && one != other && always_agree(a, b));
        // Sisters come before a mother and her daughter.
        if let Some((a, b)) = disagreements.min_by_key(|(a, _)| a.0.0.is_empty()) {
            let how = format!("{} with {}, which agree in every good item", show(a), show(b));
            return Some((Novelty::Disagreement, how));
        }
        let is_new = |&&(spot, value): &&(&Spot, &String)| {
            good.iter().any(|it| it.values.contains_key(spot))
                && !good.iter().any(|it| it.has((spot, value)))
        };
        let new: Vec<_> = values.iter().filter(is_new).take(3).map(|&it| show(it)).collect();
        if !new.is_empty() {
            return Some((Novelty::Value, format!("with {}", new.join(", "))));
        }
        let daughters = own.daughters.join(" ");
        let alike: Vec<_> = good.iter().filter(|it| it.daughters == own.daughters).collect();
        if alike.is_empty() {
            return Some((Novelty::Daughters, format!("with the daughters {daughters}")));
        }
        if let Some(&value) = values.iter().find(|&&value| !alike.iter().any(|it| it.has(value))) {
            let how = format!("{} with the daughters {daughters}", show(value));
            return Some((Novelty::Combination, how));
        }
        if let Some((a, b)) = pairs().find(|&(a, b)| !good.iter().any(|it| it.has(a) && it.has(b)))
        {
            return Some((Novelty::Combination, format!("{} with {}", show(a), show(b))));
        }
        let is_seen = |&at: &usize| alike.iter().any(|it| it.sources[at] == own.sources[at]);
        let source = |at: usize| {
            Some(format!("{} from line {}", own.daughters[at], own.sources[at].as_ref()?.line))
        };
        let positions = 0..own.sources.len();
        let mut sources: Vec<_> =
            positions.clone().filter(|at| !is_seen(at)).filter_map(source).collect();
        if sources.is_empty() && !alike.iter().any(|it| it.sources == own.sources) {
            sources = positions.filter_map(source).collect();
        }
        (!sources.is_empty()).then(|| (Novelty::Source, format!("with {}", sources.join(" and "))))
    }
}
