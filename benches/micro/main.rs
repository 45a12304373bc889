//! Benchmarks of the parts that every parser here is built on.

mod store;
mod unification;
mod unpacking;

fn main() {
    divan::main();
}
