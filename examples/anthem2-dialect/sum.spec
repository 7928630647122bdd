spec[integers]: forall X Y (total(X,Y) -> exists N$ S$ (X = N$ and Y = S$)).
spec[gauss]: forall N$ S$ (total(N$,S$) <-> 0 <= N$ <= n and 2*S$ = N$*(N$+1)).
