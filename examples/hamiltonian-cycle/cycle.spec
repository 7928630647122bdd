input: city/1, road/2.
assume: forall X, Y (road(X,Y) -> city(X) and city(Y)).

inductive-definition: forall X, Z (trip(X,Z) <-> go(X,Z) or exists Y (trip(X,Y) and go(Y,Z))).

spec: forall X, Y (go(X,Y) -> road(X,Y)).
spec: forall X (city(X) -> count{Y : go(X,Y)} = 1).
spec: forall Y (city(Y) -> count{X : go(X,Y)} = 1).
spec: forall X (city(X) -> trip(home,X)).
