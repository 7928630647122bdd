% total(N,S): S is the sum of the numbers from 0 to N.
total(0,0).
total(N+1,S+N+1) :- total(N,S), N = 0..n-1.
