//! Lints of a table's cells: what a spreadsheet's writer means by them, and the grammar does not.

use std::collections::BTreeMap;

use idlp_fs::{Feature, Kind};
use idlp_grammar::describe::path_text;
use idlp_grammar::model::{Description, Equation, Spelling, Stem, Value};
use idlp_source::text::is_word;
use idlp_source::{Diagnostic, Span};

use crate::lexicon::Lexicon;

/// An empty cell is suspect if at most one in this many rows has one there.
const RARE: usize = 10;

impl Lexicon {
    pub(crate) fn odd_cells(&self) -> Vec<Diagnostic> {
        // Rows of different categories are not expected to have the same features.
        let mut groups = BTreeMap::<_, Vec<&Stem>>::new();
        let mut warnings = Vec::new();
        for row in self.stems().iter().filter(|stem| stem.table.is_some()) {
            groups.entry((row.table, self.category_of(row).root_type())).or_default().push(row);
            warnings.extend(self.odd_forms(row));
        }
        for rows in groups.values() {
            warnings.extend(self.rare_blanks(rows));
        }
        warnings.sort_by_key(|warning| warning.span);
        // Rows with the same cells share a category, and so its places.
        warnings.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        warnings
    }

    fn category_of(&self, row: &Stem) -> &Description {
        &self.written.categories[row.category].mother
    }

    fn string(&self, equation: &Equation) -> Option<&str> {
        let names = self.signature.vocabulary();
        match equation.value {
            Value::Type(ty) if !ty.is_term() && names.kind(ty) == Kind::String => {
                Some(names.type_name(ty))
            }
            _ => None,
        }
    }

    /// In the word, and in the strings that lexical rules spell. A gloss may hold anything.
    fn odd_forms(&self, row: &Stem) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        // `and/or` is a word, and `colour/color` is two.
        let initials: Vec<_> = forms(&row.spelling).iter().map(|f| f.chars().next()).collect();
        if initials.len() > 1 && initials.iter().all(|&initial| initial == initials[0]) {
            warnings.push(several_forms(row.span, &row.spelling));
        }
        for equation in &self.category_of(row).equations {
            let mut spellings = self.rules().iter().flat_map(|rule| &rule.spellings);
            let Some(text) = self.string(equation) else { continue };
            if !spellings.any(|it| matches!(it, Spelling::Value(path) if *path == equation.path)) {
                continue;
            }
            if !text.contains(is_word) || text.eq_ignore_ascii_case("n/a") {
                let message =
                    format!("`{text}` may mean that there is no form, but is read as one");
                let help = "an empty cell gives the regular form; \
                    for a word that lacks a form, write its other forms as entries";
                warnings.push(Diagnostic::warning(equation.span, message).help(help));
            } else if forms(text).len() > 1 {
                warnings.push(several_forms(equation.span, text));
            }
        }
        warnings
    }

    /// Strings and terms are left alone, since an empty cell is how a form is called regular.
    fn rare_blanks(&self, rows: &[&Stem]) -> Vec<Diagnostic> {
        let mut filled = BTreeMap::<&[Feature], usize>::new();
        for row in rows {
            let equations = self.category_of(row).equations.iter();
            let values = equations.filter(|e| !e.value.is_term() && self.string(e).is_none());
            let mut paths: Vec<_> = values.map(|equation| &equation.path[..]).collect();
            paths.sort_unstable();
            paths.dedup();
            for path in paths {
                *filled.entry(path).or_default() += 1;
            }
        }
        let mut warnings = Vec::new();
        for (path, count) in filled {
            let mut defaults = self.rest.gpsg.defaults.iter().filter(|it| it.is_for_mothers);
            if path.is_empty()
                || (rows.len() - count) * RARE > rows.len()
                || defaults.any(|default| default.values.mentions(path))
            {
                continue;
            }
            let name = path_text(&self.signature, path);
            for row in rows.iter().filter(|row| !self.category_of(row).mentions(path)) {
                let message =
                    format!("this row fits any `{name}`, though nearly every row has a value");
                let help = "an empty cell means \"any\", not \"no\"; \
                    fill it in, with `top` if any value will do";
                warnings.push(Diagnostic::warning(row.span, message).help(help));
            }
        }
        warnings
    }
}

/// The words between marks that commonly separate alternatives.
fn forms(text: &str) -> Vec<&str> {
    let parts: Vec<_> = text.split(['/', '|', ',', ';']).map(str::trim).collect();
    if parts.iter().all(|part| part.contains(char::is_alphabetic)) { parts } else { vec![text] }
}

fn several_forms(span: Span, text: &str) -> Diagnostic {
    Diagnostic::warning(span, format!("`{text}` may mean several forms, but is read as one"))
        .help("give each form a row of its own; what the rows have in common counts once")
}
