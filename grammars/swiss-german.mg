# Cross-serial dependencies in Swiss German. All objects come first and then all verbs, in the same order,
# and each verb decides the case of its own object:
#
#   das  mer  d Chind       em Ueli   s Velo        lönd  hälfe  flicke
#   that we   the children  Ueli.DAT  the bike.ACC  let   help   mend
#
# The language has other orders too. This fragment has the crossing one alone.

start c

das :: =t c

mer :: nom
d Chind :: acc
de Chind :: dat
de Ueli :: acc
em Ueli :: dat
s Velo :: acc

# The last verb takes its object on the left.
flicke :: acc= v -objects
sueche :: acc= v -objects
danke :: dat= v -objects

# A higher verb raises the verbs below it to its right (v<=). What is left of their phrase, the objects,
# moves to its left (+objects). Its own object goes in front of them.
laa :: v<= +objects =acc v -objects
hälfe :: v<= +objects =dat v -objects

# A finite verb also takes the subject.
lönd :: v<= +objects =acc =nom t
hälfed :: v<= +objects =dat =nom t
flicked :: acc= =nom t
danked :: dat= =nom t
