//! Names in the settings for the MRS that the grammar lacks.

use idlp_fs::{Kind, Vocabulary};
use idlp_source::{Diagnostic, suggest};

use super::Vpm;
use crate::tdl::{Config, feature_names};

const MAPPING: &str = "variable-property-mapping";

/// Nothing else would show such a slip, since what no mapping carries over is dropped.
pub(crate) fn unknown_names(
    config: &Config,
    vpm: Option<&Vpm>,
    vocabulary: &Vocabulary,
) -> Vec<Diagnostic> {
    let paths = ["semantics-path", "hook-path", "mrs-rels-list", "mrs-hcons-list"];
    let paths = paths.into_iter().flat_map(|key| config.words(key).map(move |word| (key, word)));
    let paths = paths.chain(vpm.into_iter().flat_map(Vpm::paths).map(|path| (MAPPING, path)));
    let warning = |span, message, meant: Option<&str>| match meant {
        Some(meant) => Diagnostic::warning(span, message).help(format!("did you mean `{meant}`?")),
        None => Diagnostic::warning(span, message),
    };
    let mut warnings = Vec::new();
    for (key, (path, span)) in paths {
        if let Some(name) = feature_names(path).find(|name| vocabulary.find_feature(name).is_none())
        {
            let known = vocabulary.features().map(|feature| vocabulary.feature_name(feature));
            let message = format!("no type introduces the feature `{name}` of `{key}`");
            warnings.push(warning(span, message, suggest(&name, known)));
        }
    }
    let types = config.words("semarg-type").map(|word| ("semarg-type", word));
    let types = types.chain(vpm.into_iter().flat_map(Vpm::values).map(|name| (MAPPING, name)));
    for (key, (name, span)) in types {
        let name = name.to_lowercase();
        if super::find_type(vocabulary, &name).is_none() {
            let known = vocabulary.types().filter(|&ty| vocabulary.kind(ty) == Kind::Category);
            let meant = suggest(&name, known.map(|ty| vocabulary.type_name(ty)));
            warnings.push(warning(span, format!("undefined type `{name}` in `{key}`"), meant));
        }
    }
    warnings
}
