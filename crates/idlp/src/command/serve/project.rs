//! A grammar with the page's unsaved edits laid over it.
//!
//! Every request carries its edits, so the server keeps nothing but caches, and pages cannot
//! disturb each other's text.

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::http::StatusCode;
use idlp::{Forest, Grammar, Options};

use super::files::{self, Compiled, Content, Files, Saved};
use super::refusal::Refusal;

/// The text of each edited file, by its name.
pub type Edits = BTreeMap<String, String>;

const NOT_SAVED: &str = "the workbench reads only the files of the saved grammar; save first";

pub struct Project {
    pub name: String,
    /// What a bundled example shows.
    pub about: Option<&'static str>,
    files: Mutex<Files>,
    compiled: Mutex<Option<(Arc<Saved>, Edits, Compiled)>>,
    parsed: Mutex<Option<(Compiled, Forest)>>,
    /// The last version that had no errors.
    sound: Mutex<Option<Grammar>>,
}

/// What the mutexes hold is replaced whole, so a panic leaves it sound.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Project {
    pub fn new(mut files: Files, about: Option<&'static str>) -> Self {
        let name = files::name(&files.current().main);
        let (compiled, parsed, sound) = Default::default();
        Self { name, about, files: Mutex::new(files), compiled, parsed, sound }
    }

    pub fn saved(&self) -> Arc<Saved> {
        lock(&self.files).current()
    }

    pub fn compile(&self, edits: &Edits, cancel: &AtomicBool) -> Result<Compiled, Refusal> {
        let compiled = self.compile_or_recall(edits, cancel)?;
        if let Ok(grammar) = &*compiled {
            *lock(&self.sound) = Some(grammar.clone());
        }
        Ok(compiled)
    }

    /// For help with a text that is half typed. It compiles only if nothing has been compiled yet.
    pub fn last_sound(&self, cancel: &AtomicBool) -> Result<Option<Grammar>, Refusal> {
        if lock(&self.sound).is_none() {
            self.compile(&Edits::new(), cancel)?;
        }
        Ok(lock(&self.sound).clone())
    }

    fn compile_or_recall(&self, edits: &Edits, cancel: &AtomicBool) -> Result<Compiled, Refusal> {
        let saved = self.saved();
        let mut edits = edits.clone();
        edits.retain(|name, _| saved.file(name).is_some_and(|file| !file.is_suite));
        if let Some(compiled) = lock(&saved.compiled).as_ref().filter(|_| edits.is_empty()) {
            return Ok(Arc::clone(compiled));
        }
        // Compiling cannot be stopped, so requests queue here, and outdated ones leave the queue.
        let mut cache = lock(&self.compiled);
        if let Some((of, with, compiled)) = &*cache
            && Arc::ptr_eq(of, &saved)
            && *with == edits
        {
            return Ok(Arc::clone(compiled));
        }
        if cancel.load(Ordering::Relaxed) {
            return Err(Refusal::cancelled());
        }
        // A large grammar takes hundreds of megabytes, so only the last sound one is kept meanwhile.
        *cache = None;
        *lock(&self.parsed) = None;
        if let Some(Ok(grammar)) = lock(&saved.compiled).take().as_deref() {
            *lock(&self.sound) = Some(grammar.clone());
        }
        let compiled = Arc::new(saved.loader.load_with(&saved.main, |path| {
            let name = files::name(path);
            let file = saved.file(&name).filter(|file| !file.is_suite);
            let content = file.ok_or_else(|| io::Error::other(NOT_SAVED))?.content.as_ref();
            let content = content.map_err(|why| io::Error::other(&**why))?;
            Ok(edits.get(&name).map_or(content.bytes(), String::as_bytes).to_vec())
        }));
        *cache = Some((saved, edits, Arc::clone(&compiled)));
        Ok(compiled)
    }

    pub fn parse(
        &self,
        compiled: &Compiled,
        sentence: &str,
        options: &Options,
    ) -> Result<Forest, Refusal> {
        if let Some((by, forest)) = &*lock(&self.parsed)
            && Arc::ptr_eq(by, compiled)
            && forest.sentence() == sentence
        {
            return Ok(forest.clone());
        }
        let forest = Refusal::unless_sound(compiled)?.parse_with(sentence, options)?;
        *lock(&self.parsed) = Some((Arc::clone(compiled), forest.clone()));
        Ok(forest)
    }

    /// Replaces the file if it is still in this version, and gives its new one.
    pub fn save(&self, name: &str, version: &str, text: &str) -> Result<String, Refusal> {
        let mut files = lock(&self.files);
        let saved = files.current();
        let refuse = |status, why| Err(Refusal::new(status, format!("{name} {why}")));
        let mut file = match saved.file(name).map(|file| &file.content) {
            Some(Ok(Content::Disk { file, version: own })) if own == version => file.clone(),
            Some(Ok(Content::Disk { .. })) => {
                return refuse(StatusCode::CONFLICT, "has changed on disk, and was not saved");
            }
            Some(Ok(Content::Bundled(_))) => {
                return refuse(StatusCode::FORBIDDEN, "is a bundled example; download it instead");
            }
            _ => return refuse(StatusCode::FORBIDDEN, "is not one of the grammar's files"),
        };
        let result = file.save(text);
        files.reload();
        result?;
        Ok(files::version(&file))
    }
}
