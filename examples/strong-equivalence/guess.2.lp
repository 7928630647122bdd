% Either version can replace the other inside any program.
take(X) :- item(X), not broken(X), not not take(X).
:- take(X), item(X), broken(X).
