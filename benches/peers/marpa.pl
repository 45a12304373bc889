# Builds Marpa's forest for each sentence, and prints whether there is one: marpa.pl RULES TOKENS.
# The thin interface is the fastest, since it calls libmarpa directly.
use strict;
use warnings;
use Marpa::R2;

open my $rules,     '<', $ARGV[0] or die "$ARGV[0]: $!";
open my $sentences, '<', $ARGV[1] or die "$ARGV[1]: $!";

my $grammar = Marpa::R2::Thin::G->new( { if => 1 } );
$grammar->force_valued();
my $symbols = <$rules>;
$grammar->symbol_new() for 1 .. $symbols;
$grammar->start_symbol_set(0);
while (<$rules>) {
    my ( $mother, @daughters ) = split;
    $grammar->rule_new( $mother, \@daughters );
}
$grammar->precompute();

sub accepts {
    return 0 if grep { $_ eq '?' } @_;
    my $recogniser = Marpa::R2::Thin::R->new($grammar);
    $recogniser->ruby_slippers_set(1);
    $recogniser->start_input();
    for my $token (@_) {
        return 0 if $recogniser->is_exhausted() or $recogniser->alternative( $token, 1, 1 );
        $recogniser->earleme_complete();
    }
    $grammar->throw_set(0);
    my $forest = Marpa::R2::Thin::B->new( $recogniser, $recogniser->latest_earley_set() );
    $grammar->throw_set(1);
    return defined $forest;
}

print accepts(split) ? "yes\n" : "no\n" while <$sentences>;
