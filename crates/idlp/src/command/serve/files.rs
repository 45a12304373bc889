//! The files that the workbench may read: those of the grammar as it is saved, and its suite.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;
use std::{fs, io};

use idlp::{Error, ErrorKind, Grammar, Loader, TextFile};
use idlp_examples::Example;

use crate::command::report::Failure;

/// The kinds of file that a grammar can gain while it is served.
const EXTENSIONS: &[&str] = &["idlp", "tdl", "rpp", "vpm", "tab", "csv", "tsv"];

const OUT_OF_BOUNDS: &str = "the workbench opens a new file only if it is a grammar file in one \
                             of the grammar's folders; start it again to use this one";

pub type Compiled = Arc<Result<Grammar, Error>>;

/// Follows the files as they change on disk.
pub struct Files {
    /// The names of files are relative to this. A bundled example has none.
    folder: Option<PathBuf>,
    suite: Option<PathBuf>,
    /// The real paths of the files that the grammar had when the workbench started.
    first: Vec<PathBuf>,
    saved: Arc<Saved>,
}

/// The files as they were at one moment.
pub struct Saved {
    pub loader: Loader,
    pub main: PathBuf,
    pub files: Vec<File>,
    /// A bundled example is not compiled until it is chosen, and an edit frees what was compiled.
    pub compiled: Mutex<Option<Compiled>>,
}

pub struct File {
    pub name: String,
    pub is_suite: bool,
    pub content: Result<Content, String>,
    path: PathBuf,
    stamp: Option<(SystemTime, u64)>,
}

pub enum Content {
    Bundled(&'static str),
    Disk { file: TextFile, version: String },
}

impl Content {
    pub fn text(&self) -> &str {
        match self {
            Self::Bundled(text) => text,
            Self::Disk { file, .. } => file.text(),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Bundled(text) => text.as_bytes(),
            Self::Disk { file, .. } => file.bytes(),
        }
    }

    pub fn version(&self) -> &str {
        match self {
            Self::Bundled(_) => "bundled",
            Self::Disk { version, .. } => version,
        }
    }
}

pub fn version(file: &TextFile) -> String {
    let mut hasher = DefaultHasher::new();
    file.bytes().hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

impl Saved {
    pub fn file(&self, name: &str) -> Option<&File> {
        self.files.iter().find(|file| file.name == name)
    }
}

impl Files {
    pub fn bundled(example: &Example) -> Self {
        let file = |(name, text): (&str, _), is_suite| File {
            name: name.to_owned(),
            is_suite,
            content: Ok(Content::Bundled(text)),
            path: PathBuf::new(),
            stamp: None,
        };
        let mut files = vec![file(example.grammar, false)];
        files.extend(example.tables.iter().map(|&table| file(table, false)));
        files.push(file(example.suite, true));
        let main = example.grammar.0.into();
        let saved =
            Arc::new(Saved { loader: Loader::new(), main, files, compiled: Mutex::default() });
        Self { folder: None, suite: None, first: Vec::new(), saved }
    }

    /// A grammar with faults is opened, so that it can be mended; one that cannot be read is not.
    pub fn open(loader: Loader, grammar: &Path, suite: Option<&Path>) -> Result<Self, Failure> {
        let grammar = &*crate::loader::folder::grammar_file(grammar)?;
        for path in [grammar].into_iter().chain(suite) {
            read(path).map_err(|error| {
                let path = idlp::printable(&path.to_string_lossy()).into_owned();
                Failure::Other(format!("cannot read {path}: {error}"))
            })?;
        }
        let folder = grammar.parent().unwrap_or(Path::new("")).to_owned();
        let main = PathBuf::from(grammar.file_name().unwrap_or_default());
        let suite = suite.map(Path::to_owned).or_else(|| usual_suite(&folder, &main));
        let mut saved = snapshot(&loader, &folder, main, suite.as_deref(), &|_| true);
        if let Ok(compiled) = saved.compiled.get_mut()
            && let Some(Err(error)) = compiled.as_deref()
            && error.kind() == ErrorKind::Invalid
            && error.diagnostics().is_empty()
        {
            return Err(Failure::Other(error.to_string()));
        }
        let own = saved.files.iter().filter(|file| !file.is_suite);
        let first = own.filter_map(|file| fs::canonicalize(&file.path).ok()).collect();
        Ok(Self { folder: Some(folder), suite, first, saved: Arc::new(saved) })
    }

    /// The files, read again if one has changed.
    pub fn current(&mut self) -> Arc<Saved> {
        if self.saved.files.iter().any(|file| file.stamp != stamp(&file.path)) {
            self.reload();
        }
        Arc::clone(&self.saved)
    }

    pub fn reload(&mut self) {
        if let Some(folder) = &self.folder {
            let (main, suite) = (self.saved.main.clone(), self.suite.as_deref());
            self.saved =
                Arc::new(snapshot(&self.saved.loader, folder, main, suite, &|p| self.allows(p)));
        }
    }

    /// Saving an `include` must not be a way to read, and then to write, any file at all.
    fn allows(&self, path: &Path) -> bool {
        let is_new_part = |real: &Path| {
            let is_plain = |part: Component| !part.as_os_str().to_string_lossy().starts_with('.');
            let mut within = self.first.iter().filter_map(|f| real.strip_prefix(f.parent()?).ok());
            real.extension()
                .is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
                && within.any(|rest| rest.components().all(is_plain))
        };
        // A missing file is judged by its folder, so that errors do not tell what exists elsewhere.
        let real = fs::canonicalize(path).ok().or_else(|| {
            let folder = fs::canonicalize(Path::new(".").join(path.parent()?)).ok()?;
            Some(folder.join(path.file_name()?))
        });
        real.is_some_and(|real| self.first.contains(&real) || is_new_part(&real))
    }
}

fn usual_suite(folder: &Path, main: &Path) -> Option<PathBuf> {
    // A DELPH-IN grammar keeps its configuration in a folder of its own.
    let above = folder.ends_with("ace").then(|| "../suite.txt".into());
    let names = [main.with_extension("suite.txt"), "suite.txt".into()].into_iter().chain(above);
    names.map(|name| folder.join(name)).find(|path| path.is_file())
}

/// Compiles the grammar on disk, and keeps each file that it asks for.
fn snapshot(
    loader: &Loader,
    folder: &Path,
    main: PathBuf,
    suite: Option<&Path>,
    allows: &dyn Fn(&Path) -> bool,
) -> Saved {
    let mut files: Vec<File> = Vec::new();
    let compiled = loader.load_with(&main, |asked| {
        let (name, path) = (name(asked), folder.join(asked));
        let known = files.iter().position(|file| file.name == name).unwrap_or_else(|| {
            let is_allowed = asked == main || allows(&path);
            files.push(File::read(name, path, is_allowed));
            files.len() - 1
        });
        let content = files[known].content.as_ref();
        content.map(|content| content.bytes().to_vec()).map_err(|why| io::Error::other(&**why))
    });
    if let Some(path) = suite {
        let mut name = name(Path::new(path.file_name().unwrap_or_default()));
        if files.iter().any(|file| file.name == name) {
            name += " (suite)";
        }
        files.push(File { is_suite: true, ..File::read(name, path.to_owned(), true) });
    }
    Saved { loader: loader.clone(), main, files, compiled: Mutex::new(Some(Arc::new(compiled))) }
}

impl File {
    fn read(name: String, path: PathBuf, is_allowed: bool) -> Self {
        // Taken first, so that a change during the reading is noticed later.
        let stamp = stamp(&path);
        let file = if is_allowed { read(&path) } else { Err(OUT_OF_BOUNDS.to_owned()) };
        let content = file.map(|file| Content::Disk { version: version(&file), file });
        Self { name, is_suite: false, content, path, stamp }
    }
}

fn read(path: &Path) -> Result<TextFile, String> {
    // A pipe would never end.
    if !fs::metadata(path).map_err(|error| error.to_string())?.is_file() {
        return Err("it is not a regular file".to_owned());
    }
    TextFile::load(path).map_err(|error| {
        std::error::Error::source(&error).map_or_else(|| error.to_string(), ToString::to_string)
    })
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// What the page calls a file: its path without `.` and `dir/..`, and with forward slashes.
pub fn name(path: &Path) -> String {
    idlp_source::simplify(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
