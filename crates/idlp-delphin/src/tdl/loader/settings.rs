//! The roots and the features that the configuration names.

use idlp_fs::Feature;
use idlp_grammar::model::Description;
use idlp_source::{Diagnostic, Severity, Span, suggest, with_suggestion};

use super::Loader;
use crate::signs::{Signs, Status};
use crate::tdl::config::Config;
use crate::tdl::names::{lower, upper};

impl Loader<'_, '_> {
    /// As in ACE, roots that `are_configured` may include some that are not defined.
    pub fn settings(
        &mut self,
        config: &Config,
        roots: &[(String, Span)],
        are_configured: bool,
    ) -> Signs {
        let is_lenient = are_configured && roots.iter().any(|root| self.find(&root.0).is_some());
        let severity = if is_lenient { Severity::Warning } else { Severity::Error };
        // Any restrictor is sound. The Matrix's leaves out ICONS, which only grows too, and the
        // APPEND feature of its lists, whose work is done once the types are expanded.
        let restricted = config.words("parsing-packing-restrictor").map(|(name, _)| name);
        let restricted = restricted.chain(["ICONS", "APPEND"]);
        let feature = |name| self.names.vocabulary.find_feature(&upper(name));
        Signs {
            restrictor: restricted.filter_map(feature).collect(),
            roots: roots.iter().filter_map(|(name, at)| self.root(name, *at, severity)).collect(),
            orthography: self.features(config, "orth-path", Severity::Error).into(),
            deleted: self.features(config, "deleted-daughters", Severity::Warning),
            ..Signs::default()
        }
    }

    fn find(&self, name: &str) -> Option<usize> {
        let statuses = [Status::Other, Status::Rule, Status::LexicalRule, Status::Entry];
        statuses.into_iter().find_map(|status| self.instance(&lower(name), status))
    }

    fn root(&mut self, name: &str, span: Span, if_missing: Severity) -> Option<Description> {
        let name = lower(name);
        if let Some(index) = self.find(&name) {
            return Some(self.instances[index].description.clone());
        }
        let others = self.instances.iter().filter(|instance| instance.status == Status::Other);
        let meant = suggest(&name, others.map(|instance| &*instance.name));
        let error = Diagnostic::new(if_missing, span, format!("the root `{name}` is not defined"));
        let advice = "a root is an instance, defined between `:begin :instance.` and its `:end`";
        self.opener.report(with_suggestion(error, meant, advice));
        None
    }

    /// Those of the features under `key` that the grammar has.
    fn features(&mut self, config: &Config, key: &str, if_missing: Severity) -> Vec<Feature> {
        let mut features = Vec::new();
        for (name, span) in config.words(key) {
            let name = upper(name);
            match self.names.vocabulary.find_feature(&name) {
                Some(feature) if self.names.is_introduced(feature) => features.push(feature),
                _ if !self.has_all_types => {}
                _ => {
                    let message = format!("no type introduces the feature `{name}` of `{key}`");
                    let fault = Diagnostic::new(if_missing, span, message);
                    self.opener.report(self.names.advise_feature(fault, &name, true));
                }
            }
        }
        features
    }
}
