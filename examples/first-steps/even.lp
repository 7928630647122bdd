% The even numbers from 0 to n.
even(2*K) :- K = 0..n, 2*K <= n.
