"""Labelled and nested sequent calculi: check, translate, query and prove.

>>> import gseq
>>> gseq.load("s4").prove("[]p -> [][]p").status
'proved'
"""

from ._gseq import (
    Answer,
    Calculus,
    Countermodel,
    Error,
    Formula,
    InputWarning,
    Lattice,
    Mark,
    Measures,
    PathIndex,
    Paths,
    Proof,
    SearchLog,
    __version__,
    builtins,
    load,
    parse,
)

__all__ = [
    "Answer",
    "Calculus",
    "Countermodel",
    "Error",
    "Formula",
    "InputWarning",
    "Lattice",
    "Mark",
    "Measures",
    "PathIndex",
    "Paths",
    "Proof",
    "SearchLog",
    "__version__",
    "builtins",
    "load",
    "parse",
]
