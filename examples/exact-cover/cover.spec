input: n -> integer, s/2.
output: pick/1.

# The sets are numbered from 1 to n.
assume: forall X, Y (s(X,Y) -> 1 <= Y <= n).

spec: forall Y (pick(Y) -> 1 <= Y <= n).
# Each element is in a picked set,
spec: forall X, Y (s(X,Y) ->
  exists Z (pick(Z) and s(X,Z))).
# and in no second one.
spec: forall X, Y, Z (pick(Y) and pick(Z)
  and s(X,Y) and s(X,Z) -> Y = Z).
