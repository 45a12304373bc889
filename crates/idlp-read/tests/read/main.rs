mod corpora;
mod diagnostics;
mod encodings;
mod idlp;
mod limits;
mod nltk;
mod sentences;
mod show;
