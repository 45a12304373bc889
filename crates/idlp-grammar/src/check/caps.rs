//! The bounds on the work of the lints. Meeting one can lose a warning, so each gives a note.

use std::cell::RefCell;
use std::collections::BTreeMap;

use idlp_source::{Diagnostic, Span};

/// The most instances that are kept of a symbol, or of a rule that is being filled.
pub(super) const MAX_INSTANCES: usize = 32;
/// The work of one pass, in nodes unified. Past it, only the symbols themselves are compared.
pub(super) const BUDGET: usize = 3_000_000;
/// With more optional daughters than this, they are tried only one at a time.
pub(super) const MAX_OPTIONALS: usize = 4;
/// Each rule is compared with this many earlier ones that have the same types.
pub(super) const WINDOW: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cap {
    Instances,
    Budget,
    Optionals,
    Window,
    Formula,
}

/// The caps that were met, each with the rule at which that first happened.
#[derive(Default)]
pub(super) struct Caps(RefCell<BTreeMap<Cap, Span>>);

impl Caps {
    pub fn meet(&self, cap: Cap, rule: Span) {
        self.0.borrow_mut().entry(cap).or_insert(rule);
    }

    pub fn notes(&self) -> Vec<Diagnostic> {
        let note = |(cap, span): (&Cap, &Span)| {
            let cause = match cap {
                Cap::Instances => format!(
                    "this category has over {MAX_INSTANCES} combinations of values in the grammar as a whole"
                ),
                Cap::Budget => "following the values met its limit of work".to_owned(),
                Cap::Optionals => format!(
                    "a rule's optional daughters are tried only singly if it has more than {MAX_OPTIONALS}"
                ),
                Cap::Window => {
                    format!("a rule is compared with only {WINDOW} earlier ones of its shape")
                }
                Cap::Formula => "a formula is too large to be solved".to_owned(),
            };
            Diagnostic::note(*span, format!("{cause}, so a warning may be missing"))
                .help("this is a limit of the check; nothing needs mending, and parses are exact")
        };
        self.0.borrow().iter().map(note).collect()
    }
}
