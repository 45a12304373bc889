//! Broken order among the elements of a domain, in words.

use idlp_explain::Fault;
use idlp_grammar::{DomainChecks, Order, Position, PredicateId, Side};

use super::Reader;
use crate::domain::Origin;

/// A branch of the tree.
type Element = (usize, Origin);

fn ordinal(number: usize) -> String {
    const NAMES: [&str; 9] =
        ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"];
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    NAMES.get(number - 1).map_or_else(|| format!("{number}{suffix}"), |&name| name.to_owned())
}

impl Reader<'_> {
    /// From left to right.
    fn elements(&self, mother: usize) -> Vec<Element> {
        let (mut elements, mut pending) = (Vec::new(), vec![(mother, None::<Origin>)]);
        while let Some((phrase, above)) = pending.pop() {
            let Some(rule) = self.rule(phrase) else { continue };
            let has_no_places = rule.liberates() || self.parse.is_liberated(self.node(phrase));
            for child in self.tree[phrase].children.clone() {
                let role = rule.slots[self.tree[child].slot].role;
                let origin = Origin {
                    number: above.map_or(role.placement.number, |above| above.number),
                    is_head: role.is_head && above.is_none_or(|above| above.is_head),
                    // In a plain rule, what is missing counts as if it were there.
                    is_empty: self.span(child).is_empty() && !self.is_inserted(&self.tree[child]),
                };
                if self.parse.is_liberated(self.node(child)) {
                    pending.push((child, Some(origin)));
                } else if !(has_no_places && self.span(child).is_empty()) {
                    elements.push((child, origin));
                }
            }
        }
        elements.sort_by_key(|&(child, _)| self.span(child).start);
        elements
    }

    fn is(&mut self, id: PredicateId, (branch, origin): Element) -> bool {
        self.tables.predicates.concerns(id, origin.is_head)
            && self.holds(id, self.tree[branch].value)
    }

    fn is_on(&mut self, side: Side, element: Element) -> bool {
        side.admits(element.1.number) && side.predicate().is_none_or(|id| self.is(id, element))
    }

    pub(super) fn domain(&mut self, checks: &DomainChecks, mother: usize) {
        let all = self.elements(mother);
        let overt: Vec<_> = all.iter().copied().filter(|(_, origin)| !origin.is_empty).collect();
        let mut orders: Vec<_> = checks.orders.iter().collect();
        orders.retain(|order| self.is_in_force(&order.scopes, mother));
        for (index, &element) in all.iter().enumerate() {
            let place = overt.iter().position(|&other| other == element).unwrap_or(0);
            let distant = &overt[..place.saturating_sub(1)];
            // One fault for each element is enough.
            for order in &orders {
                if self.is_on(order.before, element)
                    && let Some(&early) = all[..index].iter().find(|&&e| self.is_on(order.after, e))
                {
                    self.disorder(order, [element, early], "precede");
                    break;
                } else if order.is_immediate
                    && self.is_on(order.after, element)
                    && let Some(&early) = distant.iter().find(|&&e| self.is_on(order.before, e))
                {
                    self.disorder(order, [early, element], "directly precede");
                    break;
                }
            }
        }
        for position in &checks.positions {
            if self.is_in_force(&position.scopes, mother) {
                self.position(position, &overt, mother);
            }
        }
    }

    fn disorder(&mut self, order: &Order, [first, second]: [Element; 2], verb: &str) {
        let [first, second] =
            [(first, order.before), (second, order.after)].map(|((branch, _), side)| {
                let kind =
                    side.predicate().map_or_else(|| self.name(branch), |id| self.predicate(id));
                format!("{} ({kind})", self.words(branch))
            });
        let (source, places) = match order.ordering {
            Some(ordering) => ("the LP statement", self.statements(ordering)),
            None => ("the comparison", vec![order.span]),
        };
        let message = format!("{first} must {verb} {second}, by {source}");
        self.report(Fault::Precedence, message, places);
    }

    fn position(&mut self, position: &Position, elements: &[Element], mother: usize) {
        let (wanted, from_end) = (position.place.unsigned_abs() as usize, position.place < 0);
        let name = |place: usize| match (from_end, place) {
            (false, _) => ordinal(place),
            (true, 1) => "last".to_owned(),
            (true, _) => format!("{}-last", ordinal(place)),
        };
        for (index, &element) in elements.iter().enumerate() {
            let own = if from_end { elements.len() - index } else { index + 1 };
            if own != wanted && self.is(position.element, element) {
                let message = format!(
                    "{} must be the {} element of the {}, but is the {}, against the LP statement",
                    self.words(element.0),
                    name(wanted),
                    self.name(mother),
                    name(own)
                );
                self.report(Fault::Precedence, message, [position.span]);
            }
        }
    }
}
