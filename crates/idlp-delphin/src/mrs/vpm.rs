//! Variable property mappings, from the grammar's names to those of its semantic interface.

use idlp_source::text::split_at_each;
use idlp_source::{Diagnostic, Parsed, Span, fail, span};

/// The sorts of variables, for a grammar that does not map its own.
const USUAL_SORTS: &str = "event >> e\nref-ind >> x\nindividual >> i\nhandle >> h\nnon_event >> p
    e >> e\nx >> x\ni >> i\nh >> h\np >> p";

#[derive(Clone, Debug, Default)]
pub(crate) struct Vpm {
    pub(super) types: Vec<Mapping>,
    pub(super) sections: Vec<Section>,
}

/// `PNG.PER PNG.NUM : PERS NUM`, and the mappings of their values.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub paths: Vec<String>,
    pub properties: Vec<String>,
    pub mappings: Vec<Mapping>,
    span: Span,
}

/// A line that maps the grammar's values outwards. `*` matches any value, `!` a missing one, and
/// `[e]` a missing one on a variable of the sort `e`.
#[derive(Clone, Debug)]
pub(super) struct Mapping {
    pub from: Vec<String>,
    pub to: Vec<String>,
    /// A subtype matches too.
    pub by_subsumption: bool,
    span: Span,
}

impl Vpm {
    /// Reads the text of this file of the grammar.
    pub fn read(text: &str, file: u32) -> Result<Self, Vec<Diagnostic>> {
        let (mut vpm, mut errors) = (Self::default(), Vec::new());
        for (at, line) in split_at_each(text, |c| c == '\n') {
            let code = line.split(';').next().unwrap_or_default();
            let words: Vec<_> = code.split_whitespace().collect();
            if !words.is_empty()
                && let Err(error) = vpm.add(&words, span(file, at..at + line.trim_end().len()))
            {
                errors.push(*error);
            }
        }
        if errors.is_empty() { Ok(vpm) } else { Err(errors) }
    }

    /// The paths that it reads, each with its line.
    pub fn paths(&self) -> impl Iterator<Item = (&str, Span)> {
        self.sections.iter().flat_map(|each| each.paths.iter().map(|path| (&**path, each.span)))
    }

    /// The types that it maps from, each with its line.
    pub fn values(&self) -> impl Iterator<Item = (&str, Span)> {
        let mappings = self.types.iter().chain(self.sections.iter().flat_map(|s| &s.mappings));
        let values = mappings.flat_map(|each| each.from.iter().map(|name| (&**name, each.span)));
        // The Grammar Matrix maps `non_event` in every grammar, and defines it in none.
        values.filter(|(name, _)| {
            !matches!(*name, "*" | "!" | "non_event") && !name.starts_with(['[', '"'])
        })
    }

    pub(super) fn usual_sorts() -> Vec<Mapping> {
        Self::read(USUAL_SORTS, 0).expect("a valid mapping").types
    }

    fn add(&mut self, words: &[&str], span: Span) -> Parsed<()> {
        let is_operator =
            |word: &&str| matches!(*word, ":" | "<>" | ">>" | "<<" | "==" | "=>" | "<=");
        let Some(middle) = words.iter().position(is_operator) else {
            let message = "expected `:` or a mapping operator such as `<>`, between blanks";
            return fail(span, message, "");
        };
        let sides = [&words[..middle], &words[middle + 1..]];
        if words[middle] == ":" {
            let [paths, properties] =
                sides.map(|side| side.iter().map(|word| word.to_uppercase()).collect());
            self.sections.push(Section { paths, properties, mappings: Vec::new(), span });
            return Ok(());
        }
        let [left, right] =
            self.sections.last().map_or([1, 1], |s| [s.paths.len(), s.properties.len()]);
        if sides.map(<[_]>::len) != [left, right] {
            return fail(span, format!("expected {left} on the left and {right} on the right"), "");
        }
        let [from, to] = sides.map(|side| side.iter().map(|word| word.to_lowercase()).collect());
        let mappings =
            self.sections.last_mut().map_or(&mut self.types, |section| &mut section.mappings);
        if !matches!(words[middle], "<<" | "<=") {
            let by_subsumption = matches!(words[middle], "<>" | ">>");
            mappings.push(Mapping { from, to, by_subsumption, span });
        }
        Ok(())
    }
}
