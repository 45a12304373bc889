//! Where a grammar keeps its semantics, by ACE's configuration and with ACE's defaults.

use idlp_fs::{TypeId, Vocabulary};
use rustc_hash::FxHashMap;

use super::vpm::Vpm;
use crate::tdl::{Config, feature_names};

#[derive(Clone, Debug)]
pub struct Semantics {
    pub(super) vpm: Vpm,
    /// Without a mapping, properties keep the grammar's names.
    pub(super) has_vpm: bool,
    pub(super) content: Path,
    pub(super) hook: Path,
    pub(super) relations: Path,
    pub(super) handle_constraints: Path,
    /// The list, and the left and right of an element.
    pub(super) icons: Option<[Path; 3]>,
    pub(super) deleted_roles: Vec<String>,
    pub(super) variable_type: String,
    pub(super) handle_sort: String,
    pub(super) invents_top: bool,
    /// Predicates are written as a semantic interface (SEM-I) names them.
    pub(super) has_interface: bool,
    /// What links an invented top to the grammar's, or `none`.
    pub(super) top_constraint: String,
    /// The names of types that the grammar writes in another form than normal form C.
    pub(super) spellings: FxHashMap<TypeId, String>,
}

/// The features under a key of the configuration.
#[derive(Clone, Debug)]
pub(super) struct Path {
    pub key: &'static str,
    pub features: Vec<String>,
    pub is_default: bool,
}

impl Semantics {
    pub(crate) fn new(
        vpm: Option<Vpm>,
        config: &Config,
        vocabulary: &Vocabulary,
        spellings: FxHashMap<TypeId, String>,
    ) -> Self {
        let (has_vpm, mut vpm) = (vpm.is_some(), vpm.unwrap_or_default());
        if vpm.types.is_empty() {
            vpm.types = Vpm::usual_sorts();
        }
        let word = |key, default| config.text_or(key, default).to_lowercase();
        let path = |key, default| {
            let features = feature_names(&config.text_or(key, default)).collect();
            Path { key, features, is_default: config.get(key).is_none() }
        };
        // ACE's names, or else the Grammar Matrix's.
        let [left, right] = match vocabulary.find_feature("IC-LEFT") {
            Some(_) => ["IC-LEFT", "IC-RIGHT"],
            None => ["IARG1", "IARG2"],
        };
        let icons =
            [("mrs-icons-list", "ICONS LIST"), ("icons-left", left), ("icons-right", right)];
        let has_icons = config.is_on("enable-icons").unwrap_or(false);
        Self {
            content: path("semantics-path", "SYNSEM LOCAL CONT"),
            hook: path("hook-path", "HOOK"),
            relations: path("mrs-rels-list", "RELS LIST"),
            handle_constraints: path("mrs-hcons-list", "HCONS LIST"),
            icons: has_icons.then(|| icons.map(|(key, usual)| path(key, usual))),
            deleted_roles: path("mrs-deleted-roles", "").features,
            variable_type: word("semarg-type", "semarg"),
            handle_sort: word("handle-type", "h"),
            has_interface: config.get("semantic-interface-2016").is_some(),
            invents_top: config.is_on("invent-ltop").unwrap_or(true),
            top_constraint: word("top-hcons-type", "qeq"),
            vpm,
            has_vpm,
            spellings,
        }
    }

    /// The features of the semantics that lead to its hook and to its relations.
    pub(crate) fn outline(&self) -> [Option<&str>; 2] {
        [&self.hook, &self.relations].map(|path| path.features.first().map(String::as_str))
    }
}
