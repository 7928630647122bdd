input: h -> integer, lamp/1.

spec: forall X, Y (switch(X,Y) -> lamp(X) and 0 <= Y < h).
spec: forall X, Y, Z (switch(X,Z) and switch(Y,Z) -> X = Y).
spec: forall X, Y (on(X,Y) -> lamp(X) and 1 <= Y <= h).
spec: forall X, N (0 <= N < h -> (on(X,N+1) <-> (on(X,N) <-> not switch(X,N)))).
spec: forall X (lamp(X) -> on(X,h)).
