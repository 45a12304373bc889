//! Clashes of features, in words.

use idlp_explain::{Fault, words};
use idlp_fs::{Clash, Structure};
use idlp_grammar::Rule;

use super::{MAX_CLASHES, Reader};

impl<'a> Reader<'a> {
    pub(super) fn describe(&self, clash: &Clash) -> [String; 3] {
        self.wording.clash(&self.unifier.signature, clash)
    }

    /// The clashes that these daughters meet when they fill their slots of a frame in turn.
    pub(super) fn clashes(
        &mut self,
        rule: &Rule,
        frame: &Structure,
        daughters: &[usize],
    ) -> Vec<Clash> {
        let daughters: Vec<_> =
            daughters.iter().map(|&child| (self.tree[child].slot, self.structure(child))).collect();
        self.unifier.probe(|unifier| {
            let frame = unifier.load_roots(frame);
            for (slot, structure) in daughters {
                let Ok(slot) = rule.slots[slot].instantiate(unifier, &self.tables.symbols, &frame)
                else {
                    return Vec::new();
                };
                let daughter = unifier.load_root(structure);
                // Too many clashes are clashes still.
                let _ = unifier.unify_leniently(slot, daughter, MAX_CLASHES);
            }
            unifier.clashes()
        })
    }

    /// Whether a rule has taken a faulty phrase for what the rule that made it denies.
    pub(super) fn exploits_a_clash(&mut self) -> bool {
        self.tree.iter().skip(1).any(|branch| {
            let is_faulty = self.is_faulty(branch);
            branch.rule.filter(|_| is_faulty).is_some_and(|rule| {
                self.unifier.probe(|unifier| {
                    let mother = self.tables.symbols.structure(self.tables[rule].mother);
                    let mother = unifier.load_root(mother);
                    unifier.unify(branch.value, mother).is_err()
                })
            })
        })
    }

    /// What went wrong in the step that added a daughter.
    pub(super) fn daughter(&mut self, rule: &'a Rule, mother: usize, child: usize) {
        let branch = &self.tree[child];
        if self.is_inserted(branch) {
            return self.missing(rule, mother, child);
        }
        let pristine = rule.frame(&self.tables.symbols);
        let frame = self.derivation.nodes[branch.step]
            .left
            .map_or(pristine, |left| &self.snapshot(left).structure);
        let (first, mut blamed_features) = (self.tree[mother].children.start, Vec::new());
        let named = self.wording.rule_name(rule).map_or(String::new(), |name| format!(" `{name}`"));
        for clash in self.clashes(rule, frame, &[child]) {
            if blamed_features.contains(&clash.feature()) {
                continue;
            }
            blamed_features.push(clash.feature());
            self.cost += self.wording.clash_cost(&self.unifier.signature, &clash);
            let [path, wanted, found] = self.describe(&clash);
            let mut recurs = |daughters: &[usize]| {
                self.clashes(rule, pristine, daughters).iter().any(|c| c.path == clash.path)
            };
            let (fault, message) = if recurs(&[child]) {
                let message = format!(
                    "{path} is {found} in {}, but {wanted} is required by the rule{named}",
                    self.words(child)
                );
                (Fault::Requirement, message)
            } else {
                let sister = (first..child).find(|&sister| recurs(&[sister, child]));
                // The sister may have the value under another path.
                let reversed = sister
                    .map(|sister| self.clashes(rule, pristine, &[child, sister]))
                    .unwrap_or_default();
                let same = reversed
                    .iter()
                    .find(|other| (other.left, other.right) == (clash.right, clash.left));
                let first_path = same.map_or(path.clone(), |clash| self.describe(clash)[0].clone());
                let found = if first_path == path { found } else { format!("{path} is {found}") };
                let before =
                    || words(&self.tokens[self.span(mother).start..self.span(child).start]);
                let (sister, own) =
                    (sister.map_or_else(before, |sister| self.words(sister)), self.words(child));
                let message = format!(
                    "{first_path} is {wanted} in {sister} but {found} in {own}; agreement is required by the rule{named}"
                );
                (Fault::Agreement, message)
            };
            let sources = [
                self.source_beside(mother, child, &clash.path, clash.right),
                self.source_below(child, &clash.path, clash.left),
            ];
            let (site, values) = (self.site(child), self.values(&clash, sources));
            let places = [rule.span].into_iter().chain(self.origin(rule, branch.slot, &clash.path));
            let (fault, message) = match self.gap(fault, (mother, child), &clash) {
                Some((fault, gist)) => (fault, format!("{gist}: {message}")),
                None => (fault, message),
            };
            self.cost += self.clash_cost(fault, (mother, child), &values);
            let finding = self.report(fault, message, places);
            (finding.site, finding.values) = (site, Some(values));
        }
    }

    pub(super) fn root(&mut self, index: usize, clashes: Vec<Clash>) {
        let (start, whole) =
            (self.tables.symbols.structure(self.tables.starts[index]), self.structure(0));
        let root = self.wording.start(index);
        let (place, source) = match &self.tables.model.start {
            Some(start) => root
                .as_ref()
                .map_or((start.span, "the start category"), |(span, name)| (*span, name)),
            None => (
                self.tables.rules[0].span,
                "the start category, which is the mother of the first rule",
            ),
        };
        for clash in clashes {
            let [path, wanted, found] = self.describe(&clash);
            if path.is_empty() {
                let message = format!(
                    "the whole sentence is {}, but {} is required by {source}",
                    self.text(whole),
                    self.text(start)
                );
                self.report(Fault::Start, message, [place]);
            } else {
                let message = format!(
                    "{path} is {found} in {}, but {wanted} is required by {source}",
                    self.words(0)
                );
                let sources = [None, self.source_below(0, &clash.path, clash.left)];
                let values = self.values(&clash, sources);
                self.report(Fault::Requirement, message, [place]).values = Some(values);
            }
        }
    }
}
