input: talk/3, room/1.
output: in/2.
assume: forall X, Y, Z (talk(X,Y,Z) ->
  exists I, J (Y = I and Z = J and I <= J)).

definition: forall X, N (during(X,N) <->
  exists I, J (talk(X,I,J) and I <= N <= J)).

spec: forall X, Y (in(X,Y) ->
  room(Y) and exists I, J talk(X,I,J)).
spec: forall X, I, J (talk(X,I,J) ->
  count{Y : in(X,Y)} = 1).
# No room holds two talks in one slot.
spec: forall U, V, Y, N (in(U,Y) and in(V,Y)
  and during(U,N) and during(V,N) -> U = V).
