//! The module `idlp._native`. It hands the library's results to the Python code in `python/idlp`,
//! which is the public interface.

mod error;
mod forest;
mod grammar;
mod tree;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::forest::{BestTrees, Forest};
    #[pymodule_export]
    use crate::grammar::{Generated, Grammar};
    #[pymodule_export]
    use crate::tree::{Features, Node, Tree};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
