from types import SimpleNamespace

import pytest

from recovery.scoring.charts import performance_profiles
from recovery.scoring.judging import credible_progress
from recovery.scoring.scores import (
    gap,
    normalised_scores,
    primal_integral,
    rank_points,
    ranks,
    ratio,
)


@pytest.mark.parametrize(
    ("costs", "scores"),
    [
        ([100, 150, 300], [1, 0.75, 0]),  # (300 - 150) / (300 - 100)
        ([100, 100, 300], [1, 1, 0]),
        ([70, 70], [1, 1]),
        ([70], [1]),
        ([100, 300, None], [1, 0.6, 0]),  # the failure costs 600: (600 - 300) / (600 - 100)
        ([None, None], [0, 0]),
        ([0, 0], [1, 1]),
        ([0, 0, None], [1, 1, 0]),
        ([0, 40, None], [1, 0.5, 0]),
        ([-400, -100, None], [1, 0.25, 0]),  # the failure costs 0, not -200
        ([-3, 0, None], [1, 0.25, 0]),  # the failure costs 1
    ],
)
def test_normalised_scores(costs, scores):
    assert normalised_scores(costs) == pytest.approx(scores)


@pytest.mark.parametrize(
    ("costs", "places", "points"),
    [
        ([3, 1, 2], [3, 1, 2], [5, 10, 7]),
        ([1, 1, 2], [1, 1, 3], [8.5, 8.5, 5]),
        ([0, 0, 0, 0], [1, 1, 1, 1], [5.5] * 4),  # (10 + 7 + 5 + 0) / 4
        ([None, 4, None], [None, 1, None], [0, 10, 0]),
        ([None, None], [None, None], [0, 0]),
        ([1, 2, 3, 3, 5], [1, 2, 3, 3, 5], [10, 7, 2.5, 2.5, 0]),
    ],
)
def test_those_who_tie_share_their_places_points(costs, places, points):
    assert ranks(costs) == places
    assert rank_points(costs, [10, 7, 5]) == points


@pytest.mark.parametrize(
    ("cost", "best", "expected"),
    [
        (150, 100, (1.5, 0.5)),
        (0, 100, (0, -1)),
        (0, 0, (None, 0)),
        (5, 0, (None, None)),
        (-50, 100, (None, -1.5)),
        (-50, -100, (None, 0.5)),
        (None, 100, (None, None)),
        (100, None, (None, None)),
    ],
)
def test_ratio_and_gap(cost, best, expected):
    assert (ratio(cost, best), gap(cost, best)) == expected


@pytest.mark.parametrize(
    ("progress", "best", "area"),
    [
        ([(2, 200), (6, 125)], 100, 2 + 4 * 0.5 + 4 * 0.2),
        ([], 100, 10),
        ([(1, 5), (3, 0)], 0, 3),
        ([(1, 50), (4, -50)], -100, 4 + 6 * 0.5),  # opposite signs count as no plan
        ([(4, 200), (11, 100)], 100, 4 + 6 * 0.5),
    ],
)
def test_the_primal_integral_over_ten_seconds(progress, best, area):
    assert primal_integral(progress, best, 10) == pytest.approx(area)


def test_progress_never_goes_below_the_checked_cost_and_always_reaches_it():
    assert credible_progress([(1, 50), (2, 60), (3, 0), (4, 20)], 20, 5) == [(1, 50), (4, 20)]
    assert credible_progress([(1, 50)], 20, 5) == [(1, 50), (5, 20)]
    assert credible_progress([(1, 50)], None, 5) == []


def test_a_performance_profile_counts_the_heats_within_each_factor():
    costs = [(10, 20), (30, 10), (0, 5), (None, 7)]
    heats = [[SimpleNamespace(cost=cost) for cost in heat] for heat in costs]

    first, second = performance_profiles(heats, lambda row: row.cost)

    assert first == [(1, 0.5), (3, 0.75)]
    assert second == [(1, 0.5), (2, 0.75)]
