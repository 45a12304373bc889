//! Internal to idlp: packed parse forests
