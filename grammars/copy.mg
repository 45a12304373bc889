# The copy language: any string of a and b, twice. No context-free grammar has it.
#
# A phrase of category w holds one copy in its head, and the other in its specifier and complement.

start c

# Both copies start empty.
ε :: w

# A letter joins the front of the head (w<=), and selects its twin, which joins the front of the rest.
a :: w<= =twin_a w
b :: w<= =twin_b w
a :: twin_a
b :: twin_b

# At last the head raises out, and leaves the other copy behind it.
ε :: =>w c
