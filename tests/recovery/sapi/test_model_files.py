import json
from itertools import product
from math import exp

import pytest

import recovery
from domains.air.formats.generated import generate
from recovery.finding import domains
from recovery.sapi.model import model_for, read_model
from recovery.sapi.search import Search
from recovery.text.document import Document
from tests.lines import example

VERSION_1 = {
    "format": "recover-sapi-model",
    "version": 1,
    "domain": "rail",
    "events": "orders",
    "intercept": -1,
    "terms": [{"predictor": "lead", "coefficient": 2}],
}


def solve(tmp_path, name="single-track", **changes):
    path = tmp_path / "model.json"
    path.write_text(json.dumps(VERSION_1 | changes))
    return recovery.solve(example(name), method="sapi", sapi_model=path, iterations=3)


def test_probabilities_are_logistic_at_any_size():
    found = read_model(Document("model", VERSION_1)).probabilities({"lead": [0.5, 1, 1e308, -1e9]})

    assert found.tolist() == pytest.approx([0.5, 1 / (1 + exp(-1)), 1, 0])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"domain": "air"}, 'this model is for "air"'),
        ({"version": 2}, "newer"),
        ({"format": "recover-timetable"}, "not a SAPI model"),
        ({"events": "flights"}, 'no events "flights"'),
        ({"terms": [{"predictor": "leed", "coefficient": 2}]}, 'Did you mean "lead"'),
        ({"terms": 2 * VERSION_1["terms"]}, "listed twice"),
        ({"intercept": float("nan")}, "intercept"),
        ({"name": "displib-loop"}, 'the displib format has no events "orders"'),
    ],
)
def test_a_model_that_does_not_fit_is_refused(tmp_path, changes, words):
    with pytest.raises(recovery.InputError, match=words) as refusal:
        solve(tmp_path, **changes)

    assert "model.json" in refusal.value.where


def test_the_users_model_decides_what_the_first_round_may_change(tmp_path):
    def after_one_round(intercept):
        path = tmp_path / "model.json"
        path.write_text(json.dumps(VERSION_1 | {"intercept": intercept, "terms": []}))
        return recovery.solve(example("single-track"), method="sapi", sapi_model=path, iterations=1)

    nothing_free, all_free = after_one_round(-20), after_one_round(20)

    assert all_free.cost < nothing_free.cost == nothing_free.first_plan_cost


def test_each_guide_gives_the_search_its_own_probabilities(monkeypatch):
    given = {}
    for guide in "model", "thesis", "random", "none":

        def keep(search, guide=guide):
            given[guide] = search._probabilities.tolist()

        monkeypatch.setattr(Search, "improve", keep)
        recovery.solve(example("valley-line"), method="sapi", params={"guide": guide}, iterations=1)

    assert given["random"] != given["model"]
    assert sorted(given["random"]) == sorted(given["model"]) != sorted(given["thesis"])
    assert set(given["none"]) == {0.5}


@pytest.mark.parametrize(
    ("domain", "events", "is_thesis"),
    [
        *product(["rail"], ["orders"], [False, True]),
        *product(["air"], ["flights"], [False, True]),
        ("rail", "encounters", False),
    ],
)
def test_the_default_models_have_their_studies_predictors(domain, events, is_thesis):
    instance = domains()[domain].read(
        generate(crews=0) if domain == "air" else example("single-track")
    )

    model, study = model_for(instance, None, is_thesis=is_thesis, events=events)

    wanted = study.thesis_predictors if is_thesis else tuple(study.predictors)
    assert tuple(term.predictor for term in model.terms) == wanted
