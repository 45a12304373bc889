//! The grammar's own labels for the nodes of trees, such as `VP` and `S/NP`.
//!
//! A template is an instance with a name at `label-path`. A sign has the name of the first whose
//! features unify with its own. A meta template adds the label of what the sign lacks.

use idlp_chart::Parse;
use idlp_forest::Derivation;
use idlp_forest::view::EdgeKind;
use idlp_fs::{Feature, Node, Place, Signature, Structure, Unifier};
use idlp_grammar::describe::Scope;

use crate::signs::{Signs, Status};
use crate::tdl::{Delphin, feature_names};

/// For a gap that no template fits.
const UNKNOWN: &str = "?";

#[derive(Default)]
pub struct Labels {
    templates: Vec<(Structure, String)>,
    /// Each with what goes before and after the label of the gap.
    metas: Vec<(Structure, [String; 2])>,
    /// Where a sign has its gap, and where a template has what is compared with that.
    gap_paths: Option<[Vec<Feature>; 2]>,
}

impl Labels {
    pub(crate) fn new(delphin: &Delphin, signs: &Signs, unifier: &mut Unifier) -> Self {
        let config = &delphin.config;
        let mut labels = Self::default();
        if config.get("parse-node-labels").is_none() {
            return labels;
        }
        let vocabulary = unifier.signature.vocabulary();
        let features = |path: &str| -> Option<Vec<_>> {
            feature_names(path).map(|name| vocabulary.find_feature(&name)).collect()
        };
        let path = |key, usual| features(&config.text_or(key, usual));
        let name = path("label-path", "LNAME").or_else(|| features("LABEL-NAME"));
        let (prefix, suffix) = (features("META-PREFIX"), features("META-SUFFIX"));
        let in_sign = path("recursive-label-path-in-sign", "SYNSEM NONLOC SLASH LIST FIRST")
            .or_else(|| features("SYNSEM NON-LOCAL SLASH LIST FIRST"));
        let in_label = path("recursive-label-path-in-label", "SYNSEM LOCAL");
        labels.gap_paths = in_sign.zip(in_label).map(Into::into);
        let instances = signs.instances.iter().chain(&delphin.labels);
        for instance in instances.filter(|each| each.status == Status::Other) {
            let Ok(template) = Scope::standalone(unifier, &instance.description) else { continue };
            let text =
                |path: &Option<Vec<_>>| string(&unifier.signature, &template, path.as_deref()?);
            if let Some(prefix) = text(&prefix) {
                let affixes = [prefix, text(&suffix).unwrap_or_default()];
                labels.metas.push((template, affixes));
            } else if let Some(name) = text(&name) {
                labels.templates.push((template, name));
            }
        }
        labels
    }

    /// For each node in preorder. As in ACE, a sign is taken as it is built from below.
    pub fn of_tree(&self, parse: &Parse, derivation: &Derivation) -> Vec<Option<String>> {
        if self.templates.is_empty() {
            return Vec::new();
        }
        let mut unifier = Unifier::new(parse.structure(derivation.nodes[0].node).1.clone());
        let mut labels = Vec::new();
        for step in derivation.preorder() {
            match parse.kind(step.node) {
                EdgeKind::Active => {}
                EdgeKind::Word => labels.push(None),
                _ => {
                    let sign = parse.structure(step.node).0;
                    labels.push(unifier.probe(|unifier| self.of_sign(unifier, sign)));
                }
            }
        }
        labels
    }

    fn of_sign(&self, unifier: &mut Unifier, sign: &Structure) -> Option<String> {
        let loaded = unifier.load(sign);
        let root = loaded.node(sign.root(0));
        let (_, name) = self.templates.iter().find(|(each, _)| fits(unifier, each, root))?;
        let Some((gap, in_label)) = self.gap(unifier, sign) else { return Some(name.clone()) };
        let meta = self.metas.iter().find(|(each, _)| fits(unifier, each, root));
        let Some((_, [prefix, suffix])) = meta else { return Some(name.clone()) };
        let of_gap = self.templates.iter().find(|(template, _)| {
            let Some(part) = template.follow(template.root(0), in_label) else { return false };
            unifier.probe(|unifier| {
                let part = unifier.load(template).node(part);
                unifier.unify(part, loaded.node(gap)).is_ok()
            })
        });
        Some(format!("{name}{prefix}{}{suffix}", of_gap.map_or(UNKNOWN, |(_, name)| name)))
    }

    /// What the sign lacks, and the path in a template to its counterpart.
    fn gap(&self, unifier: &Unifier, sign: &Structure) -> Option<(Place, &[Feature])> {
        let [in_sign, in_label] = self.gap_paths.as_ref()?;
        let last = unifier.signature.vocabulary().find_feature("LAST");
        let mut place = sign.root(0);
        for &feature in in_sign {
            let next = sign.get(place, feature)?;
            // What follows the end of a difference list is not in it.
            if last.and_then(|last| sign.get(place, last)) == Some(next) {
                return None;
            }
            place = next;
        }
        Some((place, in_label))
    }
}

/// The template's own type is left aside, since no sign has it.
fn fits(unifier: &mut Unifier, template: &Structure, sign: Node) -> bool {
    unifier.probe(|unifier| {
        let loaded = unifier.load(template);
        template.arcs(template.root(0)).all(|(feature, wanted)| match unifier.get(sign, feature) {
            Some(value) => unifier.unify(value, loaded.node(wanted)).is_ok(),
            None => true,
        })
    })
}

fn string(signature: &Signature, structure: &Structure, path: &[Feature]) -> Option<String> {
    let ty = structure.type_at(structure.follow(structure.root(0), path)?);
    signature.text(ty).map(str::to_owned)
}
