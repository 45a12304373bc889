//! Grammars whose categories are bare names.

use idlp_chart::sequences;
use idlp_grammar::{Rule, RuleId, Symbol, Tables, Verdict};
use idlp_source::{Diagnostic, Span};

/// The word that a symbol is, if it is no category.
pub fn word(tables: &Tables, symbol: Symbol) -> Option<&str> {
    let Tables { symbols, signature, .. } = tables;
    symbols.is_word(symbol).then(|| signature.vocabulary().type_name(symbols.type_of(symbol)))
}

/// The most steps in spelling out the orders and options of all rules.
pub const MAX_EXPANSION: usize = 1_000_000;

/// `None` if each category matches itself alone. Otherwise what more there is to the grammar,
/// and a rule that shows it.
pub fn complication(tables: &Tables) -> Option<(&'static str, Option<Span>)> {
    let symbols = &tables.symbols;
    let has_features = |symbol| {
        let structure = symbols.structure(symbol);
        structure.arcs(structure.root(0)).len() > 0
    };
    let overlaps =
        |symbol| tables.boundaries.rule_filter(symbol).iter().any(|&slot| slot != symbol);
    let blame = |test: &dyn Fn(Symbol) -> bool| {
        let mentions =
            |rule: &&Rule| test(rule.mother) || rule.slots.iter().any(|slot| test(slot.symbol));
        symbols.iter().any(test).then(|| tables.rules.iter().find(mentions).map(|rule| rule.span))
    };
    let shares =
        tables.rules.iter().find(|rule| rule.frame.is_some() || rule.duplicate_instances.is_some());
    (blame(&has_features).map(|span| ("features", span)))
        .or_else(|| shares.map(|rule| ("variables", Some(rule.span))))
        .or_else(|| blame(&overlaps).map(|span| ("subtypes", span)))
        .or_else(|| tables.model.first_mark().map(|span| ("conjuncts or tests", Some(span))))
        .or_else(|| (!tables.fcrs.is_empty()).then_some(("FCRs", None)))
}

/// Whether these daughters meet the `where` conditions of a rule in a plain grammar.
pub fn allows(tables: &Tables, rule: &Rule, slots: &[u16]) -> bool {
    let structure = |&slot: &u16| tables.symbols.structure(rule.slots[usize::from(slot)].symbol);
    let holds = |&literal: &_| {
        let verdict = |slot| tables.predicates.verdict(&tables.signature, literal, structure(slot));
        Some(slots.iter().any(|slot| verdict(slot) == Verdict::Always))
    };
    rule.conditions.iter().all(|condition| condition.formula.evaluate(holds) == Some(true))
}

/// Each rule with each sequence of daughters that it allows. It is an error if those are not
/// context-free rules, or too many.
pub fn context_free_rules(tables: &Tables) -> Result<Vec<(RuleId, Vec<Symbol>)>, Diagnostic> {
    let refusal = |span, reason: &str| {
        Diagnostic::error(span, format!("the grammar cannot be compiled to CHR: {reason}"))
            .help("`idlp parse --strategy earley` runs a rule program on the grammar as it is")
    };
    if let Some((what, span)) = complication(tables) {
        let span = span.or(tables.rules.first().map(|rule| rule.span)).unwrap_or_default();
        return Err(refusal(span, &format!("it has {what}, and a head matches only equal names")));
    }
    let (mut rules, mut budget) = (Vec::new(), MAX_EXPANSION);
    for (rule, id) in tables.rules.iter().zip((0..).map(RuleId)) {
        if rule.slots.iter().any(|slot| slot.most.is_none()) {
            return Err(refusal(rule.span, "a repeated daughter would need endlessly many rules"));
        }
        let all = sequences(tables, id, usize::MAX, true, &mut budget)
            .ok_or_else(|| refusal(rule.span, "with this rule there are too many orders"))?;
        let symbol = |&slot: &u16| rule.slots[usize::from(slot)].symbol;
        let allowed = all.iter().filter(|slots| allows(tables, rule, slots));
        rules.extend(allowed.map(|slots| (id, slots.iter().map(symbol).collect())));
    }
    Ok(rules)
}
