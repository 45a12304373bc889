//! Write and run constraint-based grammars: ID/LP, GPSG and typed feature structures
