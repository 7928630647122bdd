% s(X,I): set I holds the element X.
% Pick sets so that each element is in exactly one.
{ pick(1..n) }.
covered(X) :- pick(I), s(X,I).
:- s(X,I), not covered(X).
:- pick(I), pick(J), I != J,
   s(X,I), s(X,J).
