# Declared as a placeholder, n stands for every board size, not just 8.
input: n -> integer.

definition: forall I, J, K, L (in_line(I,J,K,L) <->
  I = K or J = L or I + J = K + L or I - J = K - L).

spec: forall X, Y (queen(X,Y) -> 1 <= X <= n and 1 <= Y <= n).
spec: forall I (1 <= I <= n -> exists J queen(I,J)).
spec: forall I, J, K, L (queen(I,J) and queen(K,L) and in_line(I,J,K,L) -> I = K and J = L).
