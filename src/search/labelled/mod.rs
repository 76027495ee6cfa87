//! The search for propositional rules of every shape: conflict-driven clause learning over one whole
//! labelled g-sequent, which grows as in the restricted chase.
//!
//! # Facts and clauses
//!
//! A *fact* says that a formula stands at a vertex, that two vertices are related, or that a vertex
//! exists. A rule at some vertices is a clause: if the facts of its conclusion are present, so are
//! those of one premise. Productions are such clauses too. A clause is made only once its conclusion is
//! on the branch. Propagation, conflict analysis and learned lemmas are those of the
//! [clausal search](super::clausal), so a refutation needs no cut.
//!
//! A fresh vertex is named by the clause that makes it, and keeps that name when the search comes back
//! to it. A lemma about it therefore applies again, and can be stated as a g-sequent of its own.
//!
//! # Growing the graph
//!
//! A rule that adds a vertex, or that splits on edges, waits until nothing else is left. It is then
//! applied only where none of its premises holds already. The graph grows in *rounds*: first the waiting
//! expansions, and then the frame rules. Of those, the instance goes first whose fresh vertex would
//! receive the most formulas, unless some vertex has received them all. For `<>[]p & <>[]q & <>[]r` in
//! S4.2, that joins the vertices of `p` and `q`, and then the result and the vertex of `r`.
//!
//! # Countermodels
//!
//! A branch on which every clause holds is a countermodel. To end an endless chase, the search may
//! *guess* that an old vertex can serve for a fresh one. A guess is a decision that no rule asks for, so
//! a wrong one only yields a lemma against it, and never appears in a proof. *Episodes* with and without
//! guesses take turns, and share their lemmas.
//!
//! # Conjectures
//!
//! If the first episodes decide nothing, pairs of subformulas that look like rewordings of each other
//! are tried by short searches, the smallest first. A pair that closes becomes an initial rule for all
//! later searches, and a lemma of the derivation.
//!
//! # One output formula
//!
//! Rules that keep one formula on the right are read in their birelational semantics, with the order as
//! one more relation. A refutation is then no derivation. It tells a [tableau](super::tableau) which steps
//! to try.
//!
//! # Invariants
//!
//! - Every fact that mentions a vertex stands on the trail after the fact that the vertex exists.
//! - Only an initial rule, a lemma or a part of a bundle dooms a fact. So no step stands twice on one
//!   branch of a lemma's proof, and a rule may take its formula out.
//!
//! | file | job |
//! | --- | --- |
//! | `vertex_set`, `rules` | small sets; the rules and productions, specialised to the goal |
//! | `sweeping`, `specialisation` | the conjectures; how those rules are made |
//! | `graph` | the present facts as sets, and the ways to place a rule in them |
//! | `facts`, `solver` | the names of facts and clauses; propagation, decisions and backjumping |
//! | `chase` | where the graph grows next |
//! | `emitter`, `episodes` | from a refutation to a derivation; the search as a whole |
//!
//! Sources: Fagin, Kolaitis, Miller and Popa, *Data exchange* (2005), for the chase; Schmidt and
//! Tishkovsky, *Using tableau to decide description logics with full role negation and identity* (2014),
//! for guessing that two vertices are one.

mod chase;
mod emitter;
mod episodes;
mod facts;
mod graph;
mod rules;
mod solver;
mod specialisation;
mod sweeping;
mod vertex_set;

pub use episodes::LabelledSearch;
pub use rules::GroundRules;
