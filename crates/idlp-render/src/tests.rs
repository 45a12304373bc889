use std::io::{self, Write};

use idlp_fs::{Avm, AvmNode};
use serde_json::{Value, json};

use crate::view::{Content, Node, Tree};
use crate::{brackets, json, text};

fn value(name: &str, arcs: &[(&str, usize)]) -> AvmNode {
    let arcs = arcs.iter().map(|&(feature, value)| (feature.to_owned(), value)).collect();
    AvmNode { name: name.to_owned(), arcs, ..AvmNode::default() }
}

/// Node i has value i as its category, unless it has no children: then it is a word.
fn tree(nodes: &[(&str, &[usize])]) -> Tree {
    let avm = Avm { nodes: nodes.iter().map(|(name, _)| value(name, &[])).collect() };
    let node = |(value, &(name, children)): (usize, &(&str, &[usize]))| {
        let content = match children {
            [] => Content::Word(name.to_owned()),
            _ => Content::Category { value, rule: None },
        };
        Node { start: 0, end: 1, children: children.to_vec(), chain: None, content }
    };
    Tree { nodes: nodes.iter().enumerate().map(node).collect(), avm, is_named_by_rules: false }
}

fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn clause() -> Tree {
    tree(&[("S", &[1, 3]), ("NP", &[2]), ("猫猫", &[]), ("VP", &[4]), ("V", &[5]), ("ran", &[])])
}

#[test]
fn a_picture_aligns_wide_characters() {
    let rows = ["    S", " ┌──┴──┐", " NP    VP", " │     │", " │     V", " │     │", "猫猫  ran"];
    assert_eq!(written(|out| text::tree(out, &clause(), true, 80)), rows.join("\n") + "\n");
}

#[test]
fn a_tree_too_wide_for_a_picture_is_an_outline() {
    let outline = "S\n├─ NP \"猫猫\"\n└─ VP\n   └─ V \"ran\"\n";
    assert_eq!(written(|out| text::tree(out, &clause(), true, 8)), outline);
}

#[test]
fn brackets_keep_words_and_labels_whole() {
    let mut tree = tree(&[("S", &[1, 2, 3]), (":-)", &[]), ("New York", &[]), ("\u{1b}\\", &[])]);
    tree.avm.nodes[0] = value("S", &[("A", 1), ("B", 2)]);
    tree.avm.nodes[1] = value("x", &[]);
    tree.avm.nodes[2].is_string = true;
    let line = "(S[A=x,B=\"New_York\"] :--RRB- New York \\u{1b}\\ )\n";
    assert_eq!(written(|out| brackets::tree(out, &tree, true)), line);
}

#[test]
fn json_marks_sharing_within_and_between_categories() {
    let mut tree = tree(&[("S", &[1]), ("N", &[2]), ("\"\u{9b}", &[])]);
    tree.avm.nodes = vec![
        value("S", &[("A", 2), ("B", 2)]),
        value("N", &[("A", 2)]),
        value("agr", &[("NUM", 3)]),
        value("sg", &[]),
    ];
    let line = written(|out| json::tree(out, &tree, true));
    assert!(!line.contains('\u{9b}'));
    let root: Value = serde_json::from_str(&line).unwrap();
    let agr = json!({"type": "agr", "id": 1, "features": {"NUM": {"type": "sg"}}});
    assert_eq!(root["features"], json!({"A": agr, "B": {"ref": 1}}));
    assert_eq!(root["children"][0]["features"], json!({"A": agr}));
    assert_eq!(root["children"][0]["children"][0]["word"], "\"\u{9b}");
}

#[test]
fn deep_trees_and_matrices_take_linear_space() {
    const DEPTH: usize = 100_000;
    let children: Vec<[usize; 1]> = (1..=DEPTH).map(|child| [child]).collect();
    let mut nodes: Vec<(&str, &[usize])> = children.iter().map(|c| ("X", &c[..])).collect();
    nodes.push(("w", &[]));
    let mut tree = tree(&nodes);
    let outline = written(|out| text::tree(out, &tree, true, 80));
    assert_eq!(outline.matches('X').count(), DEPTH);
    assert!(outline.lines().all(|line| line.chars().count() <= 80));
    assert_eq!(written(|out| brackets::tree(out, &tree, true)).matches("(X").count(), DEPTH);

    tree.avm.nodes[0].arcs.push(("F".to_owned(), DEPTH + 1));
    tree.avm.nodes.extend((1..=DEPTH).map(|level| value("f", &[("F", DEPTH + level + 1)])));
    tree.avm.nodes.push(value("end", &[]));
    let line = written(|out| json::tree(out, &tree, true));
    assert_eq!(line.matches("\"F\"").count(), DEPTH + 1);
    assert_eq!(line.matches('{').count(), line.matches('}').count());
}
