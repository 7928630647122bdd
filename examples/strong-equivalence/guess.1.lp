% A choice, and a constraint that takes some of it back.
{ take(X) } :- item(X).
:- take(X), item(X), broken(X).
