//! Puts the faults of a derivation into words, and weighs how far-fetched it is.

use std::ops::Range;

use idlp_explain::{Fault, Finding, GUESS, Repair, Site, Source, Value, words};
use idlp_forest::Derivation;

use super::relaxed::{Change, Relaxed};
use crate::item::{Item, Span};
use crate::model::{Entry, Feature, Kind, Side, text};
use crate::operation::Operation;
use crate::parse::Parse;

/// Its nodes are the indexes of the derivation's steps.
struct Reader<'a> {
    relaxed: &'a Relaxed<'a>,
    parse: &'a Parse,
    derivation: &'a Derivation,
    tokens: &'a [String],
    mothers: Vec<Option<usize>>,
    cost: usize,
}

/// `None` if a fault is idle, such as an empty phrase too many.
pub(super) fn read(
    relaxed: &Relaxed,
    parse: &Parse,
    derivation: &Derivation,
    tokens: &[String],
) -> Option<Repair> {
    let (steps, mothers) = (&derivation.nodes, derivation.mothers());
    let mut reader = Reader { relaxed, parse, derivation, tokens, mothers, cost: steps.len() };
    let mut findings = Vec::new();
    for leaf in (0..steps.len()).rev().filter(|&node| steps[node].left.is_none()) {
        match reader.origin(leaf).1 {
            Change::Missing => findings.push(reader.missing(leaf)?),
            Change::Stray => findings.push(reader.stray(leaf)?),
            Change::Selects(position) => findings.push(reader.selection(leaf, position)?),
            Change::None | Change::Lacks(_) => {}
        }
        findings.extend(reader.movement(leaf));
    }
    findings.extend(reader.start());
    Some(Repair { findings, cost: reader.cost })
}

fn owner(entry: &Entry) -> String {
    if entry.tokens.is_empty() { "an empty head".to_owned() } else { words(&entry.tokens) }
}

fn unchecked(entry: &Entry, owner: &str, feature: &Feature) -> Finding {
    let name = &feature.name;
    let reason = match feature.kind {
        Kind::Licensee => format!("no +{name} attracts it to where it stands"),
        Kind::Licensor | Kind::CovertLicensor => format!("no phrase with -{name} moves there"),
        _ => format!("it finds no {name} to select"),
    };
    let message = format!("{feature} of {owner} stays unchecked, since {reason}; see the entry");
    Finding::new(Fault::UncheckedFeature, message, vec![entry.span])
}

impl<'a> Reader<'a> {
    fn item(&self, node: usize) -> &'a Item {
        &self.parse.items[self.derivation.nodes[node].node.0 as usize]
    }

    fn range(&self, node: usize) -> Range<usize> {
        let Span { start, end } = self.item(node).extent();
        start as usize..end as usize
    }

    fn words(&self, node: usize) -> String {
        words(&self.tokens[self.range(node)])
    }

    /// The leaf that projects a node.
    fn head(&self, node: usize) -> usize {
        let heads = std::iter::successors(Some(node), |&node| self.derivation.nodes[node].left);
        heads.last().unwrap_or(node)
    }

    fn origin(&self, node: usize) -> (usize, Change) {
        self.relaxed.origins[self.derivation.nodes[self.head(node)].label.choice as usize]
    }

    /// The entry of a node's head, as the grammar has it.
    fn entry(&self, node: usize) -> &'a Entry {
        &self.relaxed.strict.entries[self.origin(node).0]
    }

    /// A leaf, and the nodes that it heads, from the lowest.
    fn projections(&self, leaf: usize) -> Vec<usize> {
        let is_head = |node, mother: usize| self.derivation.nodes[mother].left == Some(node);
        let above = |&node: &usize| self.mothers[node].filter(|&mother| is_head(node, mother));
        std::iter::successors(Some(leaf), above).collect()
    }

    fn site(&self, mother: usize, daughter: usize, child: usize) -> Option<Site> {
        let (phrase, words) = (self.range(mother), self.range(child));
        Some(Site { rule: self.origin(mother).0, daughter, phrase, words })
    }

    /// Some features of a node's head. `is_cited` if the message names its entry.
    fn value(&self, node: usize, text: String, is_cited: bool) -> Value {
        let entry = self.entry(node);
        let source = Source {
            rule: Some(self.origin(node).0),
            statement: entry.span,
            is_entry: true,
            words: self.range(self.head(node)),
            path: Vec::new(),
            written: None,
            via: Vec::new(),
            name: (!is_cited).then(|| format!("the entry for {}", owner(entry))),
        };
        Value { text, path: Vec::new(), source: Some(source) }
    }

    /// To blame what is not heard is a guess.
    fn blame(&mut self, entry: &Entry) {
        if entry.tokens.is_empty() {
            self.cost += GUESS / 2;
        }
    }

    fn missing(&mut self, leaf: usize) -> Option<Finding> {
        let merge = self.mothers[leaf].filter(|_| self.projections(leaf).len() == 1)?;
        let (head, argument) = (self.head(merge), self.entry(leaf));
        let is_adjoined =
            matches!(Operation::of(self.derivation.nodes[merge].label), Operation::Adjoin(_));
        if is_adjoined || self.origin(head).1 != Change::None {
            return None;
        }
        let entry = self.entry(head);
        let position = self.projections(head).iter().position(|&node| node == merge)? - 1;
        // Each licensee of the argument is a small guess.
        self.cost += argument.tail().len() * GUESS / 40;
        let mut owner = owner(entry);
        if entry.tokens.is_empty() {
            self.cost += GUESS / 10;
            if !self.range(merge).is_empty() {
                owner = format!("the empty head of {}", self.words(merge));
            }
        }
        let finding = unchecked(entry, &owner, &entry.features[position]);
        Some(Finding { site: self.site(merge, position, leaf), ..finding })
    }

    fn selection(&mut self, leaf: usize, position: usize) -> Option<Finding> {
        let merge = *self.projections(leaf).get(position + 1)?;
        let argument = self.derivation.nodes[merge].right?;
        let (entry, found) = (self.entry(leaf), &self.entry(argument).tail()[0].name);
        if self.item(argument).spans().next().is_none() || *found == entry.features[position].name {
            return None;
        }
        self.blame(entry);
        if self.entry(argument).tokens.is_empty() {
            self.cost += GUESS / 10;
        }
        let (selector, wanted) = (&entry.features[position], &entry.features[position].name);
        let message = format!(
            "{} is {found}, but {} selects {wanted}, by {selector} in the entry",
            self.words(argument),
            owner(entry)
        );
        let values =
            [self.value(leaf, wanted.clone(), true), self.value(argument, found.clone(), false)];
        let finding = Finding::new(Fault::Selection, message, vec![entry.span]);
        Some(Finding {
            site: self.site(merge, position, argument),
            values: Some(values),
            ..finding
        })
    }

    /// A phrase of a category that some entry selects is an argument, unless the grammar also adjoins it.
    fn stray(&mut self, leaf: usize) -> Option<Finding> {
        let (steps, strict) = (&self.derivation.nodes, self.relaxed.strict);
        let phrase = steps[self.mothers[leaf]?].right?;
        let adjoined = self.mothers[*self.projections(leaf).last()?]?;
        let (Operation::Adjoin(index), Some(host)) =
            (Operation::of(steps[adjoined].label), steps[adjoined].left)
        else {
            return None;
        };
        if self.range(phrase).is_empty() || self.range(host).is_empty() {
            return None;
        }
        let (side, entry) =
            (self.relaxed.grammar.lexicon.adjunctions[index].side, self.entry(host));
        let (features, category) = (self.entry(phrase).tail(), &entry.tail()[0]);
        let selects = |entry: &&Entry| {
            entry.features.iter().any(|f| f.kind.is_selector() && f.name == features[0].name)
        };
        let adjunctions = strict.adjunctions.iter().filter(|each| each.modifier == features);
        let nearest = adjunctions.min_by_key(|each| each.host[0] != *category);
        let mut selectors = strict.entries.iter().filter(selects).peekable();
        let (own, modifier) = (self.words(phrase), text(features));
        let (message, places, is_usual) = if nearest.is_none() && selectors.peek().is_some() {
            let message = format!(
                "{own} ({}) is an argument too many: {} has no selector left for it; see the entry",
                features[0],
                owner(entry)
            );
            (message, vec![entry.span], selectors.any(|other| other.tail()[0] == *category))
        } else {
            let (side, statement) = match side {
                Side::Left => ("left", format!("{modifier} >> {category}")),
                Side::Right => ("right", format!("{category} << {modifier}")),
            };
            let message = format!(
                "{own} cannot adjoin to the {side} of {}, since there is no adjunction `{statement}`{}",
                self.words(host),
                if nearest.is_some() { "; the nearest is the one" } else { "" }
            );
            let is_usual = nearest.is_some_and(|each| each.host[0] == *category);
            (message, nearest.iter().map(|each| each.span).collect(), is_usual)
        };
        // Of the many hosts, take a small one, of a category that has such dependents elsewhere.
        self.cost += self.range(host).len() * GUESS / 200
            + usize::from(!is_usual) * GUESS / 5
            + usize::from(entry.tokens.is_empty()) * GUESS / 20;
        let is_cited = places == [entry.span];
        let values = [
            self.value(host, category.name.clone(), is_cited),
            self.value(phrase, modifier, false),
        ];
        let site = self.site(adjoined, entry.features.len() - entry.tail().len(), phrase);
        Some(Finding {
            site,
            values: Some(values),
            ..Finding::new(Fault::Unattached, message, places)
        })
    }

    /// The licensors and licensees of an entry that are left out, or wait beside a rival.
    fn movement(&mut self, leaf: usize) -> Vec<Finding> {
        let (grammar, entry, change) =
            (&*self.relaxed.grammar, self.entry(leaf), self.origin(leaf).1);
        if change == Change::Stray {
            return Vec::new();
        }
        let projection = self.projections(leaf).pop().unwrap_or(leaf);
        let own = self.item(projection).extent();
        let above = std::iter::successors(self.mothers[projection], |&node| self.mothers[node]);
        let above: Vec<_> = above.map(|node| self.item(node)).collect();
        // Another mover with this licensee, in an item above the entry's maximal projection.
        let rival = |licensee: &Feature, is_omitted: bool| {
            above.iter().find_map(|item| {
                let movers = item.movers.iter();
                let mut movers =
                    movers.filter(|m| grammar.feature(grammar.first(m.features)) == *licensee);
                if !is_omitted && movers.next()?.span != own {
                    return None;
                }
                Some(movers.next_back()?.span)
            })
        };
        let mut findings = Vec::new();
        for (position, feature) in entry.features.iter().enumerate() {
            let is_omitted = change == Change::Lacks(position);
            let finding = match rival(feature, is_omitted) {
                Some(other) => self.shortest_move(entry, feature, [own, other]),
                None if is_omitted => unchecked(entry, &owner(entry), feature),
                None => continue,
            };
            findings.push(Finding { site: self.site(projection, position, leaf), ..finding });
            self.blame(entry);
        }
        findings
    }

    fn shortest_move(&self, entry: &Entry, licensee: &Feature, mut movers: [Span; 2]) -> Finding {
        movers.sort_by_key(|span| span.start);
        let [a, b] = movers.map(|span| words(&self.tokens[span.start as usize..span.end as usize]));
        let message = format!(
            "{a} and {b} both wait to check {licensee}, against the shortest-move constraint; see the entry"
        );
        Finding::new(Fault::ShortestMove, message, vec![entry.span])
    }

    fn start(&mut self) -> Option<Finding> {
        let category = self.relaxed.grammar.text(self.item(0).chain.features);
        let (names, places): (Vec<_>, _) = self.relaxed.strict.starts.iter().cloned().unzip();
        if names.contains(&category) {
            return None;
        }
        self.cost += GUESS / 4;
        let names = names.join(" or ");
        let message = format!(
            "the whole sentence is {category}, but {names} is required by the start category"
        );
        Some(Finding::new(Fault::Start, message, places))
    }
}
