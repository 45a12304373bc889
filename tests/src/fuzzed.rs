//! Small forms of odd inputs that once crashed or hung a reader, or what runs after it.

use idlp::{ErrorKind, Options, Program};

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
