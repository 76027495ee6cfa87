// gseq, an engine for labelled and nested sequent calculi. cbindgen writes this file: `make header`.
//
// A call returns GSEQ_OK and writes its results through its last arguments, or it returns another
// status, writes nothing and leaves a message in gseq_last_error().
//
// Pointers: strings are UTF-8 and end in NUL. A null pointer is an error, except for an empty array.
// Any other must be valid for the call, and a result must not overlap another argument.
// Ownership: release each handle once, in any order. Strings and rows belong to the handle that gave
// them, and last until the next call on it. gseq keeps no pointer of yours but a terminate callback.
// Threads: any thread may use a handle, one at a time. Different handles may be used at once.

#ifndef GSEQ_H
#define GSEQ_H

#include <stddef.h>
#include <stdint.h>

// `A & B`
#define GSEQ_AND 1

// `A | B`
#define GSEQ_OR 2

// `A -> B`
#define GSEQ_IMPLIES 3

// `A -< B`
#define GSEQ_EXCLUDES 4

// `A <-> B`
#define GSEQ_IFF 5

// `forall x. A`, with the variable on the left.
#define GSEQ_FORALL 6

// `exists x. A`, with the variable on the left.
#define GSEQ_EXISTS 7

// The verdict when neither a proof nor a countermodel was found.
#define GSEQ_UNKNOWN 0

// The verdict when the checker has accepted a proof.
#define GSEQ_PROVED 1

// The verdict when the model checker has accepted a countermodel.
#define GSEQ_REFUTED 2

// A flag of gseq_render: polytrees in brackets.
#define GSEQ_NESTED 1

// A flag of gseq_render: sequents as the literature writes them.
#define GSEQ_LABELLED 2

// A flag of gseq_render: every formula and context of a long proof.
#define GSEQ_UNABRIDGED 4

// A flag of gseq_render: in LaTeX, a whole document.
#define GSEQ_STANDALONE 8

// No vertex, or no choice.
#define GSEQ_NONE 4294967295

// GSEQ_OK, or why a call failed. Later versions may add reasons.
typedef int gseq_status;

// A calculus, a proof, a countermodel, an index or a log. It is never 0.
typedef uint64_t gseq_handle;

// Returns non-zero to stop the call that polls it. It must not throw or jump out.
typedef int (*gseq_terminate)(void *state);

// A formula or a first-order term of one calculus and its translations. Equal ones have the same
// number, and none needs releasing.
typedef uint32_t gseq_formula;

// The call did its work.
#define GSEQ_OK 0

// A file, a formula or a name is malformed or unknown.
#define GSEQ_BAD_INPUT 1

// A proof is wrong.
#define GSEQ_INVALID_PROOF 2

// A move or a picture is not possible.
#define GSEQ_REFUSED 3

// A handle is null, stale, busy or of the wrong kind, a pointer is null, or a number is out of range.
#define GSEQ_MISUSE 4

// A limit on size was passed.
#define GSEQ_LIMIT 5

// The terminate callback asked to stop.
#define GSEQ_CANCELLED 6

// A bug in gseq. The handle can only be released.
#define GSEQ_INTERNAL 7

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library, such as "0.1.0".
const char *gseq_version(void);

// The message of this thread's last failed call. It is never null, and lasts until the next fails.
const char *gseq_last_error(void);

// What this thread's last call of gseq_load, gseq_read, gseq_parse, gseq_prove, gseq_prove_text,
// gseq_check or gseq_translate found doubtful, with one warning on each line. It is never null,
// mostly empty, and lasts until the next of those calls.
const char *gseq_last_warnings(void);

// Ends a handle. What was made from it stays valid.
gseq_status gseq_release(gseq_handle handle);

// Has the long calls on a calculus, a proof or a countermodel poll `terminate(state)` from the
// calling thread. Null takes it away. A handle that is made from this one starts without it.
gseq_status gseq_set_terminate(gseq_handle handle, void *state, gseq_terminate terminate);

// Takes the built-in calculus of this name, or else reads the `.gs` file at this path.
gseq_status gseq_load(const char *source, gseq_handle *calculus);

// Reads a calculus from the text of a `.gs` file. It opens no file.
gseq_status gseq_read(const char *text, gseq_handle *calculus);

// The number of a letter such as "a" or "~a". It is the same at each point of the lattice.
gseq_status gseq_letter(gseq_handle calculus, const char *name, uint32_t *letter);

// The number of a rule or a Horn rule. It is the same at each point of the lattice.
gseq_status gseq_rule(gseq_handle calculus, const char *name, uint32_t *rule);

// The number of proofs in the file of a calculus.
gseq_status gseq_proof_count(gseq_handle calculus, size_t *count);

// One of those proofs, counted from 0. It may be wrong.
gseq_status gseq_proof_at(gseq_handle calculus, size_t position, gseq_handle *proof);

// Reads a formula such as "[]p -> p".
gseq_status gseq_parse(gseq_handle calculus, const char *text, gseq_formula *formula);

// `name(arguments)`. With no argument it is an atom, a variable, "true" or "false".
gseq_status gseq_atom(gseq_handle calculus,
                      const char *name,
                      const gseq_formula *arguments,
                      size_t argument_count,
                      gseq_formula *formula);

// `~body`
gseq_status gseq_not(gseq_handle calculus, gseq_formula body, gseq_formula *formula);

// Joins two formulas by GSEQ_AND or its kin, or quantifies one.
gseq_status gseq_binary(gseq_handle calculus,
                        int connective,
                        gseq_formula left,
                        gseq_formula right,
                        gseq_formula *formula);

// `[letter]body`
gseq_status gseq_box(gseq_handle calculus, uint32_t letter, gseq_formula body, gseq_formula *formula);

// `<letter>body`
gseq_status gseq_diamond(gseq_handle calculus, uint32_t letter, gseq_formula body, gseq_formula *formula);

// The negation normal form, in which the proofs of a one-sided calculus are.
gseq_status gseq_normal_form(gseq_handle calculus, gseq_formula body, gseq_formula *formula);

// A formula in the syntax of files.
gseq_status gseq_spell(gseq_handle calculus, gseq_formula formula, const char **text);

// Sets an option of gseq_prove. "lemmas", if not 0, lets a proof have lemmas, which can make it
// exponentially smaller. "memory" is the MiB that a search may hold: 1024 at first, at most 4096.
gseq_status gseq_set_option(gseq_handle calculus, const char *name, uint64_t value);

// Adds a premise to the next gseq_prove or gseq_prove_text alone, even if that fails. It holds at the root, or if `is_global` everywhere.
gseq_status gseq_assume(gseq_handle calculus,
                        gseq_formula premise,
                        int is_global);

// Searches for a proof or a countermodel, which is the evidence. With GSEQ_UNKNOWN the evidence
// is 0. A search that the terminate callback stops gives that verdict, and GSEQ_OK.
gseq_status gseq_prove(gseq_handle calculus, gseq_formula goal, int *verdict, gseq_handle *evidence);

// As gseq_prove, for a goal as it is typed: a formula, a sequent such as "a = b, p(a) |- p(b)", or a
// g-sequent such as "w a u |- w: ([]p =>), u: (p)".
gseq_status gseq_prove_text(gseq_handle calculus, const char *goal, int *verdict, gseq_handle *evidence);

// How the last gseq_prove_text read its goal, in the syntax of files. After gseq_prove it is empty.
gseq_status gseq_reading(gseq_handle calculus, const char **text);

// One word on why the last verdict was GSEQ_UNKNOWN, such as "cancelled", "memory" or "exhausted".
// After any other verdict it is empty.
gseq_status gseq_reason(gseq_handle calculus, const char **text);

// Gives GSEQ_OK if each step of a proof is right and no leaf is open, or else GSEQ_INVALID_PROOF.
gseq_status gseq_check(gseq_handle proof);

// The number of steps in a proof.
gseq_status gseq_step_count(gseq_handle proof, size_t *count);

// A calculus or a proof at another point of its lattice: "implicit", "explicit", or the one that
// keeps the Horn rules in a set such as "{ref, tra}". A proof is checked before it is moved.
gseq_status gseq_translate(gseq_handle handle, const char *point, gseq_handle *translated);

// Writes a proof or the rules of a calculus as "gs", "text", "nested", "latex", "dot" or "html", or
// a countermodel as "json", "text", "latex", "dot" or "svg". `flags` are GSEQ_NESTED and its kin.
gseq_status gseq_render(gseq_handle handle, const char *format, uint32_t flags, const char **text);

// A graph with no vertex, that grows and rolls back. A query asks for paths in the language of a
// letter under the productions of the calculus. The calls that take `paths` take a log too.
gseq_status gseq_new_index(gseq_handle calculus, gseq_handle *index);

// Adds a vertex with no edge. Vertices are numbered from 0.
gseq_status gseq_add_vertex(gseq_handle index, uint32_t *vertex);

// Adds a vertex, and an edge to it from `parent`.
gseq_status gseq_add_leaf(gseq_handle index, uint32_t parent, uint32_t letter, uint32_t *vertex);

// Adds an edge, unless it is there.
gseq_status gseq_add_edge(gseq_handle index, uint32_t from, uint32_t letter, uint32_t to);

// The number of vertices.
gseq_status gseq_vertex_count(gseq_handle paths, uint32_t *count);

// Marks the current state. The mark lasts until a roll-back to an earlier one, or until a log
// resumes at an earlier choice.
gseq_status gseq_mark(gseq_handle paths, uint64_t *mark);

// Takes back every vertex, edge and step since a mark.
gseq_status gseq_roll_back(gseq_handle paths, uint64_t mark);

// Answers 1 if a path in the language of `letter` leads from `from` to `to`, or else 0.
gseq_status gseq_reaches(gseq_handle paths, uint32_t letter, uint32_t from, uint32_t to, int *answer);

// The vertices that `from` reaches, in order, as `count` rows of 2 numbers: a *word* and its bits.
// Bit i of word w stands for the vertex 64 * w + i. No row is without a bit.
gseq_status gseq_targets(gseq_handle paths,
                         uint32_t letter,
                         uint32_t from,
                         const uint64_t **rows,
                         size_t *count);

// The vertices that reach `to`, in the same form.
gseq_status gseq_sources(gseq_handle paths,
                         uint32_t letter,
                         uint32_t to,
                         const uint64_t **rows,
                         size_t *count);

// The pairs that are joined and were not at `mark`, as rows of 3: a source, a word, and the bits of
// its new targets.
gseq_status gseq_new_pairs(gseq_handle paths,
                           uint32_t letter,
                           uint64_t mark,
                           const uint64_t **rows,
                           size_t *count);

// The edges of one path from `from` to `to`, oldest first, as rows of 3: a source, a letter and a
// target. It gives GSEQ_REFUSED if there is no path.
gseq_status gseq_support(gseq_handle paths,
                         uint32_t letter,
                         uint32_t from,
                         uint32_t to,
                         const uint64_t **rows,
                         size_t *count);

// The paths that are under way at a vertex, for blocking, as sorted rows of 4: a letter, a state of
// its automaton, a word, and the bits of the vertices where such paths began.
gseq_status gseq_pending(gseq_handle paths,
                         uint32_t letter,
                         uint32_t vertex,
                         const uint64_t **rows,
                         size_t *count);

// The log of your search for a proof of `left => right` at vertex 0. A one-sided calculus has only
// a right side. The log keeps the graph, and works out which steps each closed branch needed.
gseq_status gseq_new_log(gseq_handle calculus,
                         const gseq_formula *left,
                         size_t left_count,
                         const gseq_formula *right,
                         size_t right_count,
                         gseq_handle *log);

// Notes a step that has premises, unchecked, and moves to the first. One with several premises is a
// *choice*. `vertices` are those of the rule's conclusion, and `bindings` the values of its
// metavariables, both in the order of first mention, conclusion first. `fresh` may be null. It gets
// the premise's first fresh vertex, or GSEQ_NONE.
gseq_status gseq_note(gseq_handle log,
                      uint32_t rule,
                      const uint32_t *vertices,
                      size_t vertex_count,
                      const gseq_formula *bindings,
                      size_t binding_count,
                      uint32_t *fresh);

// Notes a step on two vertices for each bit of a word, in order: from `from` to that vertex.
gseq_status gseq_note_word(gseq_handle log,
                           uint32_t rule,
                           uint32_t from,
                           uint32_t word,
                           uint64_t bits,
                           const gseq_formula *bindings,
                           size_t binding_count);

// Closes the branch by a rule without a premise. The log jumps back to the last choice that this
// needed, counted from 0 along the branch, and moves to its next premise. Once the goal is proved,
// `choice` is GSEQ_NONE.
gseq_status gseq_close(gseq_handle log,
                       uint32_t rule,
                       const uint32_t *vertices,
                       size_t vertex_count,
                       const gseq_formula *bindings,
                       size_t binding_count,
                       uint32_t *choice,
                       uint32_t *premise);

// States the lemma `left => right`, and moves to its goal, at a new last vertex. That is a choice:
// once the goal is proved, the search resumes at premise 1, where it was before.
gseq_status gseq_state_lemma(gseq_handle log,
                             const gseq_formula *left,
                             size_t left_count,
                             const gseq_formula *right,
                             size_t right_count,
                             uint32_t *lemma);

// As gseq_close, by a proved lemma whose formulas are at `vertex`.
gseq_status gseq_use_lemma(gseq_handle log,
                           uint32_t lemma,
                           uint32_t vertex,
                           uint32_t *choice,
                           uint32_t *premise);

// The steps that the proved goal needed. They are worth nothing until gseq_check accepts them.
gseq_status gseq_log_proof(gseq_handle log, gseq_handle *proof);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* GSEQ_H */
