//! Edits of a grammar that give a good sentence a parse. Several modules guess at edits of the
//! source text; each guess is then loaded and parsed, the likeliest first.

mod case;
mod constraints;
mod entries;
mod proposal;
mod rules;
mod screening;
mod statement;
mod trial;
mod unused;
mod usage;

use std::collections::HashSet;

use idlp_source::excerpt;

use self::case::{Candidate, Case, Cost, Edit};
pub use self::proposal::{Mending, Proposal};
use self::trial::Trials;
use crate::{Error, Expected, Grammar, Item, Options, Suite};

/// The work for the search, and for running the suite on each edit that it finds.
const SEARCH_WORK: usize = 1_200_000;
const SUITE_WORK: usize = 200_000;

const SHOWN: usize = 3;
/// With a suite, so many edits are compared.
const COMPARED: usize = 6;
/// Without one, no edit is tried that costs this much more than one that works.
const MARGIN: Cost = 14;

struct Verified {
    candidate: Candidate,
    grammar: Grammar,
}

impl Grammar {
    /// For a sentence that should parse and does not, finds edits of one statement with which it
    /// does. With a suite, those that leave the most of its items passing come first. No file is
    /// read or changed.
    ///
    /// ```
    /// use idlp::{Grammar, Notation, Options};
    ///
    /// let text = "S -> NP[CASE=nom] V\nNP[CASE=acc] -> \"they\"\nV -> \"sleep\"";
    /// let grammar = Grammar::from_text(text, Notation::Idlp)?;
    /// let mending = grammar.mend("they sleep", None, &Options::new())?;
    /// assert_eq!(mending.proposals()[0].added(), ["NP[CASE=nom] -> \"they\""]);
    /// # Ok::<(), idlp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Parsing the sentence met a limit, so it is unknown whether there is anything to mend.
    pub fn mend(
        &self,
        sentence: &str,
        suite: Option<&Suite>,
        options: &Options,
    ) -> Result<Mending, Error> {
        let grammar = self.without_strategy();
        let explanation = grammar.explain(sentence, options)?;
        let (mut proposals, mut met_bound) = (Vec::new(), false);
        if explanation.count().is_zero() {
            let tokens = grammar.likeliest_tokens(sentence, options)?;
            let case = Case::new(grammar, tokens, explanation.causes(), options);
            let mut trials = Trials::new(&case, options, SEARCH_WORK);
            let (has_suite, tried, found) = (suite.is_some(), HashSet::new(), Vec::new());
            let found = Search { sentence, has_suite, tried, found }.run(&case, &mut trials);
            met_bound = trials.met_bound;
            let mut judge = suite.map(Judge::new);
            for verified in found {
                let mut proposal = propose(&case, &mut trials, &verified);
                if let Some(judge) = &mut judge {
                    judge.run(grammar, &verified.grammar, &mut trials, &mut proposal);
                }
                proposals.push(proposal);
            }
            proposals.sort_by_key(|each| {
                let (broken, [.., mended]) = (each.breaks.len(), each.tally.unwrap_or_default());
                (broken as isize - mended as isize, broken)
            });
            proposals.truncate(SHOWN);
        }
        Ok(Mending { sentence: sentence.to_owned(), explanation, proposals, met_bound })
    }
}

struct Search<'a> {
    sentence: &'a str,
    has_suite: bool,
    tried: HashSet<Edit>,
    found: Vec<Verified>,
}

impl Search<'_> {
    /// The edits that work, the likeliest first.
    fn run<'a>(mut self, case: &'a Case<'a>, trials: &mut Trials) -> Vec<Verified> {
        let mut queue = unused::candidates(case);
        // Some of the work is kept for trying what is guessed.
        queue.extend(trials.with_part(2, |trials| entries::candidates(case, trials)));
        queue.extend(constraints::candidates(case));
        // Finding a missing rule is the dearest step, and needless if a likelier edit works.
        let (likely, mut queue): (_, Vec<_>) =
            queue.into_iter().partition(|c| c.cost < rules::LEAST);
        self.verify(likely, trials);
        let knows_all = case.tokens.iter().all(|token| case.grammar.knows(token));
        if case.syntax.has_rules() && knows_all && self.found.is_empty() {
            queue.extend(trials.with_part(2, |trials| rules::candidates(case, trials)));
        }
        self.verify(queue, trials);
        self.found
    }

    fn verify(&mut self, mut queue: Vec<Candidate>, trials: &mut Trials) {
        let (wanted, margin) =
            if self.has_suite { (COMPARED, 3 * MARGIN) } else { (SHOWN, MARGIN) };
        queue.sort_by_key(|candidate| candidate.cost);
        for candidate in queue {
            let best = self.found.first().map_or(candidate.cost, |best| best.candidate.cost);
            if self.found.len() == wanted || candidate.cost > best + margin {
                break;
            }
            // Only a suite can tell two edits of one kind in one place apart.
            let alike = self.found.iter().filter(|f| f.candidate.edit.is_like(&candidate.edit));
            if alike.count() > usize::from(self.has_suite)
                || !self.tried.insert(candidate.edit.clone())
            {
                continue;
            }
            if !trials.may_go_on() {
                break;
            }
            if let Some(grammar) = trials.verify(&candidate.edit, self.sentence) {
                self.found.push(Verified { candidate, grammar });
            }
        }
    }
}

fn propose(
    case: &Case,
    trials: &mut Trials,
    Verified { candidate, grammar }: &Verified,
) -> Proposal {
    let statement = &case.statements[candidate.edit.statement()];
    let file = case.file_name(statement.file);
    let lines = |text: &str| text.lines().map(str::to_owned).collect::<Vec<_>>();
    let (mut line, mut removed, mut added) = match &candidate.edit {
        Edit::Replace(_, new) => (statement.line, lines(statement.text), lines(new)),
        Edit::Add(_, new) => (statement.lines().end, Vec::new(), lines(new)),
    };
    let mut message = candidate.message.clone();
    if candidate.names_words
        && let Some(words) = trials.words_under(grammar, file, line)
    {
        message += &format!("; it is needed for {words}");
    }
    while !removed.is_empty() && removed.last() == added.last() {
        removed.pop();
        added.pop();
    }
    let same = removed.iter().zip(&added).take_while(|(old, new)| old == new).count();
    (line, removed, added) = (line + same, removed.split_off(same), added.split_off(same));

    let mut cited = vec![candidate.edit.statement()];
    if let Some(cause) = candidate.cause.map(|at| &case.causes[at]) {
        message += &format!(". As it is, {}", cause.message());
        cited.extend(case.cited(cause));
    }
    let mut seen = HashSet::new();
    let place = |index: usize| {
        let statement = &case.statements[index];
        let text = excerpt(statement.text.lines().next().unwrap_or(""), 110);
        format!("{}:{}: {text}", case.file_name(statement.file), statement.line)
    };
    let places = cited.into_iter().filter(|&index| seen.insert(index)).map(place).collect();
    let (breaks, tally) = (Vec::new(), None);
    Proposal { message, places, file: file.into(), line, removed, added, breaks, tally }
}

/// The items of a suite that have a judgement, each with whether it passes as the grammar is.
struct Judge<'a>(Vec<(&'a Item, Option<bool>)>);

impl<'a> Judge<'a> {
    fn new(suite: &'a Suite) -> Self {
        let is_judged =
            |i: &&Item| !matches!(i.expected(), Expected::Unknown | Expected::NotJudged);
        Self(suite.items().iter().filter(is_judged).map(|item| (item, None)).collect())
    }

    fn run(&mut self, old: &Grammar, new: &Grammar, trials: &mut Trials, proposal: &mut Proposal) {
        trials.allow(SUITE_WORK);
        let (mut tried, mut mended) = (0, 0);
        for (item, passed) in &mut self.0 {
            if !trials.may_go_on() {
                break;
            }
            let passes = |trials: &mut Trials, grammar| {
                trials.count(grammar, item.sentence()).map(|count| item.expected().accepts(&count))
            };
            // This is not charged, so that the first edit is tried on as many items as the others.
            *passed = passed.or_else(|| trials.for_free(|trials| passes(trials, old)));
            let (Some(before), Some(after)) = (*passed, passes(trials, new)) else { continue };
            tried += 1;
            mended += usize::from(after && !before);
            if before && !after {
                proposal.breaks.push((*item).clone());
            }
        }
        proposal.tally = Some([tried, self.0.len(), mended]);
    }
}
