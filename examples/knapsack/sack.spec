input: capacity -> integer, weight/2.

assume: forall X, N (weight(X,N) -> N >= 0).

spec: forall X (pack(X) -> exists Y weight(X,Y)).
spec: sum{N, X : pack(X) and weight(X,N)} <= capacity.
spec: forall X, M (weight(X,M) and not pack(X) -> sum{N, Y : pack(Y) and weight(Y,N)} + M > capacity).

# No item in the sack is too heavy by itself. That holds only of finitely many items.
property: forall X, N (pack(X) and weight(X,N) -> N <= capacity).
