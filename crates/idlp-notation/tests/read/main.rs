mod diagnostics;
mod eisner;
mod encodings;
mod idlp;
mod limits;
mod nltk;
mod show;
mod tables;
