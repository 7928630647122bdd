% At each step one lamp may be switched. In the end every lamp is on.
{ switch(L,T) : lamp(L) } 1 :- T = 0..h-1.
on(L,T+1) :- switch(L,T), not on(L,T).
% Inertia makes the program recursive over the time steps.
on(L,T+1) :- on(L,T), not switch(L,T), T = 0..h-1.
:- lamp(L), not on(L,h).
#show switch/2.
#show on/2.
