//! Attribute-value matrices: feature structures with their names written in, for showing.

/// An acyclic graph of values. One matrix may hold several categories that share values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Avm {
    pub nodes: Vec<AvmNode>,
}

/// One value of an [`Avm`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AvmNode {
    /// The type's name, `a|b` for a disjunction, or the text of a string. It is empty if the
    /// type says nothing.
    pub name: String,
    pub is_string: bool,
    /// The value says nothing beyond what its feature requires, so a brief listing skips it.
    pub is_unspecified: bool,
    /// Features in alphabetical order, with the indices of their values. NLTK's slash is `/`,
    /// and a list cell has the name `cons` and the features `FIRST` and `REST`.
    pub arcs: Vec<(String, usize)>,
}
