//! Edges as text, for charts and forests.

use idlp_fs::{Avm, Detail, Signature, Structure};
use idlp_grammar::model::Occurrence;
use idlp_grammar::{Rule, RuleId, Tables};

use crate::automaton::Automaton;
use crate::inference::{Edge, Item};
use crate::progress::{Progress, counts};

/// Of the rules that share an edge, this many are shown.
const SHOWN_RULES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeKind {
    Word,
    Passive,
    Active,
}

#[derive(Clone, Debug)]
pub struct EdgeView {
    pub start: u32,
    pub end: u32,
    pub kind: EdgeKind,
    /// A word, a category, or a dotted rule.
    pub text: String,
}

/// A state or category, apart from the automaton.
#[derive(Debug)]
pub(crate) struct Snapshot {
    kind: EdgeKind,
    pub structure: Structure,
    pub is_ghost: bool,
    pub is_faulty: bool,
    progress: Option<Progress>,
    suspended: bool,
}

impl Snapshot {
    pub fn new(automaton: &Automaton, item: Item) -> Self {
        let (kind, structure, progress, suspended) = match item {
            Item::Passive(id) => {
                let category = automaton.category(id);
                let kind = if category.is_word { EdgeKind::Word } else { EdgeKind::Passive };
                (kind, category.structure, None, &category.suspended)
            }
            Item::Active(id) => {
                let (progress, bindings) = automaton.state(id);
                let bindings = automaton.parts.bindings(*bindings);
                (EdgeKind::Active, bindings.structure, Some(progress.clone()), &bindings.suspended)
            }
        };
        let is_ghost = matches!(item, Item::Passive(id) if automaton.category(id).is_ghost);
        let is_faulty =
            matches!(item, Item::Passive(id) if automaton.category(id).faults.count > 0);
        Self {
            kind,
            is_ghost,
            is_faulty,
            structure: automaton.parts.pool[structure].clone(),
            progress,
            suspended: !suspended.is_true(),
        }
    }

    pub fn view(&self, edge: &Edge, tables: &Tables, signature: &Signature) -> EdgeView {
        let (avm, roots) = Avm::new(signature, &self.structure);
        let mut text = match self.kind {
            EdgeKind::Word => avm.nodes[roots[0]].name.clone(),
            _ => avm.text(roots[0], Detail::Brief),
        };
        match &self.progress {
            Some(Progress::Set(id, bits)) => text += &unordered(tables, &tables[*id], bits),
            Some(Progress::Dots(dots)) => text += &dotted(tables, dots),
            None => {}
        }
        if self.suspended {
            text += " (check suspended)";
        }
        EdgeView { start: edge.start, end: edge.end, kind: self.kind, text }
    }
}

fn daughter(tables: &Tables, rule: &Rule, slot: usize, occurrence: Occurrence) -> String {
    let text = tables.symbols.structure(rule.slots[slot].symbol).text(&tables.signature);
    match occurrence {
        Occurrence::Once => text,
        Occurrence::Optional => format!("({text})"),
        Occurrence::Star => text + "*",
        Occurrence::Plus => text + "+",
    }
}

/// ` -> {found} • {left}`. Daughters under a star are not counted, and so never shown as found.
fn unordered(tables: &Tables, rule: &Rule, bits: &[u64]) -> String {
    let (mut found, mut left) = (Vec::new(), Vec::new());
    for (index, (slot, (_, count))) in rule.slots.iter().zip(counts(rule, bits)).enumerate() {
        let text = |occurrence| daughter(tables, rule, index, occurrence);
        let least = usize::from(slot.least).max(count);
        found.extend((0..count).map(|_| text(Occurrence::Once)));
        left.extend((count..least).map(|_| text(Occurrence::Once)));
        match slot.most {
            Some(most) => left.extend((least..most.into()).map(|_| text(Occurrence::Optional))),
            None => left.push(text(Occurrence::Star)),
        }
    }
    format!(" -> {{{}}} • {{{}}}", found.join(", "), left.join(", "))
}

/// ` -> found • left | left …`
fn dotted(tables: &Tables, dots: &[(RuleId, u16)]) -> String {
    let halves = dots.chunk_by(|a, b| a.0 == b.0).filter_map(|dots| {
        let (rule, dot) = (&tables[dots[0].0], usize::from(dots[0].1));
        Some((rule, rule.sequence.as_ref()?.split_at(dot))).filter(|(_, half)| !half.1.is_empty())
    });
    let text = |rule, part: &[(u16, Occurrence)]| {
        let texts =
            part.iter().map(|&(slot, times)| daughter(tables, rule, slot.into(), times) + " ");
        texts.collect::<String>()
    };
    let mut line = " -> ".to_owned();
    for (index, (rule, (found, left))) in halves.take(SHOWN_RULES + 1).enumerate() {
        line += &match index {
            0 => format!("{}• {}", text(rule, found), text(rule, left)),
            SHOWN_RULES => "| …".to_owned(),
            _ => format!("| {}", text(rule, left)),
        };
    }
    line.trim_end().to_owned()
}
