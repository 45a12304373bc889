//! Boolean formulas over any kind of literal.

/// The constructors simplify, so that a formula whose value is known is `TRUE` or `FALSE`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Formula<L> {
    Literal(L),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Implies(Box<Self>, Box<Self>),
}

impl<L> Formula<L> {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FALSE: Self = Self::Or(Vec::new());

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::And(parts) if parts.is_empty())
    }

    pub fn is_false(&self) -> bool {
        matches!(self, Self::Or(parts) if parts.is_empty())
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            _ if self.is_true() => Self::FALSE,
            _ if self.is_false() => Self::TRUE,
            other => Self::Not(Box::new(other)),
        }
    }

    /// In the order in which they are written.
    pub fn literals(&self) -> Vec<&L> {
        let (mut literals, mut stack) = (Vec::new(), vec![self]);
        while let Some(formula) = stack.pop() {
            match formula {
                Self::Literal(literal) => literals.push(literal),
                Self::Not(inner) => stack.push(inner),
                Self::And(parts) | Self::Or(parts) => stack.extend(parts.iter().rev()),
                Self::Implies(premise, conclusion) => stack.extend([&**conclusion, &**premise]),
            }
        }
        literals
    }

    /// Replaces each literal, and simplifies.
    pub fn substitute<M: Ord>(&self, replace: &mut impl FnMut(&L) -> Formula<M>) -> Formula<M> {
        match self {
            Self::Literal(literal) => replace(literal),
            Self::Not(inner) => inner.substitute(replace).negated(),
            Self::And(parts) => Formula::all(parts.iter().map(|part| part.substitute(replace))),
            Self::Or(parts) => Formula::any(parts.iter().map(|part| part.substitute(replace))),
            Self::Implies(premise, conclusion) => Formula::any([
                premise.substitute(replace).negated(),
                conclusion.substitute(replace),
            ]),
        }
    }

    /// The value in Kleene's logic, where `None` is "unknown".
    pub fn evaluate(&self, mut value: impl FnMut(&L) -> Option<bool>) -> Option<bool> {
        self.value(&mut value)
    }

    fn value(&self, value: &mut impl FnMut(&L) -> Option<bool>) -> Option<bool> {
        let decided_by = |decisive: bool, parts: &mut dyn Iterator<Item = Option<bool>>| {
            let mut result = Some(!decisive);
            for part in parts {
                match part {
                    Some(part) if part == decisive => return Some(decisive),
                    Some(_) => {}
                    None => result = None,
                }
            }
            result
        };
        match self {
            Self::Literal(literal) => value(literal),
            Self::Not(inner) => inner.value(value).map(|inner| !inner),
            Self::And(parts) => decided_by(false, &mut parts.iter().map(|p| p.value(value))),
            Self::Or(parts) => decided_by(true, &mut parts.iter().map(|p| p.value(value))),
            Self::Implies(premise, conclusion) => {
                let parts = [premise.value(value).map(|p| !p), conclusion.value(value)];
                decided_by(true, &mut parts.into_iter())
            }
        }
    }
}

impl<L: Ord> Formula<L> {
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, true)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, false)
    }

    /// Flat, sorted and without repetition, so that edges with like suspensions are packed.
    fn junction(parts: impl IntoIterator<Item = Self>, conjunction: bool) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match (part, conjunction) {
                (Self::And(inner), true) | (Self::Or(inner), false) => flat.extend(inner),
                (part, _) if part.is_true() || part.is_false() => return part,
                (part, _) => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match (flat.len(), conjunction) {
            (1, _) => flat.remove(0),
            (_, true) => Self::And(flat),
            (_, false) => Self::Or(flat),
        }
    }
}
