//! A value as text that reads back as it.

use rustc_hash::FxHashMap;

use crate::{Avm, AvmNode, Detail, Operator};

impl Avm {
    /// The value in the `.idlp` notation, without only the `omitted` features.
    /// Equal values have equal texts. A name that `is_plain` refuses stands in single quotes.
    pub fn source(&self, root: usize, omitted: &[&str], is_plain: impl Fn(&str) -> bool) -> String {
        let spell = |name: &str| if is_plain(name) { name.to_owned() } else { single_quoted(name) };
        let (mut order, mut numbers) = (vec![root], FxHashMap::from_iter([(root, 0)]));
        let mut spelt = Avm::default();
        while let Some(node) = order.get(spelt.nodes.len()).map(|&index| &self.nodes[index]) {
            let mut arcs = Vec::new();
            for (feature, value) in node.arcs.iter().filter(|arc| !omitted.contains(&&*arc.0)) {
                let number = *numbers.entry(*value).or_insert_with(|| {
                    order.push(*value);
                    order.len() - 1
                });
                arcs.push((spell(if feature == "/" { "SLASH" } else { feature }), number));
            }
            arcs.sort_unstable();
            let (is_string, is_nil) = (node.is_string, node.is_nil);
            let name = name(node, &spell);
            spelt.nodes.push(AvmNode { name, is_string, is_nil, arcs, ..AvmNode::default() });
        }
        spelt.text(0, Detail::Full)
    }
}

/// A quote before a blank or a mark would end the name. A prime reads as the same letter.
fn single_quoted(name: &str) -> String {
    let mut text = String::from('\'');
    for (at, c) in name.char_indices() {
        let is_ending = |next: char| !next.is_alphanumeric() && next != '\'';
        text.push(if c == '\'' && name[at + 1..].starts_with(is_ending) { '′' } else { c });
    }
    text + "'"
}

fn name(node: &AvmNode, spell: &dyn Fn(&str) -> String) -> String {
    let name = node.name.as_str();
    if let Some((term, holes)) = &node.term {
        let hole = |hole: usize| holes.get(hole).map_or("?", String::as_str).to_owned();
        return format!("`{}`", term.source(&hole));
    }
    if node.is_string || matches!(name, "" | "+" | "-") {
        return name.to_owned();
    }
    let Some(combination) = &node.combination else { return spell(name) };
    let mut members = combination
        .spelt(|name| if matches!(name, "+" | "-") { name.to_owned() } else { spell(name) });
    members.sort_unstable();
    // In `a|b[F=x]` the features would be those of `b` alone.
    let is_open = combination.operator != Operator::And && !node.arcs.is_empty();
    combination.operator.joined(&members) + if is_open { "&" } else { "" }
}
