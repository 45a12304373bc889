//! Tokens as structures: how they are made, mapped, and put into lexical entries.

use std::ops::Range;

use idlp_fs::{Failure, Feature, Node, Signature, Structure, TypeId, Unifier};
use idlp_grammar::describe::Scope;
use idlp_source::lattice::{Arc, Lattice, Reads};
use idlp_source::{Parsed, fail};
use idlp_store::{Exceeded, Limits};
use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::keys::Keys;
use super::machine::{Halt, apply};
use super::rule::MappingRule;
use crate::signs::{Signs, Status};

type Path = Vec<Feature>;

const MISFIT: Exceeded = Exceeded::Other(0, "tokens that do not fit `token-type`");

pub(crate) struct TokenPaths {
    ty: TypeId,
    form: Path,
    from: Option<Path>,
    to: Option<Path>,
    /// With the features of a difference list.
    id: Option<(Path, [Feature; 2])>,
    /// The lists that a tagger would fill.
    tags: Vec<Path>,
    /// Where an entry has the list of its tokens, and the last of them.
    list: Option<Path>,
    last: Option<Path>,
    /// The orthography, under `generics-overwrite-orth`.
    overwritten: Option<Path>,
    /// By instance, what a generic entry asks of its token.
    wanted: FxHashMap<usize, Structure>,
}

/// The tokens of one input, after any mapping.
pub struct Tokens {
    /// Has their forms.
    pub(crate) lattice: Lattice,
    /// By arc, with the signature that has their types.
    pub(crate) structures: Option<(Vec<Structure>, Signature)>,
    /// By state, the positions of the input at or before it, and at or after it.
    origins: Vec<[usize; 2]>,
}

impl Tokens {
    pub(crate) fn plain(input: &Lattice) -> Self {
        Self { lattice: input.clone(), structures: None, origins: Vec::new() }
    }

    /// For each state but the last, the form of a shortest token that starts there.
    pub(crate) fn forms(&self) -> Vec<String> {
        let form = |state| {
            let arc = self.lattice.arcs_from(state).min_by_key(|arc| arc.to);
            arc.and_then(|arc| arc.reads.token()).unwrap_or_default().to_owned()
        };
        (0..self.lattice.states() - 1).map(form).collect()
    }

    /// The least stretch of the input that holds this one of the lattice.
    pub fn in_input(&self, Range { start, end }: Range<usize>) -> Range<usize> {
        let origin = |state: usize| self.origins.get(state).copied().unwrap_or([state; 2]);
        origin(start)[0]..origin(end)[1]
    }
}

fn set(unifier: &mut Unifier, root: Node, path: &[Feature], text: &str) -> Result<(), Failure> {
    let (node, string) = (unifier.descend_path(root, path)?, unifier.signature.string(text));
    unifier.constrain(node, string)
}

impl TokenPaths {
    pub(super) fn new(signs: &Signs, keys: &Keys, unifier: &mut Unifier) -> Parsed<Option<Self>> {
        if !keys.is_on("token-mapping") {
            return Ok(None);
        }
        let switch = keys.span("token-mapping");
        let (name, span) = keys.config.word("token-type").unwrap_or(("token", switch));
        let Some(ty) = keys.token_type() else {
            return fail(span, format!("the type of tokens, `{name}`, is not defined"), "");
        };
        let mut id = None;
        if let Some(path) = keys.path("token-id-path")? {
            let ends = keys.features("LIST LAST", keys.span("token-id-path"))?;
            id = Some((path, [ends[0], ends[1]]));
        }
        let tags = [keys.path("token-postags-path")?, keys.path("token-posprobs-path")?];
        let mut paths = Self {
            ty,
            form: keys.path_or("token-form-path", "+FORM", switch)?,
            from: keys.path("token-from-path")?,
            to: keys.path("token-to-path")?,
            id,
            tags: tags.into_iter().flatten().collect(),
            list: keys.path("lexicon-tokens-path")?,
            last: keys.path("lexicon-last-token-path")?,
            overwritten: keys.is_on("generics-overwrite-orth").then(|| signs.orthography.to_vec()),
            wanted: FxHashMap::default(),
        };
        if unifier.probe(|unifier| paths.token(unifier, "?", 0, [0, 1])).is_err() {
            let help = "the form and the offsets are strings, and the tags are lists";
            return fail(span, format!("`{name}` does not fit the `token-…-path` keys"), help);
        }
        for (index, instance) in signs.instances.iter().enumerate() {
            if instance.status == Status::GenericEntry {
                let wanted = unifier.probe(|unifier| {
                    let description = &instance.description;
                    let entry = Scope::new([description]).build(unifier, description).ok()?;
                    let token = unifier.node(ty).ok()?;
                    paths.attach(unifier, entry, &[token]).ok()?;
                    Some(unifier.freeze(&[token]))
                });
                if let Some(wanted) = wanted {
                    paths.wanted.insert(index, wanted);
                }
            }
        }
        Ok(Some(paths))
    }

    fn token(
        &self,
        unifier: &mut Unifier,
        form: &str,
        number: usize,
        offsets: [usize; 2],
    ) -> Result<Structure, Failure> {
        let token = unifier.node(self.ty)?;
        set(unifier, token, &self.form, form)?;
        for (path, offset) in [&self.from, &self.to].into_iter().zip(offsets) {
            if let Some(path) = path {
                set(unifier, token, path, &offset.to_string())?;
            }
        }
        if let Some((path, [list, last])) = &self.id {
            let id = unifier.descend_path(token, path)?;
            set(unifier, id, &[*list, Feature::FIRST], &number.to_string())?;
            let rest = unifier.descend_path(id, &[*list, Feature::REST])?;
            let last = unifier.descend(id, *last)?;
            unifier.equate(rest, last)?;
        }
        for path in &self.tags {
            let list = unifier.descend_path(token, path)?;
            unifier.constrain(list, TypeId::NIL)?;
        }
        Ok(unifier.freeze(&[token]))
    }

    /// The input is a sentence.
    pub fn map(
        &self,
        rules: &[MappingRule],
        input: &Lattice,
        unifier: &mut Unifier,
        limits: &Limits,
    ) -> Result<Tokens, Halt> {
        let mut graph = Graph::new(input.arcs().len());
        for (at, (form, offsets)) in input.tokens().zip(input.offsets()).enumerate() {
            let token = unifier.probe(|unifier| self.token(unifier, form, at, offsets));
            graph.add(at, at + 1, token.or(Err(MISFIT))?);
        }
        apply(rules, &mut graph, unifier, limits)?;
        Ok(self.finish(&graph, &unifier.signature))
    }

    /// Numbers the vertices that are in use. A token without a form spells nothing.
    fn finish(&self, graph: &Graph, signature: &Signature) -> Tokens {
        let vertices = graph.vertices();
        let mut is_used = vec![false; vertices.len()];
        (is_used[0], is_used[graph.last]) = (true, true);
        for (_, edge) in graph.present() {
            (is_used[edge.start], is_used[edge.end]) = (true, true);
        }
        let (mut states, mut origins, mut before) = (vec![0; vertices.len()], Vec::new(), 0);
        for vertex in vertices {
            let is_new = vertex > graph.last;
            if !is_new {
                before = vertex;
            }
            if is_used[vertex] {
                states[vertex] = origins.len() as u32;
                origins.push([before, before + usize::from(is_new)]);
            }
        }
        let mut tokens = Vec::new();
        for (_, edge) in graph.present() {
            let token = &edge.structure;
            let form = token.follow(token.root(0), &self.form).map(|form| token.type_at(form));
            if let Some(form) = form.and_then(|form| signature.text(form)) {
                let (from, to) = (states[edge.start], states[edge.end]);
                let reads = Reads::Token(form.to_owned());
                tokens.push((Arc { from, to, reads, cost: 0.0 }, token.clone()));
            }
        }
        tokens.sort_by_key(|(arc, _)| arc.from);
        let (arcs, structures) = tokens.into_iter().unzip();
        let lattice = Lattice::forward(arcs, origins.len() as u32 - 1);
        Tokens { lattice, structures: Some((structures, signature.clone())), origins }
    }

    /// False only if the generic entry cannot have this token.
    pub fn may_take(&self, signature: &Signature, instance: usize, token: &Structure) -> bool {
        self.wanted.get(&instance).is_some_and(|wanted| signature.may_unify(wanted, token))
    }

    /// Makes a stem the first member of a generic entry's orthography, if the grammar wants that.
    pub fn overwrite_stem(
        &self,
        unifier: &mut Unifier,
        entry: Node,
        stem: &str,
    ) -> Result<(), Failure> {
        let Some(path) = &self.overwritten else { return Ok(()) };
        let list = unifier.descend_path(entry, path)?;
        unifier.strip(list, &[Feature::FIRST]);
        set(unifier, list, &[Feature::FIRST], stem)
    }

    /// Unifies an entry with its tokens, of which there is at least one.
    pub fn attach(
        &self,
        unifier: &mut Unifier,
        entry: Node,
        tokens: &[Node],
    ) -> Result<(), Failure> {
        if let Some(path) = &self.list {
            let mut list = unifier.descend_path(entry, path)?;
            for &token in tokens {
                let first = unifier.descend(list, Feature::FIRST)?;
                unifier.equate(first, token)?;
                list = unifier.descend(list, Feature::REST)?;
            }
            unifier.constrain(list, TypeId::NIL)?;
        }
        if let (Some(path), Some(&token)) = (&self.last, tokens.last()) {
            let last = unifier.descend_path(entry, path)?;
            unifier.equate(last, token)?;
        }
        unifier.check_acyclic(&[entry])
    }
}
