//! Finds the statements that can bear on each rule's domain.

use idlp_fs::Unifier;
use idlp_source::Diagnostic;

use crate::describe::Unsatisfiable;
use crate::model::{self, Grammar};
use crate::{
    DomainChecks, Order, Ordering, Position, PredicateId, Predicates, Rule, Side, Symbols, Verdict,
};

/// In a grammar with any device of word-order domains, gives the rules their checks. An entry gets
/// none unless some statement can bear on it.
pub(crate) fn attach(
    rules: &mut [Rule],
    (model, orderings): (&Grammar, &[Ordering]),
    (unifier, symbols, predicates): (&mut Unifier, &Symbols, &mut Predicates),
) -> Result<(), Diagnostic> {
    let order = |(index, ordering): (usize, &Ordering)| Order {
        before: Side::Others(ordering.before, None),
        after: Side::Others(ordering.after, None),
        is_immediate: model.precedences.get(index).is_some_and(|lp| lp.is_immediate),
        scopes: ordering.scopes.clone(),
        ordering: Some(index),
        span: ordering.span,
    };
    let orders: Vec<_> = orderings.iter().enumerate().map(order).collect();
    let mut positions = Vec::new();
    for model::FixedPosition { element, place, scope, span } in &model.fixed_positions {
        let head = element.has(model::Mark::Head).then_some(true);
        let element = predicates.intern_for(unifier, element, head)?;
        let scopes = scope.iter().map(|scope| predicates.intern(unifier, scope));
        let scopes = scopes.collect::<Result<_, _>>()?;
        positions.push(Position { element, place: *place, scopes, span: *span });
    }
    for rule in rules {
        let written = &model.rules[rule.source];
        let mut checks = DomainChecks {
            orders: comparisons(rule, written, unifier, predicates)?,
            positions: Vec::new(),
            predicates: Vec::new(),
        };
        if !written.ordered {
            let verdict =
                |id, symbol| predicates.verdict(&unifier.signature, id, symbols.structure(symbol));
            let can_occur = |id| {
                let mut slots = rule.slots.iter();
                slots.any(|slot| slot.is_liberated() || verdict(id, slot.symbol) != Verdict::Never)
            };
            // `None` if the statement is never in force.
            let open = |scopes: &[PredicateId]| {
                let mut open = scopes.to_vec();
                open.retain(|&scope| verdict(scope, rule.mother) != Verdict::Always);
                let may_hold = |&scope: &_| verdict(scope, rule.mother) != Verdict::Never;
                open.iter().all(may_hold).then_some(open)
            };
            for order in &orders {
                if order.predicates().all(can_occur)
                    && let Some(scopes) = open(&order.scopes)
                {
                    checks.orders.push(Order { scopes, ..*order });
                }
            }
            for position in positions.iter().filter(|position| can_occur(position.element)) {
                if let Some(scopes) = open(&position.scopes) {
                    checks.positions.push(Position { scopes, ..*position });
                }
            }
        }
        checks.predicates.extend(checks.orders.iter().flat_map(Order::predicates));
        checks.predicates.extend(checks.positions.iter().map(|position| position.element));
        checks.predicates.sort_unstable();
        checks.predicates.dedup();
        if !(rule.is_lexical(symbols) && checks.orders.is_empty() && checks.positions.is_empty()) {
            rule.domain = Some(Box::new(checks));
        }
    }
    Ok(())
}

/// It numbers the daughters anew, so that the order in which they are written says nothing.
fn comparisons(
    rule: &mut Rule,
    written: &model::Rule,
    unifier: &mut Unifier,
    predicates: &mut Predicates,
) -> Result<Vec<Order>, Unsatisfiable> {
    let mut named: Vec<_> =
        rule.slots.iter().filter(|s| s.role.placement.number.is_some()).collect();
    named.sort_by_key(|slot| (slot.symbol, slot.is_liberated(), slot.least, slot.most));
    let named: Vec<_> = named.iter().filter_map(|slot| slot.role.placement.number).collect();
    let renumbered = |old| named.iter().take_while(|&&other| other != old).count() as u32;
    for slot in &mut rule.slots {
        slot.role.placement.number = slot.role.placement.number.map(renumbered);
    }
    let mut orders = Vec::new();
    for comparison in &written.comparisons {
        let except = comparison.numbers().next().map(renumbered);
        let [before, after] = comparison.sides().map(|side| match side {
            model::Side::Daughter(number) => Ok(Side::Daughter(renumbered(*number))),
            model::Side::Others(description) => {
                predicates.intern(unifier, description).map(|id| Side::Others(id, except))
            }
        });
        let model::Comparison { is_immediate, span, .. } = *comparison;
        let (before, after, scopes) = (before?, after?, Vec::new());
        orders.push(Order { before, after, is_immediate, scopes, ordering: None, span });
    }
    Ok(orders)
}
