//! Terms as Prolog's `writeq` prints them.

use idlp_grammar::prolog::{Fixity, Operators};

use crate::{Host, Name, Node, Term, Terms};

/// A term that shares its parts can be exponentially long; its text ends in `…` here.
const MAX_BYTES: usize = 64 << 20;

const ARGUMENT: u16 = 999;

enum Item {
    Text(&'static str),
    Token(String),
    /// The highest priority that it may have without brackets, and whether it is an operand.
    Term(Term, u16, bool),
    /// What follows an element of a list.
    Tail(Term),
}

fn is_symbol(character: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(character)
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn atom(name: &str) -> String {
    let starts_small =
        name.chars().next().is_some_and(|first| first.is_alphabetic() && !first.is_uppercase());
    let is_symbolic =
        !name.is_empty() && name != "." && !name.starts_with("/*") && name.chars().all(is_symbol);
    if (starts_small && name.chars().all(is_word))
        || is_symbolic
        || matches!(name, "[]" | "{}" | "!" | ";")
    {
        return name.to_owned();
    }
    let escaped = name.chars().map(|character| match character {
        '\'' | '\\' => format!("\\{character}"),
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        '\r' => "\\r".to_owned(),
        _ if character.is_control() => format!("\\{:o}\\", character as u32),
        _ => character.to_string(),
    });
    format!("'{}'", escaped.collect::<String>())
}

/// The term must be resolved.
pub fn writeq(terms: &Terms, operators: &Operators, host: &dyn Host, term: Term) -> String {
    let (mut text, mut stack) = (String::new(), vec![Item::Term(term, 1200, false)]);
    while let Some(item) = stack.pop() {
        if text.len() > MAX_BYTES {
            return text + "…";
        }
        match item {
            Item::Text(piece) => text.push_str(piece),
            Item::Token(token) => {
                let glues = |(a, b): (char, char)| {
                    (is_word(a) && is_word(b)) || (is_symbol(a) && is_symbol(b))
                };
                text.extend(
                    text.chars()
                        .next_back()
                        .zip(token.chars().next())
                        .is_some_and(glues)
                        .then_some(' '),
                );
                text.push_str(&token);
            }
            Item::Tail(Term::NIL) => text.push(']'),
            Item::Tail(tail) => match terms.node(tail) {
                Node::Compound(Name::CONS, &[first, rest]) => {
                    stack.extend([
                        Item::Tail(rest),
                        Item::Term(first, ARGUMENT, false),
                        Item::Text(","),
                    ]);
                }
                _ => stack.extend([
                    Item::Text("]"),
                    Item::Term(tail, ARGUMENT, false),
                    Item::Text("|"),
                ]),
            },
            Item::Term(term, most, is_operand) => {
                let (items, priority) = layout(terms, operators, host, term, is_operand);
                stack.extend((priority > most).then_some(Item::Text(")")));
                stack.extend(items.into_iter().rev());
                stack.extend((priority > most).then_some(Item::Text("(")));
            }
        }
    }
    text
}

/// The pieces of a term's outermost layer, and its priority.
fn layout(
    terms: &Terms,
    operators: &Operators,
    host: &dyn Host,
    term: Term,
    is_operand: bool,
) -> (Vec<Item>, u16) {
    let (name, arguments) = match terms.node(term) {
        Node::Variable(variable) => return (vec![Item::Token(format!("_{variable}"))], 0),
        Node::Integer(number) => return (vec![Item::Token(number.to_string())], 0),
        Node::Opaque(value) => return (vec![Item::Token(host.describe(value))], 0),
        Node::Atom(name) => {
            let priority =
                if is_operand && operators.is_operator(terms.text(name)) { 1201 } else { 0 };
            return (vec![Item::Token(atom(terms.text(name)))], priority);
        }
        Node::Compound(Name::CONS, &[first, rest]) => {
            return (
                vec![Item::Text("["), Item::Term(first, ARGUMENT, false), Item::Tail(rest)],
                0,
            );
        }
        Node::Compound(name, arguments) => (terms.text(name), arguments),
    };
    let token = || Item::Token(atom(name));
    let operator = |fixity| operators.get(name, fixity);
    match (arguments, operator(Fixity::Infix), operator(Fixity::Prefix), operator(Fixity::Postfix))
    {
        (&[inner], ..) if name == "{}" => {
            (vec![Item::Text("{"), Item::Term(inner, 1200, false), Item::Text("}")], 0)
        }
        (&[left, right], Some(infix), ..) => {
            let middle = match name {
                "," | "|" => Item::Token(name.to_owned()),
                _ if name.starts_with(is_word) => Item::Token(format!(" {} ", atom(name))),
                _ => token(),
            };
            (
                vec![
                    Item::Term(left, infix.left, true),
                    middle,
                    Item::Term(right, infix.right, true),
                ],
                infix.priority,
            )
        }
        (&[operand], _, Some(prefix), _) => {
            let is_sign =
                matches!(name, "-" | "+") && matches!(terms.node(operand), Node::Integer(_));
            let is_bracketed = layout_priority(terms, operators, operand) > prefix.right;
            let gap = Item::Text(if is_sign || is_bracketed { " " } else { "" });
            (vec![token(), gap, Item::Term(operand, prefix.right, true)], prefix.priority)
        }
        (&[operand], _, _, Some(postfix)) => {
            (vec![Item::Term(operand, postfix.left, true), token()], postfix.priority)
        }
        _ => {
            let mut items = vec![token()];
            for (index, &argument) in arguments.iter().enumerate() {
                items.extend([
                    Item::Text(if index == 0 { "(" } else { "," }),
                    Item::Term(argument, ARGUMENT, false),
                ]);
            }
            items.push(Item::Text(")"));
            (items, 0)
        }
    }
}

/// The priority of a term as an operand.
fn layout_priority(terms: &Terms, operators: &Operators, term: Term) -> u16 {
    let operator = match terms.node(term) {
        Node::Atom(name) if operators.is_operator(terms.text(name)) => return 1201,
        Node::Compound(name, [_, _]) => operators.get(terms.text(name), Fixity::Infix),
        Node::Compound(name, [_]) => [Fixity::Prefix, Fixity::Postfix]
            .into_iter()
            .find_map(|fixity| operators.get(terms.text(name), fixity)),
        _ => None,
    };
    operator.map_or(0, |operator| operator.priority)
}
