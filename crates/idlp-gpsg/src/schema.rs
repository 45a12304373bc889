//! A rule schema: a mother and daughters, each with a range for how often it occurs.

use std::mem::take;

use idlp_fs::{Feature, TypeId};
use idlp_grammar::model::{
    Content, Daughter, Description, Equation, Group, Occurrence, Placement, Rule, Value, Variable,
    VariableName,
};
use idlp_source::Span;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The position of the mother among the members of a schema. The daughters follow.
pub const MOTHER: usize = 0;
pub const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub least: u32,
    pub most: u32,
}

impl Count {
    pub const ABSENT: Self = Self { least: 0, most: 0 };
    pub const ONCE: Self = Self { least: 1, most: 1 };
    pub const OPTIONAL: Self = Self { least: 0, most: 1 };
    pub const STAR: Self = Self { least: 0, most: UNBOUNDED };

    pub fn of(occurrence: Occurrence) -> Self {
        let most = if occurrence.repeats() { UNBOUNDED } else { 1 };
        Self { least: occurrence.is_required().into(), most }
    }

    pub fn minus(self, taken: u32) -> Self {
        let most = if self.most == UNBOUNDED { UNBOUNDED } else { self.most - taken };
        Self { least: self.least.saturating_sub(taken), most }
    }

    /// How many more than the least there may be.
    pub fn spare(self) -> u32 {
        self.minus(self.least).most
    }
}

pub fn equation(path: &[Feature], value: Value, span: Span) -> Equation {
    Equation { path: path.into(), value, span }
}

/// A statement's equation as part of a rule, in which the statement's variables start at `offset`.
/// It takes the span of the whole statement, by which later passes know where it came from.
pub fn imported(original: &Equation, offset: u32, statement: Span) -> Equation {
    let mut value = original.value.clone();
    rename(&mut value, |old| Variable(old.0 + offset));
    equation(&original.path, value, statement)
}

fn rename(value: &mut Value, new: impl FnOnce(Variable) -> Variable) {
    if let Value::Variable(variable) | Value::Series(variable) | Value::Item(variable) = value {
        *variable = new(*variable);
    }
}

pub fn variable_of(equation: &Equation) -> Option<Variable> {
    if let Value::Variable(variable) = equation.value { Some(variable) } else { None }
}

/// The mother or a daughter.
#[derive(Clone, Debug)]
pub struct Member {
    pub content: Content,
    pub count: Count,
    pub head: bool,
    pub placement: Placement,
    pub span: Span,
}

impl Member {
    /// `None` for a word.
    pub fn category(&self) -> Option<&Description> {
        if let Content::Category(category) = &self.content { Some(category) } else { None }
    }

    pub fn equations(&self) -> &[Equation] {
        self.category().map_or(&[], |category| &category.equations)
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.equations().iter().filter_map(variable_of)
    }

    /// Adds equations to a category. Like the next two methods, it leaves a word as it is.
    pub fn add(&mut self, equations: impl IntoIterator<Item = Equation>) {
        if let Content::Category(category) = &mut self.content {
            category.equations.extend(equations);
        }
    }

    pub fn set_equations(&mut self, equations: Vec<Equation>) {
        if let Content::Category(category) = &mut self.content {
            category.equations = equations.into();
        }
    }

    fn rename(&mut self, mut new: impl FnMut(Variable) -> Variable) {
        let Content::Category(category) = &mut self.content else { return };
        for equation in &mut category.equations {
            rename(&mut equation.value, &mut new);
        }
    }
}

#[derive(Clone, Debug)]
pub struct RuleSchema {
    /// A daughter that is ruled out gets the count 0, so that the others keep their positions.
    pub members: Vec<Member>,
    /// All else about the rule; its own mother and daughters are left empty. A group speaks of
    /// positions among the members, and may have one many times.
    pub rule: Rule,
    /// By variable: it has one value in the whole rule, not a new one in each repetition.
    pub is_global: Vec<bool>,
    /// The index of the written rule that it comes from.
    pub source: usize,
}

impl RuleSchema {
    pub fn new(written: &Rule, source: usize) -> Self {
        let mut rule = written.clone();
        let (span, content) = (rule.mother.span, Content::Category(take(&mut rule.mother)));
        let mut members = vec![Member {
            content,
            count: Count::ONCE,
            head: false,
            placement: Placement::default(),
            span,
        }];
        for Daughter { content, occurrence, head, placement, span } in take(&mut rule.daughters) {
            members.push(Member { content, count: Count::of(occurrence), head, placement, span });
        }
        rule.group = rule.group.map(|group| group.substitute(&mut |at| Group::Daughter(at + 1)));
        let mut is_global = vec![false; rule.variables.len()];
        for Variable(index) in written.mother.series() {
            is_global[index as usize] = true;
        }
        let mut schema = Self { members, rule, is_global, source };
        schema.make_shared_variables_global();
        schema
    }

    /// The positions of the mother and of the daughters that are not ruled out.
    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.members.len()).filter(|&at| self.count(at).most > 0)
    }

    pub fn daughters(&self) -> impl Iterator<Item = usize> + Clone {
        self.positions().skip(1)
    }

    pub fn count(&self, position: usize) -> Count {
        self.members[position].count
    }

    pub fn is_required(&self, position: usize) -> bool {
        self.count(position).least > 0
    }

    pub fn global_variables(&self) -> impl Iterator<Item = Variable> {
        (0..self.is_global.len() as u32).filter(|&at| self.is_global[at as usize]).map(Variable)
    }

    pub fn fresh_variable(&mut self, name: &str, is_global: bool) -> Variable {
        self.rule.variables.push(VariableName { name: name.into(), implicit: true });
        self.is_global.push(is_global);
        Variable(self.is_global.len() as u32 - 1)
    }

    /// Adds the variables of a metarule or a principle, and gives the number of the first.
    pub fn import_variables(&mut self, statement: &Self) -> u32 {
        let offset = self.is_global.len() as u32;
        for (variable, &is_global) in statement.rule.variables.iter().zip(&statement.is_global) {
            self.fresh_variable(&variable.name, is_global);
        }
        offset
    }

    /// The same for a description that stands alone.
    pub fn import_local_variables(&mut self, description: &Description) -> u32 {
        let offset = self.is_global.len() as u32;
        for _ in 0..description.variables().map(|variable| variable.0 + 1).max().unwrap_or(0) {
            self.fresh_variable("x", false);
        }
        offset
    }

    /// By variable: it stands in more than one member.
    pub fn shared_variables(&self) -> Vec<bool> {
        let mut first = vec![None; self.is_global.len()];
        let mut is_shared = vec![false; first.len()];
        for at in self.positions() {
            for Variable(index) in self.members[at].variables() {
                is_shared[index as usize] |= *first[index as usize].get_or_insert(at) != at;
            }
        }
        is_shared
    }

    pub fn make_shared_variables_global(&mut self) {
        for (index, is_shared) in self.shared_variables().into_iter().enumerate() {
            self.is_global[index] |= is_shared;
        }
    }

    /// A copy of a daughter, with new local variables.
    pub fn repetition(&mut self, position: usize, count: Count) -> Member {
        let mut copy = Member { count, ..self.members[position].clone() };
        let mut renamed = FxHashMap::default();
        copy.rename(|old| {
            if self.is_global[old.0 as usize] {
                return old;
            }
            let name = self.rule.variables[old.0 as usize].name.clone();
            *renamed.entry(old).or_insert_with(|| self.fresh_variable(&name, false))
        });
        copy
    }

    /// Leaves only counts that the notation has: two or more `A` become `A, A+`. Positions change.
    /// A rule with a group must be [settled](crate::groups::settled).
    pub fn normalise_counts(&mut self) {
        if let Some(group) = self.rule.group.take() {
            return self.spell_out(&group);
        }
        let (is_shared, mut members) = (self.shared_variables(), Vec::new());
        for position in 0..self.members.len() {
            let Count { least, most } = self.count(position);
            let mut counts = vec![Count::ONCE; least as usize];
            let needs_copy = self.needs_copy(position, &is_shared);
            match (most, counts.last_mut()) {
                (UNBOUNDED, Some(last)) if !needs_copy => last.most = UNBOUNDED,
                (UNBOUNDED, None) if needs_copy => counts.extend([Count::OPTIONAL, Count::STAR]),
                (UNBOUNDED, _) => counts.push(Count::STAR),
                _ => counts.resize(most as usize, Count::OPTIONAL),
            }
            if let Some((&count, others)) = counts.split_first() {
                members.push(Member { count, ..self.members[position].clone() });
                members.extend(others.iter().map(|&count| self.repetition(position, count)));
            }
        }
        self.members = members;
    }

    /// In the notation, repetitions share a variable only if another member has it too.
    fn needs_copy(&self, position: usize, is_shared: &[bool]) -> bool {
        let mut variables = self.members[position].variables();
        variables.any(|Variable(at)| self.is_global[at as usize] && !is_shared[at as usize])
    }

    /// Makes a member for each place in the group.
    fn spell_out(&mut self, group: &Group) {
        let (is_shared, mut members) =
            (self.shared_variables(), vec![self.members[MOTHER].clone()]);
        let group = group.substitute(&mut |at| {
            let is_twice = self.count(at).most > 1 && self.needs_copy(at, &is_shared);
            let copies = (0..1 + usize::from(is_twice)).map(|_| {
                members.push(self.repetition(at, Count::ONCE));
                Group::Daughter(members.len() - 1)
            });
            Group::choice(copies).expect("at least one copy")
        });
        for (member, occurrence) in members[1..].iter_mut().zip(group.occurrences()) {
            member.count = Count::of(occurrence);
        }
        (self.members, self.rule.group) = (members, Some(group));
    }

    /// Unmarks the items that a metarule has moved into the mother, or left without their series.
    pub fn drop_idle_items(&mut self) {
        let series =
            Vec::from_iter(self.members[MOTHER].category().into_iter().flat_map(|m| m.series()));
        for (position, member) in self.members.iter_mut().enumerate() {
            let Content::Category(category) = &mut member.content else { continue };
            for Equation { value, .. } in &mut category.equations {
                if matches!(value, Value::Item(own) if position == MOTHER || !series.contains(own))
                {
                    *value = Value::Type(TypeId::TOP);
                }
            }
        }
    }

    /// Replaces variables that stand at one path of a required member by one of them.
    pub fn merge_variables(&mut self) {
        let mut classes = petgraph::unionfind::UnionFind::<u32>::new(self.is_global.len());
        for member in self.members.iter().filter(|member| member.count.least > 0) {
            let mut first = FxHashMap::default();
            for equation in member.equations() {
                if let Some(Variable(index)) = variable_of(equation) {
                    classes.union(*first.entry(&equation.path).or_insert(index), index);
                }
            }
        }
        // The earliest is likeliest to have a name that the writer gave.
        let mut earliest = FxHashMap::default();
        self.substitute(|old| *earliest.entry(classes.find_mut(old.0)).or_insert(old));
    }

    /// Replaces each variable. What replaces a global variable is global.
    pub fn substitute(&mut self, new: impl FnMut(Variable) -> Variable) {
        let new: Vec<_> = (0..self.is_global.len() as u32).map(Variable).map(new).collect();
        for (old, new) in new.iter().enumerate() {
            self.is_global[new.0 as usize] |= self.is_global[old];
        }
        for member in self.members.iter_mut().filter(|member| member.count.most > 0) {
            member.rename(|old| new[old.0 as usize]);
        }
    }

    /// The rule, with only the variables that it uses. The counts must be normalised.
    pub fn into_rule(self) -> Rule {
        let (mut rule, mut used) = (self.rule, IndexSet::<_, FxBuildHasher>::default());
        for (position, mut member) in self.members.into_iter().enumerate() {
            member.rename(|old| Variable(used.insert_full(old).0 as u32));
            let Member { content, count, head, placement, span } = member;
            let occurrence = Occurrence::new(count.least > 0, count.most == UNBOUNDED);
            match content {
                Content::Category(mother) if position == MOTHER => rule.mother = mother,
                content => {
                    rule.daughters.push(Daughter { content, occurrence, head, placement, span })
                }
            }
        }
        if let Some(group) = rule.group.take() {
            rule.set_group(group.substitute(&mut |at| Group::Daughter(at - 1)));
        }
        rule.variables = used.iter().map(|old| rule.variables[old.0 as usize].clone()).collect();
        rule.drop_idle_comparisons();
        rule
    }
}
