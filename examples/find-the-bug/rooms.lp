% Talk T takes the slots from S up to E, E included.
% Talks that overlap need different rooms.
1 { in(T,R) : room(R) } 1 :- talk(T,_,_).
overlap(T,U) :- talk(T,S1,E1), talk(U,S2,_),
                T != U, S1 <= S2, S2 < E1.
:- overlap(T,U), in(T,R), in(U,R).
