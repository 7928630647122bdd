% Staff each day with two people who are not away. Nobody works two days running.
day(1..days).
2 { works(P,D) : person(P), not away(P,D) } 2 :- day(D).
:- works(P,D), works(P,D+1).
idle(P) :- person(P), not works(P,_).
#minimize { 1,P : idle(P) }.
#show works/2.
#show idle/1.
