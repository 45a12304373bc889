% Times one query and prints the final store: swipl chr_query.pl -- PROGRAM QUERY.
:- use_module(library(chr)).
:- initialization(main, main).

main([Program, QueryFile]) :-
    consult(Program),
    read_file_to_string(QueryFile, Text, []),
    term_string(Query, Text),
    statistics(process_cputime, Start),
    call(Query),
    statistics(process_cputime, End),
    Seconds is End - Start,
    format(user_error, "query time: ~6f s~n", [Seconds]),
    forall(current_chr_constraint(Constraint), (writeq(Constraint), nl)).
