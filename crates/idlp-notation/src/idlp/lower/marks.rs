//! The marks of a description: `[F]`, `[not F]`, `^` and `^^`.

use idlp_grammar::model::{Description, Equation, Mark, Value};
use idlp_source::{Parsed, fail};

use super::Lowering;

/// The marks of a description that is tested.
pub(super) const IN_TESTS: &[Mark] = &[Mark::Specified, Mark::Unspecified, Mark::Head];
/// `[F]` is none of these, since `NP[sg]` is far likelier a slip.
pub(super) const IN_RULES: &[Mark] = &[Mark::Unspecified, Mark::Conjunct];

impl Lowering<'_> {
    /// Runs a step in which these marks may stand.
    pub(super) fn allowing<T>(
        &mut self,
        marks: &'static [Mark],
        step: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.marks, marks);
        let result = step(self);
        self.marks = outer;
        result
    }

    /// A foot feature has a value for "absent", so a test of it becomes a value.
    pub(super) fn check_marks(&self, description: &mut Description) -> Parsed<()> {
        for Equation { path, value, span } in &mut description.equations {
            let Value::Mark(mark) = *value else { continue };
            let mut feet = self.grammar.gpsg.feet.iter();
            if let Some(foot) = feet.find(|foot| path.last() == Some(&foot.feature)) {
                let is_present = mark == Mark::Specified;
                *value = if is_present {
                    Value::Not([foot.none].into())
                } else {
                    Value::Type(foot.none)
                };
            } else if !self.marks.contains(&mark) {
                let (message, help) = match mark {
                    Mark::Specified => (
                        "this feature needs a value",
                        "a feature is written `F=value`, `+F` or `-F`; `[F]` is a test, for `lp`, \
                         `where`, FCRs and the left side of a default",
                    ),
                    Mark::Unspecified => (
                        "`[not F]` cannot stand here",
                        "it stands in rules, `lp`, `where`, FCRs and defaults",
                    ),
                    Mark::Head | Mark::Conjunct => ("a conjunct can stand only in a rule", ""),
                };
                return fail(*span, message, help);
            }
        }
        Ok(())
    }
}
