//! The names of the built-in goals.

use std::cmp::Ordering;

use crate::Foreign;

/// Which of less, equal and greater make a comparison true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Accepts([bool; 3]);

impl Accepts {
    pub const EQUAL: Self = Self([false, true, false]);

    pub fn holds(self, order: Ordering) -> bool {
        self.0[(order as i8 + 1) as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Var,
    Nonvar,
    Ground,
    Atom,
    Integer,
    Atomic,
    Compound,
    List,
}

/// A predicate that may have several solutions, or be run in several directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Member,
    Select,
    Append,
    Reverse,
    Length,
    Last,
    Nth(i64),
    Sort { unique: bool },
    Between,
    Compare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Constant(bool),
    Unify,
    NotUnify,
    Is,
    Numbers(Accepts),
    Terms(Accepts),
    Test(Class),
    Relation(Relation),
    /// The first solution alone.
    Once(Relation),
    Foreign(Foreign),
}

const fn accepts(less: bool, equal: bool, greater: bool) -> Accepts {
    Accepts([less, equal, greater])
}

pub(crate) const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("true", 0, Builtin::Constant(true)),
    ("fail", 0, Builtin::Constant(false)),
    ("false", 0, Builtin::Constant(false)),
    ("=", 2, Builtin::Unify),
    ("\\=", 2, Builtin::NotUnify),
    ("is", 2, Builtin::Is),
    ("=:=", 2, Builtin::Numbers(Accepts::EQUAL)),
    ("=\\=", 2, Builtin::Numbers(accepts(true, false, true))),
    ("<", 2, Builtin::Numbers(accepts(true, false, false))),
    ("=<", 2, Builtin::Numbers(accepts(true, true, false))),
    (">", 2, Builtin::Numbers(accepts(false, false, true))),
    (">=", 2, Builtin::Numbers(accepts(false, true, true))),
    ("==", 2, Builtin::Terms(Accepts::EQUAL)),
    ("\\==", 2, Builtin::Terms(accepts(true, false, true))),
    ("@<", 2, Builtin::Terms(accepts(true, false, false))),
    ("@=<", 2, Builtin::Terms(accepts(true, true, false))),
    ("@>", 2, Builtin::Terms(accepts(false, false, true))),
    ("@>=", 2, Builtin::Terms(accepts(false, true, true))),
    ("compare", 3, Builtin::Relation(Relation::Compare)),
    ("var", 1, Builtin::Test(Class::Var)),
    ("nonvar", 1, Builtin::Test(Class::Nonvar)),
    ("ground", 1, Builtin::Test(Class::Ground)),
    ("atom", 1, Builtin::Test(Class::Atom)),
    ("integer", 1, Builtin::Test(Class::Integer)),
    ("number", 1, Builtin::Test(Class::Integer)),
    ("atomic", 1, Builtin::Test(Class::Atomic)),
    ("compound", 1, Builtin::Test(Class::Compound)),
    ("is_list", 1, Builtin::Test(Class::List)),
    ("member", 2, Builtin::Relation(Relation::Member)),
    ("memberchk", 2, Builtin::Once(Relation::Member)),
    ("select", 3, Builtin::Relation(Relation::Select)),
    ("selectchk", 3, Builtin::Once(Relation::Select)),
    ("append", 3, Builtin::Relation(Relation::Append)),
    ("reverse", 2, Builtin::Relation(Relation::Reverse)),
    ("length", 2, Builtin::Relation(Relation::Length)),
    ("last", 2, Builtin::Relation(Relation::Last)),
    ("nth0", 3, Builtin::Relation(Relation::Nth(0))),
    ("nth1", 3, Builtin::Relation(Relation::Nth(1))),
    ("msort", 2, Builtin::Relation(Relation::Sort { unique: false })),
    ("sort", 2, Builtin::Relation(Relation::Sort { unique: true })),
    ("between", 3, Builtin::Relation(Relation::Between)),
    ("unifiable", 2, Builtin::Foreign(Foreign::Unifiable)),
    ("unify", 3, Builtin::Foreign(Foreign::Unify)),
    ("subsumes", 2, Builtin::Foreign(Foreign::Subsumes)),
    ("fill", 4, Builtin::Foreign(Foreign::Fill)),
    ("may_precede", 3, Builtin::Foreign(Foreign::MayPrecede)),
];
