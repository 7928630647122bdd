% The square root of n, rounded down.
fits(X) :- X = 0..n, X*X <= n.
root(X) :- fits(X), not fits(X+1).
