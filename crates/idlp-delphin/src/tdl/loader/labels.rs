//! A file of node labels that only the configuration names.

use idlp_source::{Diagnostic, Severity, simplify};

use super::{Block, Loader};
use crate::signs::{Instance, Status};
use crate::tdl::config::Config;

impl Loader<'_, '_> {
    /// It is read last. Labels change no count, so a fault only leaves the grammar without them.
    pub fn load_labels(&mut self, config: &Config) -> Vec<Instance> {
        let Some((name, span)) = config.word("parse-node-labels") else { return Vec::new() };
        let stem = simplify(&self.opener.folder.join(name)).with_extension("");
        let is_included = self.included.iter().any(|(path, _)| path.with_extension("") == stem);
        if is_included || self.opener.reading.has_errors() {
            return Vec::new();
        }
        let (names, types) = (self.names.clone(), self.types.len());
        let (instances, earlier) = (self.instances.len(), self.opener.reading.diagnostics.len());
        self.by_name = Default::default();
        self.blocks.push((Block::Instances(Status::Other), span));
        self.include(self.opener.folder, name, span);
        self.check_names(config);
        let labels = self.instances.split_off(instances);
        let faults = self.opener.reading.diagnostics.split_off(earlier);
        let Some(fault) = faults.into_iter().find(Diagnostic::is_error) else { return labels };
        self.names = names;
        self.types.truncate(types);
        let message = format!("the node labels are not used: {}", fault.message);
        self.opener.report(Diagnostic { severity: Severity::Warning, message, ..fault });
        Vec::new()
    }
}
