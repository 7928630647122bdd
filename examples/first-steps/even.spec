input: n -> integer.
output: even/1.

# Variables from I to N are integers; those from U to Z may be any value.
spec: forall X (even(X) -> exists N (X = N)).
spec: forall N (even(N) <-> 0 <= N <= n and N \ 2 = 0).
