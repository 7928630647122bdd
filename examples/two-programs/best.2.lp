% The same, with the top score found once.
top(S) :- score(_,S), T <= S : score(_,T).
winner(P) :- score(P,S), top(S).
