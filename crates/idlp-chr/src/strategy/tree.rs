//! From a derivation of `accept` to a parse tree.

use idlp_forest::view::{self, Content, Tree};
use idlp_forest::{Application, Derivation, Label, NodeId};
use idlp_fs::{Avm, AvmNode};
use idlp_grammar::{RuleId, Symbol};
use idlp_store::{Exceeded, Meter};

use super::categories::Value;
use super::records::{NO_RULE, Record};
use super::{Parse, Strategy};
use crate::{Node, Term};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Accept,
    Phrase(Term),
    Word(Term),
}

/// A node of the tree, before its category is resolved or named.
struct Branch {
    kind: Kind,
    span: (usize, usize),
    rule: Option<RuleId>,
    children: Vec<usize>,
}

impl Parse {
    pub fn tree(&self, derivation: &Derivation) -> Result<Tree, Exceeded> {
        let branches = self.branches(derivation);
        // Neither `accept` nor a new start symbol such as Earley's belongs to the tree.
        let is_of_grammar = |branch: usize| match branches[branch].kind {
            Kind::Phrase(term) => self.recorder.categories.is_category(term, &self.terms),
            Kind::Accept | Kind::Word(_) => false,
        };
        let mut root = 0;
        while let [only] = branches[root].children[..]
            && (root == 0 || (!is_of_grammar(root) && is_of_grammar(only)))
        {
            root = only;
        }
        self.resolved(&branches, root).unwrap_or_else(|| self.named(&branches, root))
    }

    /// The word in `t(Word)`.
    fn terminal(&self, category: Term) -> Option<Term> {
        match self.terms.node(category) {
            Node::Compound(name, &[word]) if self.terms.text(name) == "t" => Some(word),
            _ => None,
        }
    }

    /// The words and constituents of a derivation, looking through its parts.
    fn branches(&self, derivation: &Derivation) -> Vec<Branch> {
        let branch = |kind, span| Branch { kind, span, rule: None, children: Vec::new() };
        let mut branches = vec![branch(Kind::Accept, (0, self.recorder.length))];
        let add = |branches: &mut Vec<Branch>, mother: usize, kind, span| {
            let index = branches.len();
            branches[mother].children.push(index);
            branches.push(branch(kind, span));
            index
        };
        let mut stack = vec![(0, 0)];
        while let Some((index, mut owner)) = stack.pop() {
            let Application { node, label, left, right } = derivation.nodes[index];
            if let (record, Some(constituent)) = self.nodes[node.0 as usize] {
                let (category, span) = (constituent.category, (constituent.start, constituent.end));
                if let Some(word) = self.terminal(category) {
                    add(&mut branches, owner, Kind::Word(word), span);
                    continue;
                }
                // A program may copy a word into a constituent of its own.
                let Branch { kind, span: outer, rule, .. } = branches[owner];
                let is_same = (kind, outer, rule) == (Kind::Phrase(category), span, None);
                if !(is_same && matches!(record, Record::Word(_))) {
                    owner = add(&mut branches, owner, Kind::Phrase(category), span);
                }
                if let Record::Word(word) = record {
                    add(&mut branches, owner, Kind::Word(self.terms.arguments(word)[2]), span);
                }
            }
            if label.choice != NO_RULE {
                branches[owner].rule.get_or_insert(RuleId(label.choice));
            }
            stack.extend([right, left].into_iter().flatten().map(|child| (child, owner)));
        }
        for index in 0..branches.len() {
            let mut children = std::mem::take(&mut branches[index].children);
            children.sort_by_key(|&child| branches[child].span);
            branches[index].children = children;
        }
        branches
    }

    /// The tree with resolved features, if `fill` made every category from just its children.
    /// It is recast as a derivation of the ID/LP parser, with one step for each daughter.
    fn resolved(&self, branches: &[Branch], root: usize) -> Option<Result<Tree, Exceeded>> {
        let blank = |branch: usize| Application {
            node: NodeId(branch as u32),
            label: idlp_chart::word_label(Symbol(0)),
            left: None,
            right: None,
        };
        let (mut nodes, mut stack) = (vec![blank(root)], vec![(root, 0)]);
        while let Some((index, mut step)) = stack.pop() {
            let branch = &branches[index];
            let value = match branch.kind {
                Kind::Accept => return None,
                Kind::Phrase(term) => self.recorder.categories.value(term, &self.terms)?,
                Kind::Word(_) => continue,
            };
            let Value::Category { origin: Some((rule, slots)), .. } = value else { return None };
            if slots.len() != branch.children.len() {
                return None;
            }
            for (&slot, &child) in slots.iter().zip(&branch.children).rev() {
                let (label, next) = (Label { rule: rule.0, choice: slot.into() }, nodes.len());
                nodes[step] =
                    Application { label, left: Some(next), right: Some(next + 1), ..blank(index) };
                nodes.extend([blank(index), blank(child)]);
                stack.push((child, next + 1));
                step = next;
            }
            nodes[step].label = Label { rule: rule.0, choice: 0 };
        }
        let Strategy { tables, grammar_rules, .. } = &*self.strategy;
        let span = |node: NodeId| {
            let (start, end) = branches[node.0 as usize].span;
            start..end
        };
        idlp_chart::resolve(tables, &Derivation { nodes }, &Default::default(), span, grammar_rules)
            .transpose()
    }

    /// The tree with each category named by its term.
    fn named(&self, branches: &[Branch], root: usize) -> Result<Tree, Exceeded> {
        let (mut meter, mut bytes) = (Meter::new(&self.limits), 0);
        let (mut nodes, mut avm, mut queue) = (Vec::new(), Avm::default(), vec![root]);
        while let Some(branch) = queue.get(nodes.len()).map(|&index| &branches[index]) {
            let name = match branch.kind {
                Kind::Accept => "accept".to_owned(),
                Kind::Phrase(term) | Kind::Word(term) => match self.terms.node(term) {
                    Node::Atom(name) => self.terms.text(name).to_owned(),
                    _ => self.text(term, &mut meter, bytes)?,
                },
            };
            bytes += name.len();
            let content = if let Kind::Word(_) = branch.kind {
                Content::Word(name)
            } else {
                avm.nodes.push(AvmNode { name, ..AvmNode::default() });
                let rule = branch.rule.map(|rule| self.strategy.cite_grammar(rule));
                Content::Category { rule, value: avm.nodes.len() - 1 }
            };
            let children = (queue.len()..queue.len() + branch.children.len()).collect();
            queue.extend(&branch.children);
            let (start, end) = branch.span;
            nodes.push(view::Node {
                start,
                end,
                children,
                chain: None,
                is_liberated: false,
                content,
            });
        }
        Ok(Tree { nodes, avm, is_named_by_rules: false })
    }
}
