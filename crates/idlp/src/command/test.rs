//! `idlp test`

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use idlp::{Count, Expected, Grammar, Item, Options, Suite, printable};

use super::batch::{self, Console, interrupt};
use super::coverage::{Coverage, GoodUses};
use super::outcome::{Found, Outcome, Totals, UnknownWords};
use super::report::{self, Failure, GUESSED, Message, SAVE_AS_UTF8, Status};
use super::settings::{GrammarArgs, ONLY_RECOGNISES, ParsingArgs, StrategyArgs};

const EXAMPLES: &str = "\
A suite has one item a line:
  2 : John hit the dog with the stick    exactly two parses
  John hit the dog                       at least one
  * hit John the                         none
  ? : John hit                           skipped
  (1) b. ??John hit the stick  # why     numbered, not judged, with a comment

Or it is a CSV or TSV table whose header names `sentence`, and `count` or `judgement`,
or the folder of an [incr tsdb()] skeleton or profile.

Example:
  idlp test grammars/attachment.idlp suite.txt";

/// Run a suite of sentences with expected counts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The suite
    suite: PathBuf,

    /// Write the counts that are found into the suite, those of `?` items too
    #[arg(long)]
    update: bool,

    /// Fail every item that has an unknown word
    #[arg(long)]
    strict: bool,

    /// List the rules, entries and LP statements that no item exercises
    #[arg(long)]
    coverage: bool,

    #[command(flatten)]
    strategy: StrategyArgs,

    #[command(flatten)]
    parsing: ParsingArgs,
}

/// An item with its position in the suite, and what was found unless it met a limit.
struct Tried {
    position: usize,
    found: Option<Found>,
    outcome: Outcome,
}

impl Tried {
    fn new(
        grammar: &Grammar,
        position: usize,
        item: &Item,
        options: &Options,
    ) -> Result<Self, Failure> {
        match Found::of(grammar, item.sentence(), options) {
            Ok((found, outcome)) => Ok(Self { position, found: Some(found), outcome }),
            Err(error) => {
                let mut outcome = Outcome::default();
                outcome.meet_limit(error)?;
                Ok(Self { position, found: None, outcome })
            }
        }
    }
}

impl Found {
    fn meets(&self, expected: &Expected) -> bool {
        match self {
            Self::Count(count) => expected.accepts(count),
            Self::Verdict(has_parse) => *has_parse != expected.accepts(&0.into()),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Count(count) => count.to_string(),
            Self::Verdict(true) => "a parse".to_owned(),
            Self::Verdict(false) => "no parse".to_owned(),
        }
    }
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let started = Instant::now();
    if args.update && is_grammar(&args.suite) {
        let name = printable(&args.suite.to_string_lossy()).into_owned();
        let message =
            format!("{name} has the extension of a grammar, so --update will not rewrite it");
        return Err(Failure::Other(message));
    }
    let suite = Suite::load(&args.suite)?;
    if args.update {
        suite.editable()?;
    }
    let name = printable(&suite.file().to_string_lossy()).into_owned();
    let (grammar, options) = (args.strategy.load(&args.grammar)?, args.parsing.options());
    let suite = suite.for_grammar(grammar, &options)?;
    if grammar.only_recognises() {
        if args.update {
            return Err(Failure::Other(format!("{ONLY_RECOGNISES}, and cannot do --update")));
        }
        let text = format!("{ONLY_RECOGNISES}; items are checked for a parse, not for their count");
        Message::note(text).print();
    }
    if let Some(first) = suite.items().iter().find(|item| item.is_guessed()) {
        let (line, sentence) = (first.line(), printable(first.sentence()));
        let warning = Message::warning(format!("\"{sentence}\" {GUESSED}"));
        warning.at(&format!("{name}:{line}")).help(SAVE_AS_UTF8).print();
    }
    let mut tally = Tally {
        args,
        grammar,
        good_uses: None,
        has_mended: false,
        suite: &suite,
        name: &name,
        unknown: UnknownWords::new(grammar, true),
        totals: Totals::new(started),
        counts: vec![None; suite.items().len()],
        passed: 0,
        failed: 0,
        vacuous: 0,
    };
    let is_run = |(_, item): &(usize, Item)| match item.expected() {
        Expected::NotJudged => false,
        Expected::Unknown => args.update,
        _ => true,
    };
    let items: Vec<_> = suite.items().iter().cloned().enumerate().filter(is_run).collect();
    let work =
        move |(position, item), _: &mut dyn Write| Tried::new(grammar, position, &item, &options);
    let mut console = Console::new();
    if args.update {
        console.outlive_reader();
    }
    let add = |console: &mut Console, tried| tally.add(console, tried);
    let result =
        batch::run(&mut console, args.parsing.jobs(), items.into_iter().map(Ok), work, add);
    match result.and_then(|()| tally.finish(&mut console)) {
        // A failed item keeps its status, though nobody reads of it.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {}
        result => result?,
    }
    if suite.items().is_empty() {
        Message::warning(format!("{name} has no items")).print();
    }
    if args.parsing.stats {
        tally.totals.print_statistics();
    }
    Ok(tally.totals.status)
}

fn is_grammar(path: &Path) -> bool {
    idlp_notation::Notation::from_path(path).is_some()
        || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("chr"))
}

/// The results so far.
struct Tally<'a> {
    args: &'a Args,
    grammar: &'a Grammar,
    /// Found when a starred item first parses.
    good_uses: Option<GoodUses>,
    /// The search for an edit takes long, so only the first item without a parse gets one.
    has_mended: bool,
    suite: &'a Suite,
    name: &'a str,
    unknown: UnknownWords<'a>,
    totals: Totals,
    /// What `--update` will write, for each item.
    counts: Vec<Option<Count>>,
    passed: usize,
    failed: usize,
    /// The items that pass only through an unknown word, and so say nothing of the rules.
    vacuous: usize,
}

impl Tally<'_> {
    fn add(&mut self, console: &mut Console, tried: Tried) -> Result<(), Failure> {
        let Tried { position, found, mut outcome } = tried;
        self.unknown.note(&mut outcome);
        let has_unknown_word = !outcome.unknown_words.is_empty();
        let (item, args) = (&self.suite.items()[position], self.args);
        let (place, expected) = (format!("{}:{}", self.name, item.line()), item.expected());
        let is_met = *expected != Expected::Unknown
            && found.as_ref().is_some_and(|found| found.meets(expected));
        let is_refused = has_unknown_word && args.strict;
        // The count of a misread line must not be written, or the item would pass for ever.
        let is_misdecoded = item.is_guessed() && outcome.lacks_non_ascii();
        let is_unread = has_unknown_word && *expected == Expected::AtLeastOne;
        let is_kept = is_refused || is_misdecoded || is_unread;
        if !is_met
            && let Some(Found::Count(count)) = &found
            && args.update
            && !is_kept
        {
            self.counts[position] = Some(count.clone());
        }
        if (is_met && !is_refused) || self.counts[position].is_some() {
            self.passed += 1;
            self.vacuous += usize::from(has_unknown_word);
        } else {
            self.failed += 1;
            outcome.status = outcome.status.max(Status::Miss);
        }
        self.totals.add(&outcome);

        if !is_met || is_refused {
            let text = match &found {
                Some(_) if is_met => "an unknown word".to_owned(),
                Some(found) => found.text(),
                None => "?".to_owned(),
            };
            let sentence = printable(item.sentence());
            writeln!(console, "{place}: expected {expected}, found {text} : {sentence}")?;
        }
        if !is_met && is_misdecoded {
            let kept = if args.update { ", so its count is left as it is" } else { "" };
            outcome.note(format!("this line {GUESSED}{kept}"));
        } else if !is_met && is_kept && args.update {
            outcome.note("this item has an unknown word, so it is left as it is".into());
        }
        if has_unknown_word
            && item.sentence().contains('\t')
            && let Some(last) = outcome.messages.pop()
        {
            let help = "a tab parts columns only below a header that names `sentence`, and \
                        `count` or `judgement`";
            outcome.messages.push(last.help(help));
        }
        if let Some(found) = found
            && !(is_met || args.update || report::is_quiet())
        {
            outcome.messages.extend(self.cause(item, &found, has_unknown_word).map(Message::note));
        }
        let messages: Vec<_> = outcome.messages.into_iter().map(|each| each.at(&place)).collect();
        Ok(console.print_messages(&messages)?)
    }

    /// What lets a starred item through, or the best edit for one that lacks a parse. The item has
    /// been reported, so a limit that is met here only costs the note.
    fn cause(&mut self, item: &Item, found: &Found, has_unknown_word: bool) -> Option<String> {
        let no_parse = Expected::Exactly(0.into());
        if *item.expected() == no_parse {
            return self.contrast(item).ok()?;
        }
        if !found.meets(&no_parse) || has_unknown_word || self.has_mended {
            return None;
        }
        self.has_mended = true;
        let options = self.args.parsing.options();
        let mending = self.grammar.mend(item.sentence(), Some(self.suite), &options).ok()?;
        Some(mending.proposals().first()?.to_string().trim_end().to_owned())
    }

    fn contrast(&mut self, item: &Item) -> Result<Option<String>, idlp::Error> {
        let (grammar, options) = (self.grammar.without_strategy(), self.args.parsing.options());
        let uses = match &mut self.good_uses {
            Some(uses) => uses,
            none => none.insert(GoodUses::new(grammar, self.suite.items(), &options)?),
        };
        uses.contrast(&grammar.parse_with(item.sentence(), &options)?)
    }

    fn print_coverage(&self, console: &mut Console) -> Result<(), Failure> {
        let coverage =
            Coverage::new(self.grammar, self.suite.items(), &self.args.parsing.options())?;
        write!(console, "{coverage}")?;
        if coverage.unfinished > 0 {
            let items = report::counted(coverage.unfinished, "item");
            let note = Message::note(format!("the coverage leaves out {items} that met a limit"));
            console.print_messages(&[note])?;
        }
        Ok(())
    }

    fn finish(&self, console: &mut Console) -> Result<(), Failure> {
        let Self { passed, failed, vacuous, .. } = *self;
        if self.args.update {
            interrupt::deferred(|| self.suite.update(&self.args.suite, &self.counts))?;
            writeln!(console, "{} updated", self.counts.iter().flatten().count())?;
        }
        if self.args.coverage {
            self.print_coverage(console)?;
        }
        let skipped = self.suite.items().len() - passed - failed;
        if skipped > 0 {
            writeln!(console, "{skipped} skipped")?;
        }
        if vacuous > 0 {
            writeln!(console, "{vacuous} passed only through an unknown word")?;
        }
        writeln!(console, "{passed} passed, {failed} failed")?;
        Ok(console.flush()?)
    }
}
