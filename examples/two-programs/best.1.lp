% A winner is a player whom nobody beats.
beaten(P) :- score(P,S), score(_,T), S < T.
winner(P) :- score(P,_), not beaten(P).
