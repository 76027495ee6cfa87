import doctest
import itertools
import json
import os
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

import gseq

ROOT = Path(__file__).resolve().parents[3]
S4 = gseq.load("s4")


def pigeonhole(holes):
    pigeons = range(holes + 1)
    seated = [" | ".join(f"p{i}_{j}" for j in range(holes)) for i in pigeons]
    shared = [f"p{i}_{j} & p{k}_{j}" for j in range(holes) for i, k in itertools.combinations(pigeons, 2)]
    return f"{', '.join(seated)} |- {', '.join(shared)}"


def test_the_manual_prints_what_it_shows():
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL)
    test = doctest.DocTestParser().get_doctest("".join(blocks), {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert failed == 0 and attempted > 30


def test_all_that_is_public_has_a_docstring():
    for item in (getattr(gseq, name) for name in gseq.__all__ if name != "__version__"):
        members = vars(item).items() if isinstance(item, type) else []
        assert item.__doc__ and all(member.__doc__ for name, member in members if name[0] != "_"), item


def test_formulas_are_built_and_taken_apart():
    x = S4.atom("x")
    p = S4.atom("p", x)
    built = ("q" >> (~p | "r").box("~a")).iff(p.excludes(p)).forall(x)
    assert {built} == {S4.formula("forall y. ((q -> [~a](~p(y) | r)) <-> (p(y) -< p(y)))")}
    variable, body = built.parts
    assert (built.operator, body.forall(variable)) == ("forall", built)
    assert (p.name, p.parts, p.box("~a").name) == ("p", [x], "~a")
    assert str((~("q" & p)).normal_form()) == "~q | ~p(x)"
    with pytest.raises(TypeError, match="truth value"):
        bool(p)


def test_shared_and_deep_formulas_are_not_spelled_out():
    p = wide = deep = S4.atom("p")
    for _ in range(100):
        wide &= wide
    for _ in range(10_000):
        deep = ~~deep
    assert S4.prove(wide >> p) and S4.prove(deep >> p) and len(repr(wide)) < 2000


def test_premises_hold_at_the_root_or_everywhere():
    assert S4.prove("p, p -> q |- q")
    assert S4.prove("[]p", assume={"p"}).status == "refuted"
    proof = S4.prove("[]p", assume_globally=["p"]).proof
    assert gseq.parse(proof.translate("implicit").render("gs")).proofs[0].check().horn_steps == 0


def test_a_first_order_model_has_its_domains():
    model = gseq.load("g3iq").prove("(exists x. p(x)) -> p(c)").model
    as_json = json.loads(model.render("json"))
    assert model.terms == as_json["terms"] and model.domains[0] == set(as_json["domains"]["0"])


def test_a_file_uses_another_and_a_wrong_proof_names_its_line(tmp_path):
    (tmp_path / "base.gs").write_text("use k\n")
    (tmp_path / "top.gs").write_text('use "base.gs"\nproof a: |- w: (p, ~p)\n  id w\nproof b: |- w: (p)\n  id w\n')
    right, wrong = gseq.load(tmp_path / "top.gs").proofs
    assert right.translate("implicit").prune().check().steps == 1
    for call in (wrong.check, wrong.render, wrong.unfold):
        with pytest.raises(gseq.Error, match="top.gs:5") as raised:
            call()
        assert raised.value.kind == "invalid-proof"


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: gseq.load("s44"), "bad-input", "did you mean"),
        (lambda: gseq.load("no/such.gs"), "bad-input", "cannot read"),
        (lambda: S4.prove("p &"), "bad-input", "formula"),
        (lambda: S4.prove("p", timeout=-1), "bad-input", "timeout"),
        (lambda: S4.render("png"), "bad-input", "latex"),
        (lambda: S4.translate("up"), "bad-input", "implicit"),
        (lambda: S4.translate(["tra"]), "refused", "ref"),
        (lambda: S4.query([(1, 2)], "a"), "bad-input", r"\(1, 2\)"),
        (lambda: S4.query([(1, "a", 2)], "a", source=3), "bad-input", "vertex 3"),
        (lambda: S4.query([(1, "a", 2)], "a", timeout=0), "timeout", "time"),
        (lambda: gseq.PathIndex(S4).targets(-1, "a"), "misuse", "vertex"),
        (lambda: gseq.SearchLog(S4, ["p"]).roll_back(gseq.PathIndex(S4).mark()), "misuse", "mark"),
        (lambda: gseq.SearchLog(S4, ["p"]).proof(), "misuse", "not yet"),
    ],
)
def test_bad_input_raises_an_error_that_names_the_cause(call, kind, words):
    with pytest.raises(gseq.Error, match=words) as raised:
        call()
    assert raised.value.kind == kind


def test_a_search_stops_at_its_timeout():
    answer = gseq.load("k").prove(pigeonhole(14), timeout=0.05)
    assert (answer.status, answer.reason, answer.proof, bool(answer)) == ("unknown", "timeout", None, False)


def test_another_thread_runs_during_a_search_and_ctrl_c_stops_it():
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        # With no timeout, nothing but the signal can end it.
        S4.prove(pigeonhole(14), lemmas=True)
    signal.signal(signal.SIGINT, usual)


def test_threads_share_a_calculus():
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(S4.prove, (f"[]p{i} -> <>p{i}" for i in range(20))))


def test_a_large_lattice_is_counted_and_not_drawn():
    letters = [f"a{i}" for i in range(70)]
    lattice = gseq.parse(f"edges {', '.join(letters)}\nhorn tra for x in edges: x -> x x").lattice()
    assert (lattice.count(), lattice._repr_svg_()) == (2**70, None)
    assert S4.lattice().covers() == [(0, 1), (1, 2)]


def test_each_kind_of_query_agrees_with_the_index():
    edges = [(0, "a", 1), (1, "a", 2), (3, "a", 1)]
    index = gseq.PathIndex(S4)
    vertices = [index.add_vertex() for _ in range(4)]
    assert all(index.add_edge(*edge) for edge in edges) and index.edges == edges
    pairs = [(w, u) for w in vertices for u in vertices if index.reaches(w, "a", u)]
    assert sorted(S4.query(iter(edges), "a")) == pairs
    assert S4.query(edges, "a", target=2) == [(w, 2) for w in index.sources("a", 2)]
    assert S4.query(edges, "~a", source=2, target=3) == [(2, 3)]
    assert (index.support(0, "a", 2), index.support(0, "a", 3)) == (edges[:2], None)
    assert {source for _, _, source in index.pending("a", 1)} == {0, 1, 3}


def test_a_log_resumes_at_a_choice_and_uses_a_lemma():
    log = gseq.SearchLog(S4, ["(p | ~p) & [](p | ~p)"])
    lemma = log.state_lemma(["p | ~p"])
    log.note("or", [1], ["p", "~p"])
    assert log.close("id", [1], ["p"]) == (0, 1)
    log.note("and", [0], ["p | ~p", "[](p | ~p)"])
    assert log.use_lemma(lemma, 0) == (1, 1)
    assert log.use_lemma(lemma, log.note("box", [0], ["p | ~p"])) is None
    assert (log.proof().check().lemmas, log.proof().unfold().check().lemmas) == (1, 0)


def test_names_stay_text_in_a_notebook():
    name = "<img src=x onerror=alert(1)>&lt;"
    calculus = gseq.parse(f'use grammar\nedges "{name}", b\nhorn tra for x in edges: x -> x x\ncalculus {name}')
    p = calculus.atom("p").box(f'"{name}"')
    for shown in (calculus, calculus.prove(p >> p.box(f'"{name}"')).proof):
        tags, texts, parser = [], [], HTMLParser()
        parser.handle_starttag = lambda tag, _, tags=tags: tags.append(tag)
        parser.handle_data = texts.append
        parser.feed(shown._repr_html_())
        assert tags == ["pre"] and name in "".join(texts)
    for shown in (calculus.lattice(), calculus.prove(p).model):
        assert name in "".join(ElementTree.fromstring(shown._repr_svg_()).itertext())


def test_a_formula_of_another_calculus_keeps_its_letters():
    foreign = gseq.parse("use grammar\nedges b").formula("[b]p -> p")
    assert gseq.parse("use grammar\nedges k, b\nhorn t: k -> eps").prove(foreign).status == "refuted"
    assert S4.prove(foreign).status == "proved"
    with pytest.raises(gseq.Error, match="edge type `b`"):
        gseq.parse("use grammar\nedges j, k").prove(foreign)


def test_warnings_reach_the_host():
    for call, words in [
        (lambda: S4.prove("Lp -> p"), "one atom"),
        (lambda: S4.prove("p", assume=["bot"]), "constant"),
        (lambda: S4.formula("K(p)"), "no rule for `K`"),
        (lambda: gseq.parse("use s4\nhorn sym: R -> ~R"), "no rule reads"),
        (lambda: gseq.parse("use k\nsemantics odd"), "ignored"),
        (lambda: gseq.load("g3iq").prove("|- w: (p, ~p)"), "2 output formulas"),
    ]:
        with pytest.warns(gseq.InputWarning, match=words):
            call()


def test_a_goal_is_read_with_its_premises():
    answer = gseq.load("qk_const").prove("Gb", assume=["∀x(Fx → Gx)", "Fa", "b = a"])
    assert (answer.status, answer.goal) == ("proved", "G(b)")
    assert list(S4.prove("w a u |- w: (p =>), u: (p)").model.vertices) == ["w", "u"]
