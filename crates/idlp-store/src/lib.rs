//! Internal to idlp: the constraint store
