//! The options that must never change a result.

use idlp::{Options, Order};

/// Each order of posting words, with a name for messages.
pub fn orders(filter: bool) -> Vec<(String, Options)> {
    let setting =
        |order| (format!("{order:?}, filter {filter}"), Options::new().order(order).filter(filter));
    [Order::LeftToRight, Order::RightToLeft, Order::Random].map(setting).into()
}

/// Each order, with and without the filter. The default comes first.
pub fn all() -> Vec<(String, Options)> {
    [orders(true), orders(false)].concat()
}
