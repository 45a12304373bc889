//! Attribute-value matrices with a line for each feature, indented by depth.

use std::collections::HashMap;

use idlp_fs::{Avm, quoted};
use unicode_width::UnicodeWidthStr;

/// Deeper lines give their depth as a number, which keeps the output linear.
const MAX_INDENT: usize = 60;

/// The lines of some values, each after its heading. A shared value has a tag such as `#1`, and
/// is spelt out where it first stands. `top` names the type that says nothing.
pub fn lines(avm: &Avm, roots: &[(String, usize)], top: &str) -> Vec<String> {
    let mut uses = vec![0_u32; avm.nodes.len()];
    let mut reached: Vec<_> = roots.iter().map(|root| root.1).collect();
    while let Some(value) = reached.pop() {
        uses[value] += 1;
        if uses[value] == 1 {
            reached.extend(avm.nodes[value].arcs.iter().map(|arc| arc.1));
        }
    }
    let (mut lines, mut tags) = (Vec::new(), HashMap::new());
    let mut stack = sisters(roots, 0);
    while let Some((heading, value, depth)) = stack.pop() {
        let mut line = "  ".repeat(depth.min(MAX_INDENT));
        line.extend((depth > MAX_INDENT).then(|| format!("({depth}) ")));
        line += &heading;
        let (node, next) = (&avm.nodes[value], tags.len() + 1);
        let tag = (uses[value] > 1).then(|| *tags.entry(value).or_insert(next));
        line.extend(tag.map(|tag| format!("#{tag} ")));
        if tag.is_none_or(|tag| tag == next) {
            match &*node.name {
                name if node.is_string => line += &quoted(name),
                "" if tag.is_none() && node.arcs.is_empty() => line += top,
                name => line += name,
            }
            stack.extend(sisters(&node.arcs, depth + 1));
        }
        lines.push(line.trim_end().to_owned());
    }
    lines
}

/// In reverse, with their headings padded to one width.
fn sisters(arcs: &[(String, usize)], depth: usize) -> Vec<(String, usize, usize)> {
    let widest = arcs.iter().map(|arc| arc.0.width()).max().unwrap_or(0);
    let padded = |name: &str| match widest {
        0 => String::new(),
        _ => name.to_owned() + &" ".repeat(widest + 1 - name.width()),
    };
    arcs.iter().rev().map(|(name, value)| (padded(name), *value, depth)).collect()
}
