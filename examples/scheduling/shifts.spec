input: days -> integer, person/1, away/2.

spec: forall X, Y (works(X,Y) -> person(X) and 1 <= Y <= days and not away(X,Y)).
spec: forall N (1 <= N <= days -> exists X, Y (X != Y and forall Z (works(Z,N) <-> Z = X or Z = Y))).
spec: forall X, M, N (works(X,M) and works(X,N) -> |M - N| != 1).
spec: forall X (idle(X) <-> person(X) and forall N not works(X,N)).
