//! JSON, one object a sentence.
//!
//! Whatever has a fixed depth is a `serde` type. Trees and feature structures may be deeper than the
//! stack, so they are written a node at a time: `open` leaves an object open for what it holds.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::ops::Range;

use idlp_forest::view::{self, Content, EdgeKind, Tree, Visit};
use idlp_fs::{Avm, AvmNode};
use idlp_source::Citation;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::inline::escape;

/// It rises when a field is removed or changes its meaning.
const VERSION: u32 = 1;

/// The object of one sentence, while it is being written.
pub struct Object<'a>(&'a mut dyn Write);

impl<'a> Object<'a> {
    pub fn begin(out: &'a mut dyn Write, sentence: &str, tokens: &[String]) -> io::Result<Self> {
        open(out, &Sentence { version: VERSION, sentence, tokens })?;
        Ok(Self(out))
    }

    /// A number that is not finite becomes `null`.
    pub fn field(&mut self, key: &str, value: impl Serialize) -> io::Result<()> {
        field(self.0, key, value)
    }

    /// Holds one tree at a time, since there may be any number.
    pub fn trees(
        &mut self,
        trees: impl Iterator<Item = impl AsRef<Tree>>,
        features: bool,
    ) -> io::Result<()> {
        write!(self.0, ",\"trees\":[")?;
        for (position, each) in trees.enumerate() {
            comma(self.0, position > 0)?;
            tree(self.0, each.as_ref(), features)?;
        }
        write!(self.0, "]")
    }

    pub fn forest(&mut self, forest: &view::Forest, details: &view::Details) -> io::Result<()> {
        write!(self.0, ",\"forest\":{{\"roots\":")?;
        write(self.0, &forest.roots)?;
        write!(self.0, ",\"nodes\":[")?;
        let mut step_ids = 0..;
        for (id, (node, details)) in forest.nodes.iter().zip(&details.nodes).enumerate() {
            comma(self.0, id > 0)?;
            let steps = node.steps.iter().zip(&details.steps).zip(&mut step_ids);
            let steps =
                steps.map(|((step, details), id)| ForestStep::new(id, step, details)).collect();
            open(self.0, &Edge::new(id, &node.edge, Derivations { count: &node.count, steps }))?;
            field(self.0, "category", &node.edge.name)?;
            if let Some(spans) = &details.spans {
                field(self.0, "spans", spans)?;
            }
            if let Some(tree) = &details.category
                && let Content::Category { value, .. } = tree.nodes[0].content
            {
                Matrices::new(tree).category(self.0, value)?;
            }
            write!(self.0, "}}")?;
        }
        write!(self.0, "]")?;
        field(self.0, "components", &details.components)?;
        write!(self.0, "}}")
    }

    pub fn chart(&mut self, chart: &[view::ChartEntry]) -> io::Result<()> {
        let entries = chart.iter().enumerate();
        let edges = entries.map(|(id, entry)| Edge::new(id, &entry.edge, Step::new(&entry.step)));
        self.field("chart", Vec::from_iter(edges))
    }

    pub fn end(self) -> io::Result<()> {
        writeln!(self.0, "}}")
    }
}

#[derive(Serialize)]
struct Sentence<'a> {
    version: u32,
    sentence: &'a str,
    tokens: &'a [String],
}

#[derive(Serialize)]
struct Derivations<'a> {
    count: &'a str,
    steps: Vec<ForestStep<'a>>,
}

#[derive(Serialize)]
struct ForestStep<'a> {
    #[serde(flatten)]
    step: Step<'a>,
    id: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    log_weight: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    daughters: &'a Option<Option<Vec<Vec<usize>>>>,
}

impl<'a> ForestStep<'a> {
    fn new(id: usize, step: &'a view::Step, details: &'a view::StepDetails) -> Self {
        let view::StepDetails { key, log_weight, daughters } = details;
        Self { step: Step::new(step), id, key: key.as_deref(), log_weight: *log_weight, daughters }
    }
}

/// An edge with its origin: in a chart the first step that made it, and in a forest all of them.
#[derive(Serialize)]
struct Edge<'a, Origin> {
    id: usize,
    kind: &'static str,
    #[serde(flatten)]
    span: Option<Range<usize>>,
    /// Only if it has gaps.
    #[serde(skip_serializing_if = "Option::is_none")]
    spans: Option<Vec<Range<usize>>>,
    text: &'a str,
    #[serde(flatten)]
    origin: Origin,
}

impl<'a, Origin> Edge<'a, Origin> {
    fn new(id: usize, edge: &'a view::Edge, origin: Origin) -> Self {
        let span = Some(edge.start..edge.end);
        let (kind, span) = match edge.kind {
            EdgeKind::Word => ("word", span),
            EdgeKind::Passive => ("passive", span),
            EdgeKind::Active => ("active", span),
            EdgeKind::Item => ("item", span),
            EdgeKind::Constituent => ("constituent", span),
            EdgeKind::Constraint => ("constraint", None),
        };
        let spans = (!edge.gaps.is_empty()).then(|| edge.spans());
        Self { id, kind, span, spans, text: &edge.text, origin }
    }
}

#[derive(Serialize)]
struct Step<'a> {
    from: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    operation: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<Rule<'a>>,
}

impl<'a> Step<'a> {
    fn new(step: &'a view::Step) -> Self {
        Self {
            from: &step.from,
            operation: step.operation,
            rule: step.rule.as_deref().map(Rule::new),
        }
    }
}

#[derive(Serialize)]
struct Rule<'a> {
    file: &'a str,
    line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
}

impl<'a> Rule<'a> {
    fn new(rule: &'a Citation) -> Self {
        Self { file: &rule.file, line: rule.line, label: rule.label.as_deref() }
    }
}

/// The first field of a tree's node or of a value, whose key says what kind it is.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Name<'a> {
    Word(&'a str),
    Label(&'a str),
    Type(&'a str),
    String(&'a str),
}

impl<'a> Name<'a> {
    fn of_value(value: &'a AvmNode) -> Self {
        if value.is_string { Self::String(&value.name) } else { Self::Type(&value.name) }
    }
}

/// Writes a tree as nested objects, with no line break.
pub fn tree(out: &mut dyn Write, tree: &Tree, features: bool) -> io::Result<()> {
    let mut matrices = features.then(|| Matrices::new(tree));
    let mut after_sister = false;
    for visit in tree.walk() {
        match visit {
            Visit::Enter(index) => {
                comma(out, after_sister)?;
                open_node(out, tree, index, matrices.as_mut())?;
            }
            Visit::Leave(index) => out.write_all(if tree.is_word(index) { b"}" } else { b"]}" })?,
        }
        after_sister = matches!(visit, Visit::Leave(_));
    }
    Ok(())
}

/// Writes a node up to its first child. Without `matrices` it has no features.
fn open_node(
    out: &mut dyn Write,
    tree: &Tree,
    index: usize,
    matrices: Option<&mut Matrices>,
) -> io::Result<()> {
    let (node, name) = (&tree.nodes[index], tree.name(index));
    open(out, &if tree.is_word(index) { Name::Word(name) } else { Name::Label(name) })?;
    field(out, "start", node.start)?;
    field(out, "end", node.end)?;
    if tree.is_dissolved(index) {
        field(out, "liberated", true)?;
        field(out, "spans", tree.spans(index))?;
    }
    if let Some(chain) = node.chain {
        field(out, "chain", chain)?;
    }
    if let Content::Phrase { rule: Some(rule), .. } | Content::Category { rule: Some(rule), .. } =
        &node.content
    {
        field(out, "rule", Rule::new(rule))?;
    }
    match (&node.content, matrices) {
        (Content::Empty(_), _) => field(out, "empty", true)?,
        (Content::Trace(_), _) => field(out, "trace", true)?,
        (Content::Phrase { unchecked, .. }, Some(_)) if !unchecked.is_empty() => {
            field(out, "unchecked", unchecked)?
        }
        (Content::Category { value, .. }, Some(matrices)) => {
            if tree.is_named_by_rules {
                field(out, "type", &tree.avm.nodes[*value].name)?;
            }
            matrices.category(out, *value)?;
        }
        _ => {}
    }
    if tree.is_word(index) { Ok(()) } else { write!(out, ",\"children\":[") }
}

/// Writes one value of a tree as an object, with no line break.
pub fn value(out: &mut dyn Write, tree: &Tree, value: usize) -> io::Result<()> {
    open(out, &Name::of_value(&tree.avm.nodes[value]))?;
    Matrices::new(tree).category(out, value)?;
    write!(out, "}}")
}

/// Writes the categories of one tree. A shared value has one `id` throughout the tree, but is
/// spelt out once in every category, so that each can be read alone.
struct Matrices<'a> {
    avm: &'a Avm,
    uses: Vec<u32>,
    ids: HashMap<usize, usize>,
}

impl<'a> Matrices<'a> {
    fn new(tree: &'a Tree) -> Self {
        let mut uses = vec![0; tree.avm.nodes.len()];
        let categories = tree.nodes.iter().filter_map(|node| match node.content {
            Content::Category { value, .. } => Some(value),
            _ => None,
        });
        let mut reached: Vec<usize> = categories.collect();
        while let Some(value) = reached.pop() {
            uses[value] += 1;
            if uses[value] == 1 {
                reached.extend(tree.avm.nodes[value].arcs.iter().map(|(_, value)| value));
            }
        }
        Self { avm: &tree.avm, uses, ids: HashMap::new() }
    }

    fn id_field(&mut self, out: &mut dyn Write, value: usize) -> io::Result<()> {
        if self.uses[value] < 2 {
            return Ok(());
        }
        let next = self.ids.len() + 1;
        field(out, "id", self.ids.entry(value).or_insert(next))
    }

    fn category(&mut self, out: &mut dyn Write, root: usize) -> io::Result<()> {
        let nodes = &self.avm.nodes;
        self.id_field(out, root)?;
        write!(out, ",\"features\":{{")?;
        let mut written = HashSet::new();
        let mut stack = vec![nodes[root].arcs.iter().enumerate()];
        while let Some(arcs) = stack.last_mut() {
            let Some((position, (feature, value))) = arcs.next() else {
                stack.pop();
                out.write_all(if stack.is_empty() { b"}" } else { b"}}" })?;
                continue;
            };
            comma(out, position > 0)?;
            write(out, feature)?;
            write!(out, ":")?;
            if self.uses[*value] > 1 && !written.insert(*value) {
                write!(out, "{{\"ref\":{}}}", self.ids[value])?;
                continue;
            }
            let node = &nodes[*value];
            open(out, &Name::of_value(node))?;
            self.id_field(out, *value)?;
            if node.arcs.is_empty() {
                write!(out, "}}")?;
            } else {
                write!(out, ",\"features\":{{")?;
                stack.push(node.arcs.iter().enumerate());
            }
        }
        Ok(())
    }
}

/// Escapes more than JSON demands: all that a terminal would act on.
struct ForTerminals;

impl Formatter for ForTerminals {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        out.write_all(escape(text, |c| format!("\\u{:04x}", u32::from(c))).as_bytes())
    }
}

fn write(out: &mut dyn Write, value: impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut Serializer::with_formatter(out, ForTerminals))?)
}

/// Writes an object without its closing brace, so that more fields can follow.
fn open(out: &mut dyn Write, object: &impl Serialize) -> io::Result<()> {
    let mut bytes = Vec::with_capacity(64);
    write(&mut bytes, object)?;
    out.write_all(&bytes[..bytes.len() - 1])
}

fn field(out: &mut dyn Write, key: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, ",\"{key}\":")?;
    write(out, value)
}

fn comma(out: &mut dyn Write, is_needed: bool) -> io::Result<()> {
    out.write_all(if is_needed { b"," } else { b"" })
}
