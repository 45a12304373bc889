//! Tables of irregular forms: lines of `form RULE stem` between two double quotes.

use idlp_grammar::Diagnostic;
use idlp_grammar::model::{Irregular, Status};

use super::config::Config;
use super::loader::Loader;
use super::names::lower;
use crate::suggest;
use crate::suggest::with_suggestion;

pub(super) fn read(loader: &mut Loader, config: &Config) -> Vec<Irregular> {
    let mut irregulars = Vec::new();
    for (name, span) in config.words("irregular-forms") {
        let Some(file) = loader.shelf.open_configured(name, span) else { continue };
        for (line, span) in file.lines() {
            let line = lower(line.split(';').next().unwrap_or("").trim().trim_matches('"'));
            let error = match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => continue,
                [form, rule, stem] => {
                    if let Some(rule) = loader.instance(rule, Status::LexicalRule) {
                        irregulars.push(Irregular { form: form.into(), rule, stem: stem.into() });
                        continue;
                    }
                    let rules = loader.instances.iter().filter(|i| i.status == Status::LexicalRule);
                    let meant = suggest(rule, rules.map(|rule| &*rule.name));
                    let error = Diagnostic::error(span, format!("`{rule}` is not a lexical rule"));
                    with_suggestion(error, meant, "the order is form, rule, stem")
                }
                _ => Diagnostic::error(span, "expected a form, a lexical rule and a stem"),
            };
            loader.shelf.report(error);
        }
    }
    irregulars
}
