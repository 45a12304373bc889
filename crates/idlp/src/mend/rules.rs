//! Edits that supply a missing rule. Where some mother over a span would complete the sentence,
//! the constituents in that span are its daughters, and the nearest rule is its model.

use std::collections::{BTreeMap, BTreeSet};

use super::case::{Candidate, Case, Cost, Edit, Piece};
use super::statement::{Kind, Syntax, is_name, spliced, within};
use super::trial::Trials;
use super::usage::{NAME, Pair, Value, values, written};

/// No candidate of this module costs less.
pub const LEAST: Cost = 33;

const DAUGHTERS: usize = 5;
/// The most ways to cover one span, and the most readings of one name over one span.
const COVERS: usize = 60;
const READINGS: usize = 4;

struct Described<'a> {
    text: &'a str,
    name: &'a str,
    meaning: BTreeSet<Pair<'a>>,
}

impl<'a> Described<'a> {
    fn new(case: &Case<'a>, text: &'a str) -> Self {
        let meaning = case.usage.meaning(text);
        let first = values(case.syntax, text).into_iter().find(|value| value.feature == NAME);
        let names = first.map(|first| case.usage.meaning(first.text)).unwrap_or_default();
        let name = names.into_iter().find(|pair| pair.0 == NAME).map_or("", |pair| pair.1);
        Self { text, name, meaning }
    }

    fn atoms(&self, feature: &'a str) -> impl Iterator<Item = &'a str> {
        let from = self.meaning.range((feature, "")..);
        from.take_while(move |pair| pair.0 == feature).map(|pair| pair.1)
    }
}

struct Found<'a> {
    piece: &'a Piece,
    category: Described<'a>,
    supertypes: Vec<&'a str>,
    /// A value of it that no rule asks for.
    idle: Option<Pair<'a>>,
}

impl<'a> Found<'a> {
    fn is(&self, daughter: &Described) -> bool {
        daughter.name == self.piece.name || self.supertypes.contains(&daughter.name)
    }

    /// The features in which a daughter differs from it, each with its own value.
    fn differences(&self, case: &Case, daughter: &Described<'a>) -> Vec<Pair<'a>> {
        let mut features: Vec<_> = daughter.meaning.iter().map(|pair| pair.0).collect();
        features.dedup();
        let differs = |feature: &'a str| {
            let is_met = |own: &str| {
                daughter.atoms(feature).any(|a| a == own || case.usage.ancestors(own).contains(&a))
            };
            let own = self.category.atoms(feature).next().filter(|_| feature != NAME)?;
            let idle = self.idle.filter(|idle| idle.0 == feature);
            idle.or(Some((feature, own)).filter(|_| !self.category.atoms(feature).any(is_met)))
        };
        features.into_iter().filter_map(differs).collect()
    }

    fn bare(&self) -> String {
        match self.idle.filter(|idle| idle.0 != NAME) {
            Some(idle) => format!("{}[{}]", self.piece.name, written(idle)),
            None => self.piece.name.clone(),
        }
    }
}

/// One alternative of a rule.
struct Model<'a> {
    index: usize,
    mother: Described<'a>,
    daughters: Vec<Described<'a>>,
}

/// A model, with the daughter that each constituent takes and how it differs from it.
struct Fit<'m, 'a> {
    model: &'m Model<'a>,
    places: Vec<Option<(usize, Vec<Pair<'a>>)>>,
    /// The constituents without a daughter, and the required daughters without a constituent.
    strays: usize,
}

impl<'m, 'a> Fit<'m, 'a> {
    fn new(case: &Case, model: &'m Model<'a>, cover: &[&Found<'a>]) -> Self {
        let mut free: Vec<_> = (0..model.daughters.len()).collect();
        let mut places = Vec::new();
        for found in cover {
            let fitting = free.iter().filter(|&&at| found.is(&model.daughters[at]));
            let place = fitting.map(|&at| (at, found.differences(case, &model.daughters[at])));
            let place = place.min_by_key(|(_, differences)| differences.len());
            free.retain(|&at| place.as_ref().is_none_or(|place| place.0 != at));
            places.push(place);
        }
        free.retain(|&at| !model.daughters[at].text.ends_with([')', '*']));
        let strays = free.len() + places.iter().filter(|place| place.is_none()).count();
        Self { model, places, strays }
    }

    fn differences(&self) -> impl Iterator<Item = (usize, Pair<'a>)> {
        self.places.iter().flatten().flat_map(|(at, pairs)| pairs.iter().map(|&pair| (*at, pair)))
    }

    /// Whether it puts to use a value or a category that no rule asks for.
    fn takes_idle(&self, cover: &[&Found]) -> bool {
        let is_taken =
            |idle: Pair| idle.0 == NAME || self.differences().any(|(_, own)| own == idle);
        cover.iter().filter_map(|found| found.idle).any(is_taken)
    }

    fn distance(&self) -> Cost {
        (5 * self.strays + 2 * self.differences().count()) as Cost
    }
}

pub fn candidates<'a>(case: &'a Case<'a>, trials: &mut Trials) -> Vec<Candidate> {
    let mut models: BTreeMap<&str, Vec<Model>> = BTreeMap::new();
    for (index, rule) in case.of_kind(Kind::Rule) {
        for daughters in rule.alternatives() {
            let daughters = daughters.into_iter().map(|text| Described::new(case, text)).collect();
            let mother = Described::new(case, rule.category);
            models.entry(rule.category).or_default().push(Model { index, mother, daughters });
        }
    }
    // A category that has lost its only rule is no mother any more.
    let mut unmade = BTreeMap::new();
    for model in models.values().flatten() {
        for daughter in model.daughters.iter().filter(|d| case.usage.lacks((NAME, d.name), false)) {
            unmade.entry(daughter.name).or_insert(model.index);
        }
    }
    for (name, index) in unmade {
        let model = Model { index, mother: Described::new(case, name), daughters: Vec::new() };
        models.entry(name).or_default().push(model);
    }
    let daughters: Vec<_> = models.values().flatten().flat_map(|model| &model.daughters).collect();
    let mothers: Vec<_> = models.keys().copied().collect();
    let Some(stand_ins) = trials.stand_ins(&mothers) else { return Vec::new() };
    let (found, numbers) = (constituents(case, &daughters), Vec::from_iter(0..mothers.len()));
    let mut all = Vec::new();
    let length = case.tokens.len();
    for (start, end) in (1..=length).flat_map(|size| (size..=length).map(move |e| (e - size, e))) {
        let Some(fitting) = trials.fitting(&stand_ins, &numbers, &[(start, end)]) else { continue };
        let fitting: Vec<_> = fitting.iter().flat_map(|&at| &models[mothers[at]]).collect();
        for cover in covers(&found, start, end).iter().filter(|_| !fitting.is_empty()) {
            trials.spend(fitting.len());
            let mut fits: Vec<_> = fitting.iter().map(|m| Fit::new(case, m, cover)).collect();
            fits.retain(|fit| cover.len() > 1 || fit.model.mother.name != cover[0].piece.name);
            all.extend(fits.iter().filter_map(|fit| revalued(case, fit)));
            let is_unmade = |fit: &Fit| fit.model.daughters.is_empty();
            let nearest = fits
                .iter()
                .min_by_key(|fit| (!is_unmade(fit), !fit.takes_idle(cover), fit.distance()));
            all.extend(nearest.into_iter().flat_map(|fit| new_rules(case, fit, cover)));
        }
    }
    all
}

fn constituents<'a>(case: &'a Case<'a>, daughters: &[&Described<'a>]) -> Vec<Found<'a>> {
    let (mut readings, mut all) = (BTreeMap::new(), Vec::new());
    for piece in case.pieces.iter().filter(|piece| is_name(&piece.name)) {
        let category = Described::new(case, &piece.category);
        let supertypes = case.usage.ancestors(&piece.name);
        let mut places = daughters.to_vec();
        places.retain(|place| place.name == piece.name || supertypes.contains(&place.name));
        let is_refused = |(feature, atom): Pair<'a>| {
            let refuses = |place: &&Described<'a>| {
                let is_met = |own| own == atom || case.usage.ancestors(atom).contains(&own);
                place.atoms(feature).next().is_some() && !place.atoms(feature).any(is_met)
            };
            feature != NAME && !places.is_empty() && places.iter().all(refuses)
        };
        let is_idle = |&pair: &Pair<'a>| {
            (piece.is_word || pair.0 == NAME) && (case.usage.lacks(pair, true) || is_refused(pair))
        };
        let idle = category.meaning.iter().copied().find(is_idle);
        let known = readings.entry((piece.start, piece.end, &piece.name, idle)).or_insert(0);
        *known += 1;
        if *known <= READINGS {
            all.push(Found { piece, category, supertypes, idle });
        }
    }
    all
}

/// Sequences of constituents over a span, the shortest first.
fn covers<'f, 'a>(found: &'f [Found<'a>], start: usize, end: usize) -> Vec<Vec<&'f Found<'a>>> {
    let (mut done, mut open) = (Vec::new(), vec![Vec::<&Found>::new()]);
    for _ in 0..DAUGHTERS {
        for cover in std::mem::take(&mut open).into_iter().take(4 * COVERS) {
            let from = cover.last().map_or(start, |last| last.piece.end);
            for next in found.iter().filter(|f| f.piece.start == from && f.piece.end <= end) {
                let longer = [&cover[..], &[next]].concat();
                if next.piece.end == end { &mut done } else { &mut open }.push(longer);
            }
        }
    }
    done.truncate(COVERS);
    done
}

/// The model itself with another value, if that is all that keeps it from applying.
fn revalued(case: &Case, fit: &Fit) -> Option<Candidate> {
    let [(daughter, (feature, new))] = fit.differences().collect::<Vec<_>>()[..] else {
        return None;
    };
    let (index, text) = (fit.model.index, case.statements[fit.model.index].text);
    let range = within(text, fit.model.daughters[daughter].text);
    let is_it = |v: &&Value| v.feature == feature && range.contains(&within(text, v.text).start);
    let old = case.usage.values[index].iter().find(is_it).filter(|_| fit.strays == 0)?;
    let candidate = case.revalued(index, *old, new);
    Some(Candidate { cost: candidate.cost.max(LEAST), ..candidate })
}

/// A rule that keeps what it can of its model, and a plainer one in case that says too much.
fn new_rules(case: &Case, fit: &Fit, cover: &[&Found]) -> [Candidate; 2] {
    let Model { index, mother, daughters } = fit.model;
    let fitted = |(found, place): (&&Found, &Option<(usize, Vec<Pair>)>)| {
        let twin = || daughters.iter().position(|d| found.is(d) && !d.text.contains(['^', '?']));
        let Some(at) = place.as_ref().map(|place| place.0).or_else(twin) else {
            return found.bare();
        };
        let mut text = daughters[at].text.to_owned();
        for (feature, new) in found.differences(case, &daughters[at]) {
            let old = values(case.syntax, &text).into_iter().find(|v| v.feature == feature);
            let Some(old) = old else { return found.bare() };
            text = spliced(&text, old.text, new);
        }
        text
    };
    let rule = &case.statements[*index];
    let is_ordered = case.syntax != Syntax::Idlp
        || daughters.len() > 1
            && !rule.text[within(rule.text, daughters[0].text).end..].starts_with(',');
    let kept: Vec<_> = cover.iter().zip(&fit.places).map(fitted).collect();
    let bare = cover.iter().map(|found| found.bare()).collect::<Vec<_>>().join(" ");

    let words =
        idlp_explain::words(&case.tokens[cover[0].piece.start..cover[cover.len() - 1].piece.end]);
    let model = if daughters.is_empty() { "it is asked for by" } else { "the nearest is" };
    let message = format!(
        "no rule makes {} from {bare}, as in {words}; {model} {}",
        mother.name,
        rule.title()
    );
    let mut cost = 60 + fit.distance() + cover.len() as Cost;
    if fit.takes_idle(cover) {
        cost -= 28;
    }
    if fit.distance() == 0 {
        // It would be its model over again, without the values that that shares.
        cost += 12;
    }
    if daughters.is_empty() {
        cost -= 24 + 4 * cover.len() as Cost;
    }
    let candidate = |right: &str, cost: Cost, message: String| {
        let edit = Edit::Add(*index, format!("{} -> {right}", mother.text));
        Candidate::new(edit, cost.max(LEAST), message)
    };
    let caveat = if daughters.iter().any(|daughter| daughter.text.contains(['[', '^'])) {
        ". The edit is only a sketch: without that rule's features it may let too much through"
    } else {
        ""
    };
    [
        candidate(&kept.join(if is_ordered { " " } else { ", " }), cost, message.clone()),
        candidate(&bare, cost + 6, message + caveat),
    ]
}
