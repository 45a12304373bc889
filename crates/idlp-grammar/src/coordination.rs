//! What the mother of a coordination has in common with its conjuncts: all but the paths that the rule mentions.

use idlp_fs::{Feature, TypeId};
use indexmap::IndexSet;

use crate::Rule;
use crate::model::{self, Description, Grammar, Mark, Path};

#[derive(Debug)]
pub struct Coordination {
    /// The paths that are left out. None continues another.
    exempt: Vec<Path>,
    /// The types, and the indexes of the FCRs, that speak of a feature on those paths. Only they
    /// can tie the rest of a category to what is left out.
    pub linking_types: Vec<TypeId>,
    pub linking_fcrs: Vec<usize>,
}

impl Coordination {
    fn new(exempt: Vec<Path>, grammar: &Grammar) -> Self {
        let links = |description: &Description| {
            let mut features = description.equations.iter().flat_map(|equation| &equation.path);
            features.any(|feature| exempt.iter().any(|path| path.contains(feature)))
        };
        let types = grammar.types.iter().filter(|declaration| links(&declaration.constraint));
        let fcrs = (0..grammar.fcrs.len()).filter(|&index| {
            let fcr = &grammar.fcrs[index];
            links(&fcr.condition) || fcr.consequence.as_ref().is_some_and(links)
        });
        let linking_types = types.map(|declaration| declaration.ty).collect();
        Self { linking_types, linking_fcrs: fcrs.collect(), exempt }
    }

    pub fn exempts(&self, path: &[Feature]) -> bool {
        self.exempt.iter().any(|exempt| path.starts_with(exempt))
    }

    /// Whether something at or below this path is left out.
    pub fn exempts_part_of(&self, path: &[Feature]) -> bool {
        self.exempt.iter().any(|exempt| exempt.starts_with(path))
    }

    pub fn exempts_all_of(&self, other: &Self) -> bool {
        other.exempt.iter().all(|path| self.exempts(path))
    }
}

fn mentioned(rule: &model::Rule) -> Vec<Path> {
    let conjuncts = rule.categories().filter(|category| category.has(Mark::Conjunct));
    let equations = conjuncts.chain([&rule.mother]).flat_map(|category| &category.equations);
    let mut paths: Vec<_> = equations.map(|equation| equation.path.clone()).collect();
    paths.retain(|path| !path.is_empty());
    paths.sort_unstable();
    paths.dedup_by(|later, earlier| later.starts_with(earlier));
    paths
}

/// The paths that each coordination leaves out. Rules that leave out the same share one.
#[derive(Default)]
pub(crate) struct Exemptions(IndexSet<Vec<Path>>);

impl Exemptions {
    /// Gives a rule its coordination, if it has conjuncts.
    pub fn attach(&mut self, rule: &mut Rule, written: &model::Rule) {
        if rule.slots.iter().any(|slot| slot.role.is_conjunct) {
            rule.coordination = Some(self.0.insert_full(mentioned(written)).0 as u32);
        }
    }

    pub fn coordinations(self, grammar: &Grammar) -> Vec<Coordination> {
        self.0.into_iter().map(|exempt| Coordination::new(exempt, grammar)).collect()
    }
}
