//! Arithmetic on 64-bit integers. What Prolog would make a float or a bignum is an error.

use crate::pattern::Pattern;
use crate::variables::Heap;
use crate::{Node, Term};

const MAX_DEPTH: usize = 1000;

/// An expression that shares its parts can be exponentially large.
const MAX_STEPS: usize = 1_000_000;

const UNBOUND: &str = "a variable in this expression is unbound";
const OVERFLOW: &str = "the result does not fit into 64 bits";

pub(crate) fn evaluate(
    pattern: &Pattern,
    environment: &[Term],
    heap: &mut Heap,
) -> Result<i64, String> {
    match pattern {
        Pattern::Constant(term) => value(*term, heap, 0),
        Pattern::Slot(slot) if environment[*slot as usize] == Term::UNSET => Err(UNBOUND.into()),
        Pattern::Slot(slot) => value(environment[*slot as usize], heap, 0),
        Pattern::Compound(name, arguments) => {
            let mut operands = [0; 2];
            for (operand, argument) in operands.iter_mut().zip(arguments) {
                *operand = evaluate(argument, environment, heap)?;
            }
            apply(heap.terms.text(*name), arguments.len(), operands)
        }
    }
}

fn value(term: Term, heap: &mut Heap, depth: usize) -> Result<i64, String> {
    let term = heap.dereference(term);
    match heap.terms.node(term) {
        Node::Integer(number) => Ok(number),
        Node::Variable(_) => Err(UNBOUND.into()),
        Node::Atom(name) => Err(format!("`{}` is not a number", heap.terms.text(name))),
        Node::Opaque(_) => Err("a category is not a number".into()),
        Node::Compound(..) if depth > MAX_DEPTH || heap.work > MAX_STEPS => {
            Err("the expression is too large".into())
        }
        Node::Compound(name, arguments) => {
            let (arity, mut operands) = (arguments.len(), [0; 2]);
            heap.work += 1;
            for (index, operand) in operands.iter_mut().enumerate().take(arity) {
                *operand = value(heap.terms.arguments(term)[index], heap, depth + 1)?;
            }
            apply(heap.terms.text(name), arity, operands)
        }
    }
}

fn apply(name: &str, arity: usize, [a, b]: [i64; 2]) -> Result<i64, String> {
    let floored =
        || a.checked_div(b).map(|quotient| quotient - i64::from(a % b != 0 && (a < 0) != (b < 0)));
    let shift = |left: i64| match u32::try_from(left) {
        Ok(left) => {
            a.checked_shl(left).filter(|shifted| shifted >> left == a).or((a == 0).then_some(0))
        }
        Err(_) => Some(a >> left.unsigned_abs().min(63)),
    };
    let result = match (name, arity) {
        ("+", 2) => a.checked_add(b),
        ("-", 2) => a.checked_sub(b),
        ("*", 2) => a.checked_mul(b),
        ("/" | "//" | "mod" | "rem" | "div", 2) if b == 0 => return Err("division by zero".into()),
        ("/", 2) if a.wrapping_rem(b) != 0 => {
            return Err(format!("{a}/{b} is no integer; use `//`"));
        }
        ("/" | "//", 2) => a.checked_div(b),
        ("div", 2) => floored(),
        ("rem", 2) => Some(a.wrapping_rem(b)),
        ("mod", 2) => Some(a.wrapping_sub(b.wrapping_mul(floored().unwrap_or(a)))),
        ("min", 2) => Some(a.min(b)),
        ("max", 2) => Some(a.max(b)),
        ("gcd", 2) => i64::try_from(num_integer::gcd(a.unsigned_abs(), b.unsigned_abs())).ok(),
        ("**" | "^", 2) if a.unsigned_abs() == 1 => Some(if b % 2 == 0 { 1 } else { a }),
        ("**" | "^", 2) if a == 0 && b > 0 => Some(0),
        ("**" | "^", 2) if b < 0 => return Err("a negative power is no integer".into()),
        ("**" | "^", 2) => u32::try_from(b).ok().and_then(|b| a.checked_pow(b)),
        ("<<", 2) => shift(b),
        (">>", 2) => shift(b.saturating_neg()),
        ("/\\", 2) => Some(a & b),
        ("\\/", 2) => Some(a | b),
        ("xor", 2) => Some(a ^ b),
        ("\\", 1) => Some(!a),
        ("-", 1) => a.checked_neg(),
        ("+", 1) => Some(a),
        ("abs", 1) => a.checked_abs(),
        ("sign", 1) => Some(a.signum()),
        _ => return Err(format!("`{name}/{arity}` is no arithmetic function")),
    };
    result.ok_or_else(|| OVERFLOW.into())
}
