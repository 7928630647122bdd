% Leave and enter each city once, and get from home to all of them.
1 { go(X,Y) : road(X,Y) } 1 :- city(X).
1 { go(X,Y) : road(X,Y) } 1 :- city(Y).
seen(Y) :- go(home,Y).
seen(Y) :- seen(X), go(X,Y).
:- city(X), not seen(X).
#show go/2.
