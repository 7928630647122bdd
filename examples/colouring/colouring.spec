input: vertex/1, edge/2, hue/1.

spec: forall V, Z (paint(V,Z) -> vertex(V) and hue(Z)).
spec: forall V (vertex(V) -> exists Z paint(V,Z)).
spec: forall V, Y, Z (paint(V,Y) and paint(V,Z) -> Y = Z).
spec: forall U, V, Y, Z (edge(U,V) and paint(U,Y) and paint(V,Z) -> Y != Z).
