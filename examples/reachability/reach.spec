input: town/1, well/1, pipe/2.

# Water can flow from X to Y, along one pipe or more.
inductive-definition: forall X, Y (flows(X,Y) <-> pipe(X,Y) or exists Z (pipe(X,Z) and flows(Z,Y))).

spec: forall X (dry(X) <-> town(X) and not well(X) and not exists W (well(W) and flows(W,X))).

# No pipe leads from a wet town to a dry one.
property: :- wet(T), pipe(T,U), dry(U).
