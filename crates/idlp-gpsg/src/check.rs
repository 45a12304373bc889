//! Lints of GPSG statements.

use idlp_fs::Feature;
use idlp_grammar::Tables;
use idlp_grammar::model::{Daughter, Description, Metarule, Rule, RulePattern, Value};
use idlp_source::Diagnostic;

/// A warning for each metarule and principle that matched no rule, and for each metarule that
/// seems to lose a daughter's features by mistake.
pub fn lints(tables: &Tables) -> Vec<Diagnostic> {
    let (expansion, mut warnings) = (&tables.expansion, Vec::new());
    for metarule @ Metarule { name, span, pattern, .. } in &expansion.statements.metarules {
        if !expansion.unmatched_metarules.iter().any(|(_, place)| place == span) {
            warnings.extend(lost_daughter(tables, metarule));
            continue;
        }
        let help = match unmentioned(tables, pattern) {
            Some(name) => format!(
                "a pattern sees only what a rule says, and no rule says `{name}` there; \
                to require it of a daughter, put it in the result, as in `$1[{name}=…]`"
            ),
            None => "its pattern must subsume an ID rule, which has commas between its daughters; \
                `...` stands for the other daughters"
                .to_owned(),
        };
        let message = format!("the metarule `{name}` matches no rule");
        warnings.push(Diagnostic::warning(*span, message).help(help));
    }
    for (name, span) in &expansion.unmatched_principles {
        let help = "a rule must itself say all that the pattern does, apart from variables; \
            `...` stands for the other daughters";
        let message = format!("the principle `{name}` matches no rule");
        warnings.push(Diagnostic::warning(*span, message).help(help));
    }
    warnings
}

/// A feature that the pattern asks of a daughter, and that no rule has on such a daughter.
fn unmentioned<'a>(tables: &'a Tables, pattern: &RulePattern) -> Option<&'a str> {
    let rules = tables.written_rules().iter().chain(&tables.model.rules);
    let written = rules.flat_map(|rule| rule.daughters.iter().filter_map(Daughter::category));
    for wanted in pattern.rule.daughters.iter().filter_map(Daughter::category) {
        let alike = written.clone().filter(|other| may_be_alike(tables, wanted, other));
        let values = wanted.equations.iter().filter(|e| !matches!(e.value, Value::Variable(_)));
        for &feature in values.filter_map(|equation| equation.path.first()) {
            let mut alike = alike.clone().peekable();
            if alike.peek().is_some() && !alike.any(|other| other.mentions(&[feature])) {
                return Some(name(tables, feature));
            }
        }
    }
    None
}

fn may_be_alike(tables: &Tables, one: &Description, other: &Description) -> bool {
    let types = one.root_type().zip(other.root_type());
    types.is_none_or(|(one, other)| tables.signature.compatible(one, other))
}

fn name(tables: &Tables, feature: Feature) -> &str {
    tables.signature.vocabulary().feature_name(feature)
}

/// Textbooks write `V` on both sides for one daughter. Here the second is a new one.
fn lost_daughter(tables: &Tables, metarule: &Metarule) -> Option<Diagnostic> {
    let Metarule { pattern, result, references, span, .. } = metarule;
    let histories = tables.model.rules.iter().filter_map(|rule| rule.history.as_deref());
    let sources: Vec<&Rule> = histories
        .filter(|history| history.metarules.first().is_some_and(|first| first.1 == *span))
        .map(|history| &tables.written_rules()[history.source])
        .collect();
    for (index, old) in pattern.rule.daughters.iter().enumerate() {
        if references.contains(&Some(index)) {
            continue;
        }
        for (new, _) in result.rule.daughters.iter().zip(references).filter(|it| it.1.is_none()) {
            for source in &sources {
                let Some(lost) = loss(tables, source, old, new) else { continue };
                let message = format!("this is a new daughter, so it lacks the old one's {lost}");
                let (number, remark) = (index + 1, "the metarule applies to this rule");
                let help = format!("to keep the daughter that was matched, write `${number}`");
                let warning = Diagnostic::warning(new.span, message).related(source.span, remark);
                return Some(warning.help(help));
            }
        }
    }
    None
}

/// What a rule says of the daughter that `old` matches, and the metarule says on neither side.
fn loss(tables: &Tables, source: &Rule, old: &Daughter, new: &Daughter) -> Option<String> {
    let (pattern, result) = (old.category()?, new.category()?);
    let is_shared =
        result.equations.iter().any(|e| e.path.is_empty() && matches!(e.value, Value::Variable(_)));
    if is_shared || pattern.root_type()? != result.root_type()? {
        return None;
    }
    let lost_of = |daughter: &Daughter| {
        let features = daughter.category()?.equations.iter().filter_map(|e| e.path.first());
        match features.copied().find(|&f| !pattern.mentions(&[f]) && !result.mentions(&[f])) {
            Some(feature) => Some(format!("`{}`", name(tables, feature))),
            None if daughter.head && !old.head && !new.head => Some("head mark".to_owned()),
            None => None,
        }
    };
    let is_candidate = |daughter: &&Daughter| {
        daughter.category().is_some_and(|category| may_be_alike(tables, pattern, category))
    };
    // Which of several daughters was matched is not known here, so each must lose something.
    let losses = source.daughters.iter().filter(is_candidate).map(lost_of);
    losses.collect::<Option<Vec<_>>>()?.into_iter().next()
}
