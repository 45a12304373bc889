//! Small forms of odd inputs that once crashed or hung a reader, or what runs after it.

use idlp::{ErrorKind, Grammar, Notation, Options, Program};

#[test]
fn writing_a_term_of_shared_parts_keeps_to_the_limits() {
    let text = "
        :- chr_constraint double/2.
        double(N, X) <=> N > 0 | M is N - 1, double(M, f(X, X)).";
    let query = Program::from_text(text).unwrap().query("double(60, a)").unwrap();
    let options = Options::new().max_memory(1 << 20);
    let mut longest = 0;
    let traced = query.trace(&options, |line| longest = longest.max(line.len()));
    assert_eq!(traced.unwrap_err().kind(), ErrorKind::Limit);
    assert!((1000..=(1 << 20) + (1 << 14)).contains(&longest), "a line has {longest} bytes");
    assert_eq!(query.run(&options).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_strategy_writes_its_chart_within_the_limits() {
    let text = "
        :- chr_constraint word/3, double/2, accept/0.
        word(_, _, _) ==> double(60, a), accept.
        double(N, X) <=> N > 0 | M is N - 1, double(M, f(X, X)).";
    let grammar = Grammar::from_text("S -> 'a'", Notation::Cfg).unwrap();
    let grammar = grammar.with_strategy(&Program::from_text(text).unwrap().into()).unwrap();
    let options = Options::new().max_memory(1 << 20);
    assert!(grammar.recognise("a", &options).is_ok());
    let error = grammar.recognise("a", &options.keep_chart(true)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
