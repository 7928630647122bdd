% Pack some of the items, so that the sack is not too heavy and nothing else would fit.
{ pack(I) } :- weight(I,_).
load(L) :- L = #sum{ W,I : pack(I), weight(I,W) }.
:- load(L), L > capacity.
:- load(L), weight(I,W), not pack(I), L + W <= capacity.
#show pack/1.
