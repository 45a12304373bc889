//! The types, rules and entries of a grammar with feature structures.

use idlp_delphin::Grammar;
use idlp_delphin::signs::{Instance, Status};
use idlp_fs::{Avm, Detail, Kind, TypeId, Vocabulary};
use idlp_grammar::Tables;
use idlp_grammar::model::{Content, Occurrence, Rule, Value};
use idlp_render::figure::{COLUMNS, Figure, Picture};
use idlp_render::matrix::Builder;
use idlp_source::{Sources, excerpt};

use super::heading;
use crate::Output;

pub(super) struct Index<'a> {
    tables: &'a Tables,
    signs: Option<&'a Grammar>,
    sources: &'a Sources,
    output: &'a Output,
}

impl<'a> Index<'a> {
    pub fn new(
        tables: &'a Tables,
        signs: Option<&'a Grammar>,
        sources: &'a Sources,
        output: &'a Output,
    ) -> Self {
        Self { tables, signs, sources, output }
    }

    /// Words apart.
    pub fn names(&self) -> Vec<&'a str> {
        let (model, vocabulary) = (&self.tables.model, self.vocabulary());
        let labels = model.rules.iter().filter_map(|rule| rule.label.as_deref());
        let instances = self.signs.iter().flat_map(|grammar| &grammar.signs.instances);
        let types = self.types().map(|ty| vocabulary.type_name(ty));
        let metarules = self.tables.expansion.statements.metarules.iter().map(|it| &*it.name);
        types
            .chain(labels)
            .chain(metarules)
            .chain(instances.map(|instance| &*instance.name))
            .collect()
    }

    pub fn sections(&self, name: &str) -> Vec<Figure> {
        let types = self.types().filter(|&ty| self.vocabulary().type_name(ty) == name);
        let mut sections: Vec<_> = types.map(|ty| self.of_type(ty)).collect();
        match self.signs {
            Some(grammar) => sections.extend(self.instances(grammar, name)),
            None => {
                let rules =
                    self.tables.model.rules.iter().filter(|rule| self.is_called(rule, name));
                sections.extend(rules.map(|rule| self.of_rule(rule)));
            }
        }
        for (own, span) in &self.tables.expansion.unmatched_metarules {
            if own == name {
                let title = format!("metarule {name} matches no rule");
                sections.push(Figure::new(heading(&title, *span, self.sources)));
            }
        }
        sections
    }

    fn vocabulary(&self) -> &'a Vocabulary {
        self.tables.signature.vocabulary()
    }

    /// Those that the grammar's notation can name.
    fn types(&self) -> impl Iterator<Item = TypeId> {
        let (has_signs, is_typed) = (self.signs.is_some(), self.tables.signature.is_typed());
        self.vocabulary().types().filter(move |&ty| match self.vocabulary().kind(ty) {
            Kind::Type => !has_signs && ty != TypeId::RECORD && (is_typed || !ty.is_built_in()),
            kind => kind == Kind::Category,
        })
    }

    fn matrix(&self, avm: &Avm, roots: &[(String, usize)]) -> Option<Picture> {
        let top = self.vocabulary().type_name(TypeId::TOP);
        let mut avm = avm.clone();
        // The type of a list or of the semantics is itself shown in full.
        let own = avm.nodes[roots[0].1].clone();
        if let Some(grammar) = self.signs.filter(|_| self.output.abridges_signs()) {
            grammar.abridge(&mut avm);
            avm.nodes[roots[0].1] = own;
        }
        let is_picture = self.output.format.is_picture();
        let columns = if is_picture { COLUMNS } else { self.output.width };
        let mut builder = Builder::new(&avm, Detail::Full, columns).top(top).symbols(is_picture);
        Some(Picture::Matrix(builder.matrix(roots)))
    }

    fn of_type(&self, ty: TypeId) -> Figure {
        let (signature, model) = (&self.tables.signature, &self.tables.model);
        let name = self.vocabulary().type_name(ty);
        let title = format!("{} {name}", if signature.is_typed() { "type" } else { "category" });
        let declaration = model.types.iter().find(|declaration| declaration.ty == ty);
        let mut figure = Figure::new(
            declaration.map_or(title.clone(), |each| heading(&title, each.span, self.sources)),
        );
        if signature.is_typed() {
            let subtypes = self.types().filter(|&other| signature.parents(other).contains(&ty));
            for (what, types) in
                [("supertypes", signature.parents(ty)), ("subtypes", subtypes.collect())]
            {
                let names: Vec<_> = types.iter().map(|&ty| signature.type_name(ty)).collect();
                figure.notes.push(format!(
                    "{what}: {}",
                    if names.is_empty() { "(none)".to_owned() } else { names.join(", ") }
                ));
            }
        }
        if let Some((avm, roots)) = signature.constraint(ty).map(|each| Avm::new(signature, each)) {
            figure.picture = self.matrix(&avm, &[(String::new(), roots[0])]);
        }
        let is_mother = |rule: &&Rule| {
            self.signs.is_none()
                && rule
                    .mother
                    .equations
                    .iter()
                    .any(|each| each.path.is_empty() && each.value == Value::Type(ty))
        };
        let rules = model.rules.iter().filter(is_mother);
        figure.notes.extend(rules.map(|rule| {
            heading(&format!("made by: {}", self.text(rule)), rule.span, self.sources)
        }));
        figure
    }

    /// By name, and the entries of the stems from which the word can be spelt.
    fn instances(&self, Grammar { signs, morphology, .. }: &Grammar, name: &str) -> Vec<Figure> {
        let forms = morphology.analyse(name).unwrap_or_default();
        let entries: Vec<_> =
            forms.iter().flat_map(|form| &form.entries).map(|&id| self.tables[id].span).collect();
        let section = |Instance { name, status, description, span, .. }: &Instance| {
            let what = match status {
                Status::Entry => "entry",
                Status::LexicalRule => "lexical rule",
                Status::Rule => "rule",
                Status::GenericEntry => "generic entry",
                Status::TokenMapping | Status::LexicalFilter | Status::PostGeneration => {
                    "mapping rule"
                }
                Status::Idiom => "idiom rule",
                Status::Other => "instance",
            };
            let mut figure = Figure::new(heading(&format!("{what} {name}"), *span, self.sources));
            if let Some((avm, roots)) = self.tables.matrix(&[description]) {
                figure.picture = self.matrix(&avm, &[(String::new(), roots[0])]);
            }
            figure
        };
        let found =
            signs.instances.iter().filter(|each| each.name == name || entries.contains(&each.span));
        found.map(section).collect()
    }

    /// By its label, the rule or a metarule that it was derived from, or a word that it has.
    fn is_called(&self, rule: &Rule, name: &str) -> bool {
        let source =
            rule.history.as_ref().map(|history| &self.tables.written_rules()[history.source]);
        let words = rule.daughters.iter().filter_map(|daughter| match daughter.content {
            Content::Word(word) => Some(self.vocabulary().type_name(word)),
            _ => None,
        });
        let words: Vec<_> = words.collect();
        source.into_iter().chain([rule]).any(|rule| rule.label.as_deref() == Some(name))
            || rule.history.iter().flat_map(|it| &it.metarules).any(|(own, _)| own == name)
            || self.tables.lexicon.matching(name).into_iter().any(|pattern| {
                words == [self.vocabulary().type_name(self.tables.symbols.type_of(pattern))]
            })
            || !words.is_empty() && (words.contains(&name) || words.join(" ") == name)
    }

    /// As it is written, unless metarules derived it.
    fn text(&self, rule: &Rule) -> String {
        let written = excerpt(self.sources.text(rule.span), usize::MAX);
        // A later alternative is written without its mother.
        let is_written = rule.history.is_none() && rule.origin.is_none();
        if is_written && written.contains("->") && !written.contains('|') {
            written
        } else {
            idlp_notation::write::rule(rule, self.vocabulary())
        }
    }

    fn of_rule(&self, rule: &Rule) -> Figure {
        let is_entry = !rule.daughters.is_empty() && rule.categories().count() == 1;
        let title = format!("{} {}", if is_entry { "entry" } else { "rule" }, self.text(rule));
        let figure = Figure::new(heading(&title, rule.span, self.sources));
        let Some((mut avm, values)) = self.tables.matrix(&rule.categories().collect::<Vec<_>>())
        else {
            return figure;
        };
        let (mut roots, mut values) = (vec![("mother".to_owned(), values[0])], values[1..].iter());
        for (daughter, number) in rule.daughters.iter().zip(1..) {
            let times = match daughter.occurrence {
                Occurrence::Once => "",
                Occurrence::Optional => ", optional",
                Occurrence::Star => ", any number",
                Occurrence::Plus => ", one or more",
            };
            let value = match daughter.content {
                Content::Category(_) => *values.next().expect("a value for each category"),
                Content::Word(word) | Content::Unmatchable(word) => {
                    let name = self.vocabulary().type_name(word).to_owned();
                    avm.nodes.push(idlp_fs::AvmNode {
                        name,
                        is_string: true,
                        ..Default::default()
                    });
                    avm.nodes.len() - 1
                }
            };
            roots.push((format!("daughter {number}{times}"), value));
        }
        Figure { picture: self.matrix(&avm, &roots), ..figure }
    }
}
