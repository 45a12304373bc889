//! What the page can ask. Every request and every answer is one JSON object.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use idlp::{
    Constituent, Count, Diagnostic, ErrorKind, Expected, Forest, Format, Grammar, Item, Options,
    Output, Severity, Show, Suite, View,
};
use serde::Deserialize;
use serde::de::value::StrDeserializer;

use super::assist;
use super::files::{self, Compiled};
use super::project::Project;
use super::refusal::Refusal;
use super::wire::{self, Answer, Request};
use crate::command::coverage::is_good;
use crate::command::settings::VIEWS;

const FIELD_BYTES: usize = 4096;
const DECISIONS: usize = 200;
const ANSWER_BYTES: usize = 64 << 20;

/// A suite is run in slices of this length, so that the page can show its progress.
const SLICE: Duration = Duration::from_millis(250);

pub struct Workbench {
    pub projects: Vec<Project>,
    pub options: Options,
    pub chart_options: Options,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Route {
    Grammars,
    Files,
    Save,
    Check,
    Parse,
    Tree,
    Export,
    Constituents,
    Chart,
    Explain,
    Suite,
    Complete,
    Hover,
}

impl Route {
    pub fn named(name: &str) -> Option<Self> {
        Self::deserialize(StrDeserializer::<serde_json::Error>::new(name)).ok()
    }
}

/// The JSON of an answer.
type Reply = Result<Vec<u8>, Refusal>;

impl Workbench {
    pub fn answer(&self, route: Route, body: &[u8], cancel: Arc<AtomicBool>) -> Reply {
        let request: Request = serde_json::from_slice(body).map_err(Refusal::bad)?;
        for (what, text) in [
            ("the sentence", Some(&request.sentence)),
            ("the list of features", request.features.as_ref()),
            ("the number", request.number.as_ref()),
        ] {
            if text.is_some_and(|text| text.len() > FIELD_BYTES) {
                return Err(Refusal::too_large(what, format!("{FIELD_BYTES} bytes")));
            }
        }
        if request.decisions.len() > DECISIONS {
            return Err(Refusal::too_large("the number of decisions", DECISIONS));
        }
        let is_meant = |p: &&Project| request.grammar.as_ref().is_none_or(|name| *name == p.name);
        let project = self.projects.iter().find(is_meant);
        let project = project.ok_or_else(|| Refusal::bad("there is no such grammar"))?;
        let options = if route == Route::Chart { &self.chart_options } else { &self.options };
        let job = Job { project, options: options.clone().cancel(cancel.clone()), cancel, request };
        match route {
            Route::Grammars => {
                let each =
                    self.projects.iter().map(|p| wire::Grammar { about: p.about, name: &p.name });
                reply(&Answer::Grammars { grammars: each.collect() })
            }
            Route::Files => job.files(),
            Route::Save => job.save(),
            Route::Check => job.check(),
            Route::Parse => job.parse(),
            Route::Tree => job.tree(),
            Route::Export => job.export(),
            Route::Constituents => job.constituents(),
            Route::Chart => job.chart(),
            Route::Explain => job.explain(),
            Route::Suite => job.suite(),
            Route::Complete => reply(&assist::complete(project, &job.request, &job.cancel)?),
            Route::Hover => reply(&assist::hover(project, &job.request, &job.cancel)?),
        }
    }
}

struct Job<'a> {
    project: &'a Project,
    request: Request,
    options: Options,
    cancel: Arc<AtomicBool>,
}

impl Job<'_> {
    fn compiled(&self) -> Result<Compiled, Refusal> {
        self.project.compile(&self.request.edits, &self.cancel)
    }

    fn grammar(&self) -> Result<Grammar, Refusal> {
        Refusal::unless_sound(&self.compiled()?).cloned()
    }

    fn forest(&self) -> Result<Forest, Refusal> {
        self.project.parse(&self.compiled()?, &self.request.sentence, &self.options)
    }

    fn narrowed(&self) -> Result<Forest, Refusal> {
        let those = |accepted| -> Vec<_> {
            let decisions = self.request.decisions.iter().filter(|d| d.accepted == accepted);
            decisions.map(|d| Constituent::new(&d.label, d.start..d.end)).collect()
        };
        Ok(self.forest()?.narrowed(&those(true), &those(false))?)
    }

    fn files(&self) -> Reply {
        let saved = self.project.saved();
        let files = saved.files.iter().filter_map(|file| {
            let content = file.content.as_ref().ok()?;
            let (name, version) = (&file.name, content.version());
            let is_known = self.request.versions.get(name).is_some_and(|known| known == version);
            let text = (!is_known).then(|| content.text());
            Some(wire::File { is_suite: file.is_suite, name, text, version })
        });
        let is_first = self.request.versions.is_empty();
        let sample = is_first.then(|| sample(&self.suite_as_edited().ok()??)).flatten();
        reply(&Answer::Files { files: files.collect(), sample })
    }

    fn save(&self) -> Reply {
        let Request { file, version, text, .. } = &self.request;
        let text = text.as_ref().ok_or_else(|| Refusal::bad("there is no text to save"))?;
        reply(&Answer::Saved { version: self.project.save(file, version, text)? })
    }

    fn check(&self) -> Reply {
        let compiled = self.compiled()?;
        let mut all = match &*compiled {
            Ok(grammar) => grammar.check_with_notes(),
            Err(error) if error.diagnostics().is_empty() => {
                return Err(Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, error));
            }
            Err(error) => error.diagnostics().to_vec(),
        };
        all.sort_by_key(|each| each.severity() != Severity::Error);
        let count = |severity| all.iter().filter(|each| each.severity() == severity).count();
        let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
        let shown = Diagnostic::abridged(&all);
        reply(&Answer::Check {
            diagnostics: shown.iter().map(diagnostic).collect(),
            errors,
            warnings,
        })
    }

    fn parse(&self) -> Reply {
        let (grammar, forest) = (self.grammar()?, self.forest()?);
        reply(&Answer::Parse {
            count: forest.count().to_string(),
            has_views: grammar.check_view(View::XBar).is_ok(),
            left: self.narrowed()?.count().to_string(),
            tokens: forest.tokens(),
        })
    }

    fn output(&self, format: Format) -> Result<(Output, Count), Refusal> {
        let name = self.request.view.as_deref().unwrap_or("derivation");
        let view = VIEWS.iter().find(|(own, _)| *own == name);
        let &(_, view) = view.ok_or_else(|| Refusal::bad("there is no such view"))?;
        let number = self.request.number.as_deref().unwrap_or("1");
        Ok((self.labelled(format).view(view), number.parse()?))
    }

    /// A name that is half typed is no error, and selects nothing.
    fn labelled(&self, format: Format) -> Output {
        let Some(features) = &self.request.features else { return Output::new(format) };
        let paths: Vec<_> = features.split([',', ' ']).filter(|path| !path.is_empty()).collect();
        let output = Output::new(format).for_page();
        if paths.is_empty() { output } else { output.only_features(paths) }
    }

    fn tree(&self) -> Reply {
        let (output, number) = self.output(Format::Json)?;
        written(&output, &self.narrowed()?, &Show::Nth(number))
    }

    fn export(&self) -> Reply {
        let (output, number) = self.output(match &*self.request.format {
            "svg" => Format::Svg,
            "latex" => Format::Latex,
            _ => return Err(Refusal::bad("there is no such format")),
        })?;
        let bytes = written(&output, &self.narrowed()?, &Show::Nth(number))?;
        reply(&Answer::Text { text: String::from_utf8_lossy(&bytes).into_owned() })
    }

    /// Those that tell the remaining parses apart.
    fn constituents(&self) -> Reply {
        let forest = self.narrowed()?;
        let (all, left) = (forest.constituents(&self.options)?, forest.count());
        let open = all.iter().filter(|(_, count)| *count != left || left.is_infinite());
        let open = open.map(|(each, count)| {
            let (label, span, count) = (each.label(), each.span(), count.to_string());
            wire::Constituent { count, end: span.end, label, start: span.start }
        });
        reply(&Answer::Constituents { constituents: open.collect() })
    }

    fn chart(&self) -> Reply {
        let forest = self.grammar()?.parse_with(&self.request.sentence, &self.options)?;
        written(&self.labelled(Format::Json), &forest, &Show::Chart)
    }

    fn explain(&self) -> Reply {
        let (grammar, sentence) = (self.grammar()?, &self.request.sentence);
        // A faulty suite is reported in its own view.
        let suite = self.suite_as_edited().ok().flatten();
        let says_good = |item: &Item| item.sentence() == sentence && is_good(item);
        if !self.request.mend && !suite.iter().flat_map(Suite::items).any(says_good) {
            let text = grammar.explain(sentence, &self.options)?.to_string();
            return reply(&Answer::Text { text });
        }
        let mending = grammar.mend(sentence, suite.as_ref(), &self.options)?;
        let proposals = mending.proposals().iter().map(|each| wire::Proposal {
            added: each.added(),
            file: files::name(each.file()),
            line: each.line(),
            removed: each.removed(),
        });
        reply(&Answer::Mending { proposals: proposals.collect(), text: mending.to_string() })
    }

    fn suite_as_edited(&self) -> Result<Option<Suite>, Refusal> {
        let saved = self.project.saved();
        let Some(file) = saved.files.iter().find(|file| file.is_suite) else { return Ok(None) };
        let content = file.content.as_ref().map_err(|why| {
            Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, format!("{}: {why}", file.name))
        })?;
        let text = self.request.edits.get(&file.name).map_or(content.text(), String::as_str);
        let suite = Suite::from_text(text)?;
        // A faulty grammar still gets a sample sentence.
        let Ok(grammar) = self.grammar() else { return Ok(Some(suite)) };
        Ok(Some(suite.for_grammar(&grammar, &self.options)?))
    }

    fn suite(&self) -> Reply {
        let Some(suite) = self.suite_as_edited()? else {
            return reply(&Answer::NoSuite { total: () });
        };
        let (grammar, started, mut items) = (self.grammar()?, Instant::now(), Vec::new());
        for item in suite.items().iter().skip(self.request.from) {
            items.push(self.tried(&grammar, item)?);
            if started.elapsed() > SLICE {
                break;
            }
        }
        reply(&Answer::Suite { items, total: suite.items().len() })
    }

    fn tried<'i>(&self, grammar: &Grammar, item: &'i Item) -> Result<wire::Item<'i>, Refusal> {
        let (sentence, expected) = (item.sentence(), item.expected());
        let is_run = !matches!(expected, Expected::Unknown | Expected::NotJudged);
        let mut unknown = Vec::new();
        let (verdict, found) = match is_run.then(|| grammar.parse_with(sentence, &self.options)) {
            None => ("skipped", String::new()),
            Some(Ok(forest)) => {
                unknown = forest.unknown_words().to_vec();
                let count = forest.count();
                (if expected.accepts(&count) { "passed" } else { "failed" }, count.to_string())
            }
            Some(Err(error)) if error.kind() == ErrorKind::Limit => ("failed", "?".to_owned()),
            Some(Err(error)) => return Err(error.into()),
        };
        let (expected, line) = (expected.to_string(), item.line());
        Ok(wire::Item { expected, found, line, sentence, unknown, verdict })
    }
}

/// A sentence to begin with: the first ambiguous one, or else the first that should parse.
fn sample(suite: &Suite) -> Option<String> {
    let good = || suite.items().iter().filter(|item| is_good(item));
    let ambiguous = good().find(|item| !item.expected().accepts(&1.into()));
    let item = ambiguous.or_else(|| good().find(|item| !item.sentence().is_empty()))?;
    Some(item.sentence().to_owned())
}

fn diagnostic(diagnostic: &Diagnostic) -> wire::Diagnostic<'_> {
    wire::Diagnostic {
        column: diagnostic.column(),
        end_column: diagnostic.end_column(),
        end_line: diagnostic.end_line(),
        file: files::name(diagnostic.file()),
        help: diagnostic.help(),
        line: diagnostic.line(),
        message: diagnostic.message(),
        severity: match diagnostic.severity() {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        },
    }
}

fn reply(answer: &Answer) -> Reply {
    serde_json::to_vec(answer)
        .map_err(|error| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error))
}

fn written(output: &Output, forest: &Forest, show: &Show) -> Reply {
    let mut answer = Bounded(Vec::new());
    match output.write(&mut answer, forest, show) {
        Ok(()) => Ok(answer.0),
        Err(error) if error.kind() == ErrorKind::Io => {
            Err(Refusal::too_large("the answer", format!("{} MB", ANSWER_BYTES >> 20)))
        }
        Err(error) => Err(error.into()),
    }
}

/// A buffer that fails rather than grow beyond what a page can take.
struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > ANSWER_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
