//! Loading an edited grammar and parsing with it, within a bound on the work.

use std::collections::BTreeSet;
use std::io;
use std::path::{Component, Path};
use std::sync::atomic::Ordering;

use idlp_forest::view::{self, EdgeKind};
use idlp_source::lattice::{Draft, Lattice, Reads};

use super::case::{Case, Edit};
use super::statement::{Kind, Syntax, within};
use crate::engine::{Compiled, Parsed};
use crate::{Count, Error, Grammar, Loader, Options};

// Work is counted in units that each take about as long.
const BYTES_A_UNIT: usize = 25;
/// Each type of TDL is expanded at each load.
const TDL_BYTES_A_UNIT: usize = 6;
const A_LOAD: usize = 150;
const A_RULE: usize = 12;
const AN_EDGE: usize = 4;

/// The most edges in one parse.
const EDGES: usize = 60_000;

/// Starts each word that stands in for a category.
const STAND_IN: char = '\u{e000}';

pub struct Trials<'a> {
    case: &'a Case<'a>,
    options: Options,
    /// The entries of other words than the sentence's, which a first trial leaves out.
    idle: Vec<usize>,
    left: usize,
    /// Something was left untried.
    pub met_bound: bool,
}

/// A grammar with one more word for each of some categories. One parse then shows all the
/// categories that would do in some place.
pub struct StandIns(Grammar);

/// A path without `.` and `folder/..`, as some readers name their files.
fn simplified(path: &Path) -> Vec<Component<'_>> {
    let mut steps = Vec::new();
    for step in path.components().filter(|&step| step != Component::CurDir) {
        if step == Component::ParentDir && matches!(steps.last(), Some(Component::Normal(_))) {
            steps.pop();
        } else {
            steps.push(step);
        }
    }
    steps
}

impl<'a> Trials<'a> {
    pub fn new(case: &'a Case<'a>, options: &Options, work: usize) -> Self {
        // With lexical rules, only the chart knows which entries a word comes from.
        let has_stems = case.grammar.engine().lexicon().is_some() || !case.syntax.has_rules();
        let is_idle = |&index: &usize| {
            let kind = case.statements[index].kind;
            (kind == Kind::Row || kind == Kind::Entry && !has_stems)
                && case.word_of(index).is_none()
        };
        // The first rule may name the start.
        let first = case.statements.iter().position(|s| matches!(s.kind, Kind::Entry | Kind::Rule));
        let idle = (first.map_or(0, |at| at + 1)..case.statements.len()).filter(is_idle).collect();
        let edges = options.limits.edges.min(EDGES);
        Self { case, options: options.clone().max_edges(edges), idle, left: work, met_bound: false }
    }

    pub fn allow(&mut self, work: usize) {
        self.left = work;
    }

    /// Lets a task spend one of so many parts of what is left.
    pub fn with_part<T>(&mut self, parts: usize, task: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.left - self.left / parts;
        self.left -= kept;
        let result = task(self);
        self.left += kept;
        result
    }

    pub fn for_free<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let left = self.left;
        let result = task(self);
        self.left = left;
        result
    }

    pub fn may_go_on(&mut self) -> bool {
        let cancel = self.options.limits.cancel.as_ref();
        let may = self.left > 0 && !cancel.is_some_and(|flag| flag.load(Ordering::Relaxed));
        self.met_bound |= !may;
        may
    }

    pub fn spend(&mut self, work: usize) {
        self.left = self.left.saturating_sub(work);
    }

    /// The text of a file after an edit. Other statements keep their lines.
    fn text(&self, file: usize, edit: &Edit, is_whole: bool) -> String {
        let old = self.case.grammar.sources().file_text(file as u32);
        let mut changed: BTreeSet<_> = self.idle.iter().copied().filter(|_| !is_whole).collect();
        changed.insert(edit.statement());
        let (mut text, mut copied) = (String::new(), 0);
        for index in changed.into_iter().filter(|&at| self.case.statements[at].file == file) {
            let statement = &self.case.statements[index];
            let range = within(old, statement.text);
            text += &old[copied..range.start];
            copied = range.end;
            match edit {
                _ if index != edit.statement() => text += &"\n".repeat(statement.lines().len() - 1),
                Edit::Replace(_, new) => text += new,
                Edit::Add(_, new) => text.extend([statement.text, "\n", new]),
            }
        }
        text + &old[copied..]
    }

    fn load(&mut self, edit: &Edit, is_whole: bool) -> Result<Grammar, Error> {
        let (grammar, mut bytes) = (self.case.grammar, 0);
        let loaded = Loader::like(grammar).load_with(self.case.file_name(0), |path| {
            let file = grammar
                .sources()
                .files()
                .position(|(name, _)| simplified(name.as_ref()) == simplified(path));
            let text = self.text(file.ok_or(io::ErrorKind::NotFound)?, edit, is_whole);
            bytes += text.len();
            Ok(text.into_bytes())
        });
        let rules = loaded.as_ref().map_or(0, |grammar| match grammar.compiled() {
            Compiled::PhraseStructure(tables) => tables.rules.len(),
            Compiled::Delphin(signs) => signs.tables.rules.len(),
            Compiled::Minimalist(_) => 0,
        });
        let is_tdl = self.case.syntax == Syntax::Tdl;
        self.spend(
            A_LOAD + bytes / if is_tdl { TDL_BYTES_A_UNIT } else { BYTES_A_UNIT } + rules * A_RULE,
        );
        loaded
    }

    /// `None` if the parse met a limit.
    pub fn count(&mut self, grammar: &Grammar, sentence: &str) -> Option<Count> {
        let forest = grammar.parse_with(sentence, &self.options);
        let work = forest.as_ref().map_or_else(Error::statistics, |f| Some(f.statistics()));
        self.spend(A_LOAD + work.map_or(0, |work| work.edges() as usize) * AN_EDGE);
        self.met_bound |= forest.is_err();
        forest.ok().map(|forest| forest.count())
    }

    /// The whole grammar after an edit, if it gives the sentence a parse.
    pub fn verify(&mut self, edit: &Edit, sentence: &str) -> Option<Grammar> {
        let mut attempt = |is_whole| {
            let grammar = self.load(edit, is_whole).ok()?;
            self.count(&grammar, sentence).filter(|count| !count.is_zero())?;
            Some(grammar)
        };
        attempt(false)?;
        attempt(true)
    }

    fn parse(&mut self, grammar: &Grammar, input: &Lattice) -> Option<Box<dyn Parsed>> {
        let run = grammar.engine().parse(input, &self.options);
        self.spend(A_LOAD + (run.statistics.edges() as usize + input.arcs().len()) * AN_EDGE);
        self.met_bound |= run.result.is_err();
        run.result.ok()
    }

    /// The fewest words that the statement at a line joins in some parse.
    pub fn words_under(&mut self, grammar: &Grammar, file: &str, line: usize) -> Option<String> {
        let tokens = &self.case.tokens;
        let forest = self.parse(grammar, &Lattice::sentence(tokens))?.forest(&|_, _| String::new());
        let is_cited = |step: &view::Step| {
            step.rule.as_ref().is_some_and(|rule| rule.line == line && *rule.file == *file)
        };
        let nodes = forest.nodes.iter().filter(|node| node.edge.kind == EdgeKind::Passive);
        let spans =
            nodes.filter(|n| n.steps.iter().any(is_cited)).map(|n| n.edge.start..n.edge.end);
        Some(idlp_explain::words(tokens.get(spans.min_by_key(|span| span.len())?)?))
    }

    /// A category that the grammar refuses gets no word.
    pub fn stand_ins(&mut self, categories: &[&str]) -> Option<StandIns> {
        const ATTEMPTS: usize = 4;
        let case = self.case;
        let last = case.statements.iter().rposition(|statement| statement.file == 0)?;
        let first_line = case.statements[last].lines().end;
        let entry = |(at, category): (usize, &&str)| {
            case.syntax.entry(category, &format!("{STAND_IN}{at}")).replace(['\r', '\n'], " ")
        };
        let mut lines: Vec<_> = categories.iter().enumerate().map(entry).collect();
        for _ in 0..ATTEMPTS {
            let error = match self.load(&Edit::Add(last, lines.join("\n")), false) {
                Ok(grammar) => return Some(StandIns(grammar)),
                Err(error) => error,
            };
            for fault in
                error.diagnostics().iter().filter(|d| d.severity() == crate::Severity::Error)
            {
                if let Some(line) = lines.get_mut(fault.line().wrapping_sub(first_line)) {
                    line.clear();
                }
            }
        }
        self.met_bound = true;
        None
    }

    /// Those categories, by number, that give the sentence a parse if they may cover these spans.
    pub fn fitting(
        &mut self,
        StandIns(grammar): &StandIns,
        categories: &[usize],
        spans: &[(usize, usize)],
    ) -> Option<BTreeSet<usize>> {
        if !self.may_go_on() {
            return None;
        }
        let mut draft = Draft::default();
        for (at, token) in self.case.tokens.iter().enumerate() {
            draft.add_arc(at, at + 1, Some(Reads::Token(token.clone())), 0.0);
        }
        for &(start, end) in spans {
            for category in categories {
                draft.add_arc(start, end, Some(Reads::Token(format!("{STAND_IN}{category}"))), 0.0);
            }
        }
        draft.add_ending(self.case.tokens.len(), 0.0);
        let forest = self.parse(grammar, &draft.finish().ok()?)?.forest(&|_, _| String::new());
        let number =
            |edge: &view::Edge| edge.name.trim_matches('"').strip_prefix(STAND_IN)?.parse().ok();
        Some(forest.nodes.iter().filter_map(|node| number(&node.edge)).collect())
    }
}
