% A town has water if it has a well, or a pipe from a town that has water.
wet(T) :- well(T).
wet(U) :- wet(T), pipe(T,U).
dry(T) :- town(T), not wet(T).
#show dry/1.
