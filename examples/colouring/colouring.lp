% Give each vertex one hue, and neighbours different ones.
1 { paint(V,C) : hue(C) } 1 :- vertex(V).
:- edge(U,V), paint(U,C), paint(V,C).
#show paint/2.
