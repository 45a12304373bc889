//! Compiles one rule: sorts its daughters into slots, and builds its frame.

use idlp_fs::{Node, Structure, Unifier};
use idlp_source::Diagnostic;
use smallvec::SmallVec;

use crate::describe::{Scope, Unsatisfiable};
use crate::model::{self, Content, Daughter, Group, Mark, Occurrence, Path, Value, Variable};
use crate::{
    Condition, Formula, PositionAutomaton, Predicates, Role, Rule, Site, Slot, Symbol, Symbols,
};

/// The most daughters in a rule, and the most variables that they share.
pub const MAX_DAUGHTERS: usize = 1000;

pub struct RuleCompiler<'a> {
    pub unifier: &'a mut Unifier,
    pub symbols: &'a mut Symbols,
    pub predicates: &'a mut Predicates,
}

type Items = Box<[(Path, u16)]>;

/// The slots of a rule, as they fill up.
struct Sorter {
    slots: Vec<Slot>,
    /// What each slot's description says, together with the rule's shared values.
    keys: Vec<Option<Structure>>,
    sequence: SmallVec<[(u16, Occurrence); 4]>,
    /// In a fixed sequence the position tells daughters apart, so each keeps a slot of its own.
    fixed: bool,
    /// By daughter.
    roles: SmallVec<[Role; 4]>,
}

impl Sorter {
    fn new(rule: &model::Rule) -> Self {
        let once = rule.daughters.iter().all(|daughter| daughter.occurrence == Occurrence::Once);
        Self {
            slots: Vec::with_capacity(rule.daughters.len()),
            keys: Vec::new(),
            sequence: SmallVec::new(),
            fixed: once && (rule.ordered || rule.daughters.len() < 2),
            roles: SmallVec::new(),
        }
    }

    fn add(
        &mut self,
        symbol: Symbol,
        key: Option<Structure>,
        items: Items,
        occurrence: Occurrence,
    ) {
        let role = self.roles[self.sequence.len()];
        let same = |&index: &usize| {
            let slot = &self.slots[index];
            (slot.symbol, slot.role) == (symbol, role)
                && slot.items == items
                && self.keys[index] == key
        };
        let (least, most) =
            (u16::from(occurrence.is_required()), (!occurrence.repeats()).then_some(1));
        let index = (0..self.keys.len()).find(same).unwrap_or(self.slots.len());
        if let Some(slot) = self.slots.get_mut(index) {
            slot.least += least;
            slot.most = slot.most.zip(most).map(|(before, more)| before + more);
        } else {
            let daughter = self.sequence.len() as u16;
            self.slots.push(Slot { symbol, site: Site::Apart, items, least, most, daughter, role });
            if !self.fixed {
                self.keys.push(key);
            }
        }
        self.sequence.push((index as u16, occurrence));
    }

    /// A slot can be required though none of its daughters is, as in `{A B | B A}`.
    fn bound_by(&mut self, group: &Group) {
        for (slot, index) in self.slots.iter_mut().zip(0..) {
            let (least, most) = group.bounds(&|position| self.sequence[position].0 == index);
            (slot.least, slot.most) = (least as u16, most.try_into().ok());
        }
    }
}

/// The variables that stand in more than one category of the rule. Sorted.
fn shared_variables(rule: &model::Rule) -> Vec<Variable> {
    let mut uses = Vec::new();
    for (index, category) in rule.categories().enumerate() {
        uses.extend(category.variables().map(|variable| (variable, index)));
    }
    uses.sort_unstable();
    uses.dedup();
    uses.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses.len() > 1).map(|uses| uses[0].0).collect()
}

/// The series stand in the frame right after the mother.
fn items(daughter: &Daughter, series: &[Variable]) -> Items {
    let mut items = Vec::new();
    for equation in daughter.category().into_iter().flat_map(|category| &category.equations) {
        if let Some(at) = series.iter().position(|&each| equation.value == Value::Item(each)) {
            let item = (equation.path.clone(), at as u16 + 1);
            if !items.contains(&item) {
                items.push(item);
            }
        }
    }
    items.into()
}

impl RuleCompiler<'_> {
    pub fn compile(&mut self, source: usize, rule: &model::Rule) -> Result<Rule, Vec<Diagnostic>> {
        let shared = shared_variables(rule);
        if rule.daughters.len().max(shared.len()) > MAX_DAUGHTERS {
            let message =
                format!("a rule has at most {MAX_DAUGHTERS} daughters and shared variables");
            return Err(vec![Diagnostic::error(rule.span, message)]);
        }
        let mut errors = Vec::new();
        let mut conditions = Vec::new();
        for model::Condition { formula, span } in &rule.conditions {
            let formula = formula.substitute(&mut |literal| match self
                .predicates
                .intern(self.unifier, literal)
            {
                Ok(predicate) => Formula::Literal(predicate),
                Err(error) => {
                    errors.push(error.into());
                    Formula::TRUE
                }
            });
            conditions.push(Condition { formula, span: *span });
        }
        let mut sorter = Sorter::new(rule);
        for daughter in &rule.daughters {
            sorter.roles.push(self.role(rule, daughter));
        }
        let built = if rule.is_deferred {
            // Any frame keeps the parser from taking the symbol for the whole mother.
            self.without_sharing(rule, &mut sorter)
                .map(|mother| (mother, Some(self.symbols.structure(mother).clone())))
        } else if shared.is_empty() && rule.mother.series().next().is_none() {
            self.without_sharing(rule, &mut sorter).map(|mother| (mother, None))
        } else {
            self.unifier.probe(|unifier| {
                let mut builder = FrameBuilder::new(unifier, self.symbols, rule, &shared);
                builder.build(&mut sorter)
            })
        };
        if let (Ok(_), Some(group)) = (&built, &rule.group) {
            sorter.bound_by(group);
        }
        match built {
            Ok((mother, frame)) if errors.is_empty() => Ok(Rule {
                label: rule.label.clone(),
                span: rule.span,
                source,
                is_external: rule.is_external,
                is_deferred: rule.is_deferred,
                mother,
                frame,
                sequence: (rule.ordered || sorter.fixed).then_some(sorter.sequence),
                groups: rule.group.clone().map(|group| PositionAutomaton::new(group).into()),
                slots: sorter.slots.into(),
                conditions: conditions.into(),
                test: self.predicates.intern_tests(self.unifier, &rule.mother),
                coordination: None,
                lp_checks: Box::default(),
                domain: None,
                tracked: Box::default(),
                duplicate_instances: None,
            }),
            Ok(_) => Err(errors),
            Err(error) => {
                errors.push(error.into());
                Err(errors)
            }
        }
    }

    fn role(&mut self, rule: &model::Rule, daughter: &Daughter) -> Role {
        let category = daughter.category();
        Role {
            is_head: daughter.head && !rule.ordered && self.predicates.tell_heads_apart,
            placement: daughter.placement,
            is_conjunct: category.is_some_and(|category| category.has(Mark::Conjunct)),
            test: category
                .and_then(|category| self.predicates.intern_tests(self.unifier, category)),
        }
    }

    fn without_sharing(
        &mut self,
        rule: &model::Rule,
        sorter: &mut Sorter,
    ) -> Result<Symbol, Unsatisfiable> {
        let mother = if rule.is_deferred {
            self.symbols.of_description(self.unifier, &rule.mother.first_type())?
        } else {
            self.symbols.of_mother(self.unifier, &rule.mother)?
        };
        for daughter in &rule.daughters {
            let symbol = match &daughter.content {
                Content::Category(description) => {
                    self.symbols.of_description(self.unifier, description)?
                }
                Content::Word(word) | Content::Unmatchable(word) => {
                    self.symbols.of_word(self.unifier, *word)
                }
            };
            sorter.add(symbol, None, Items::default(), daughter.occurrence);
        }
        Ok(mother)
    }
}

/// Builds a rule with shared variables. A daughter that is absent says nothing, so only the
/// required ones go into the frame.
struct FrameBuilder<'a> {
    unifier: &'a mut Unifier,
    symbols: &'a mut Symbols,
    rule: &'a model::Rule,
    shared: &'a [Variable],
    /// The value of each shared variable.
    values: Vec<Node>,
    scope: Scope,
}

impl<'a> FrameBuilder<'a> {
    fn new(
        unifier: &'a mut Unifier,
        symbols: &'a mut Symbols,
        rule: &'a model::Rule,
        shared: &'a [Variable],
    ) -> Self {
        let mut scope = Scope::new(rule.categories());
        let values =
            shared.iter().map(|&variable| scope.bindings.value(unifier, variable)).collect();
        Self { unifier, symbols, rule, shared, values, scope }
    }

    fn build(&mut self, sorter: &mut Sorter) -> Result<(Symbol, Option<Structure>), Unsatisfiable> {
        let daughters = &self.rule.daughters;
        let mut roots = vec![self.scope.build(self.unifier, &self.rule.mother)?];
        let series: Vec<_> = self.rule.mother.series().collect();
        for &variable in &series {
            let value = self.scope.bindings.value(self.unifier, variable);
            self.unifier.begin_series(value);
            roots.push(value);
        }
        let mut required = Vec::new();
        for daughter in daughters {
            let category = daughter.category().filter(|_| daughter.occurrence.is_required());
            required.push(category.map(|c| self.scope.build(self.unifier, c)).transpose()?);
        }
        for (daughter, &node) in daughters.iter().zip(&required) {
            let (symbol, key) = match daughter.content {
                Content::Word(word) | Content::Unmatchable(word) => {
                    (self.symbols.of_word(self.unifier, word), None)
                }
                Content::Category(_) => {
                    self.with_daughter(daughter, node, |unifier, symbols, all| {
                        (
                            symbols.of_node(unifier, all[0]),
                            (!sorter.fixed).then(|| unifier.freeze(all)),
                        )
                    })?
                }
            };
            sorter.add(symbol, key, items(daughter, &series), daughter.occurrence);
        }
        for slot in &mut sorter.slots {
            let index = usize::from(slot.daughter);
            let once = slot.most == Some(1);
            slot.site = self.site(&daughters[index], required[index], once, &mut roots)?;
        }
        self.unifier.strip(roots[0], &self.symbols.deleted);
        Ok((self.symbols.of_node(self.unifier, roots[0]), Some(self.unifier.freeze(&roots))))
    }

    fn site(
        &mut self,
        daughter: &Daughter,
        node: Option<Node>,
        once: bool,
        roots: &mut Vec<Node>,
    ) -> Result<Site, Unsatisfiable> {
        let variables = daughter.category().into_iter().flat_map(|category| category.variables());
        let mut used: Vec<_> =
            variables.filter_map(|v| self.shared.binary_search(&v).ok()).collect();
        used.sort_unstable();
        used.dedup();
        let mut link = |node| {
            let known = roots[1..].iter().position(|&root| root == node);
            known.map_or_else(|| (roots.push(node), roots.len() as u16 - 1).1, |at| at as u16 + 1)
        };
        Ok(match node {
            _ if used.is_empty() => Site::Apart,
            Some(node) if once => Site::Frame(link(node)),
            _ => {
                let links = used.iter().map(|&variable| link(self.values[variable])).collect();
                let template = self.with_daughter(daughter, node, |unifier, _, all| {
                    let values = used.iter().map(|&variable| all[variable + 1]);
                    unifier.freeze(&std::iter::once(all[0]).chain(values).collect::<Vec<_>>())
                })?;
                Site::Template(Box::new((template, links)))
            }
        })
    }

    /// Looks at a daughter followed by the shared values, building it for the while if it is
    /// not in the frame.
    fn with_daughter<T>(
        &mut self,
        daughter: &Daughter,
        node: Option<Node>,
        look: impl FnOnce(&mut Unifier, &mut Symbols, &[Node]) -> T,
    ) -> Result<T, Unsatisfiable> {
        self.unifier.probe(|unifier| {
            let node = match (node, daughter.category()) {
                (None, Some(category)) => self.scope.clone().build(unifier, category)?,
                _ => node.unwrap_or(Node::ABSENT),
            };
            Ok(look(unifier, self.symbols, &[&[node], &*self.values].concat()))
        })
    }
}
