//! Grammars of signs become ordinary rules, with a morphology beside them.

mod lists;
mod morphology;
mod spelling;
mod statements;
mod stems;

use idlp_fs::{Feature, TypeId, Unifier};
use idlp_grammar::describe::Scope;
use idlp_grammar::model::{
    Content, Daughter, Description, Equation, Grammar, Occurrence, Path, Rule, Value, Variable,
    VariableName,
};
use idlp_source::text::nfc;
use idlp_source::{Diagnostic, Parsed};

pub use self::morphology::{Form, Morphology};
pub use self::statements::{Instance, Irregular, Letter, Signs, Spelling, Status};
use self::stems::Stems;

const IDLE: &str = "this mapping rule can never match, and is left out";

/// Adds a rule to the model for each entry and rule among the instances, in their order.
pub(crate) fn lower(
    signs: &mut Signs,
    model: &mut Grammar,
    unifier: &mut Unifier,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Morphology, Vec<Diagnostic>> {
    let (mut morphology, mut errors) = (Morphology::new(signs), Vec::new());
    let (mut stems, mut idle) = (Stems::new(&signs.orthography), Vec::new());
    for (index, instance) in signs.instances.iter().enumerate() {
        let lowered = if instance.status.is_entry() {
            stems.of(instance, unifier).map(|stem| Some((entry(instance, &stem), stem)))
        } else {
            let rule = unifier.probe(|unifier| rule(&signs.arguments, instance, unifier));
            rule.map(|rule| rule.map(|rule| (rule, Vec::new())))
        };
        match lowered {
            Ok(Some((rule, stem))) => {
                let vocabulary = unifier.signature.vocabulary();
                let words = stem.iter().map(|&ty| nfc(vocabulary.type_name(ty)).to_lowercase());
                morphology.add(signs, index, words.collect::<Vec<_>>().join(" "));
                model.rules.push(rule);
            }
            Ok(None) => {}
            Err(mut error) => {
                error.message.insert_str(0, &format!("in `{}`: ", instance.name));
                if instance.status.is_mapping_rule() {
                    // ACE compiles such a grammar.
                    warnings.push(Diagnostic::warning(error.span, error.message).help(IDLE));
                    idle.push(index);
                } else {
                    errors.push(*error);
                }
            }
        }
    }
    for index in idle {
        signs.instances[index].status = Status::Other;
    }
    model.start = signs.roots.first().cloned();
    model.other_starts = signs.roots.iter().skip(1).cloned().collect();
    // As in ACE: a root that asks for a feature also takes a value that cannot have it.
    model.has_literal_starts = true;
    model.deleted = signs.deleted.clone();
    if errors.is_empty() { Ok(morphology) } else { Err(errors) }
}

fn with_daughters(instance: &Instance, contents: impl IntoIterator<Item = Content>) -> Rule {
    let Instance { name, status, description, span, .. } = instance;
    let daughter = |content| Daughter {
        content,
        occurrence: Occurrence::Once,
        head: false,
        placement: Default::default(),
        span: *span,
    };
    Rule {
        label: Some(name.clone()),
        mother: description.clone(),
        daughters: contents.into_iter().map(daughter).collect(),
        ordered: true,
        is_external: *status != Status::Rule,
        is_deferred: status.is_entry(),
        variables: variables(variable_count(description)),
        span: *span,
        ..Rule::default()
    }
}

fn variable_count(description: &Description) -> u32 {
    description.variables().map(|variable| variable.0 + 1).max().unwrap_or(0)
}

fn variables(count: u32) -> Vec<VariableName> {
    (0..count).map(|at| VariableName { name: at.to_string().into(), implicit: true }).collect()
}

/// The morphology finds an entry. Its first string stands for it in the boundary tables.
fn entry(instance: &Instance, stem: &[TypeId]) -> Rule {
    with_daughters(instance, [Content::Word(stem.first().copied().unwrap_or(TypeId::STRING))])
}

/// An instance that is no rule is only checked.
fn rule(arguments: &Path, instance: &Instance, unifier: &mut Unifier) -> Parsed<Option<Rule>> {
    let &Instance { status, ref description, span, .. } = instance;
    let root =
        Scope::new([description]).build(unifier, description).map_err(|error| error.diagnostic)?;
    let count = match (status, lists::elements(unifier, root, arguments)) {
        (Status::Rule, Some((daughters, true))) => daughters.len() as u32,
        (Status::Rule, _) => return Err(lists::unfit(unifier, arguments, "daughters", span)),
        // As in ACE, this list may be open.
        (Status::LexicalRule, Some((daughters, _))) if daughters.len() == 1 => 1,
        (Status::LexicalRule, _) => {
            return Err(lists::unfit(unifier, arguments, "exactly one daughter", span));
        }
        _ => return Ok(None),
    };
    let first = variable_count(description);
    let equation = |position, path| Equation {
        path,
        value: Value::Variable(Variable(first + position)),
        span,
    };
    let daughter = |position| {
        Content::Category(Description { equations: [equation(position, Path::new())].into(), span })
    };
    let mut rule = with_daughters(instance, (0..count).map(daughter));
    for position in 0..count {
        let inner = std::iter::repeat_n(Feature::REST, position as usize).chain([Feature::FIRST]);
        let path = arguments.iter().copied().chain(inner).collect();
        rule.mother.equations.push(equation(position, path));
    }
    rule.variables = variables(first + count);
    Ok(Some(rule))
}
