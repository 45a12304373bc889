start c
:: =v +wh c @0.5
:: =v c @0.5
b :: =d v
a :: d -wh @2
a :: d
