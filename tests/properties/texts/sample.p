% A sample.
fof(one,axiom,( ! [X] : ( p(X) => ? [Y] : q(X,f(Y)) ) )).
fof(two,conjecture,( ~ (a <=> $true) | (b <~> c) )).
