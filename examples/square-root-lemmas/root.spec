input: n -> integer.
output: root/1.
assume: n >= 0.

spec: exists N (N >= 0
  and N*N <= n < (N+1)*(N+1)
  and forall X (root(X) <-> X = N)).
