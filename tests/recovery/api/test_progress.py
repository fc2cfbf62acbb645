import pytest

import recovery
from domains import air
from tests.lines import example

INSTANCES = pytest.mark.parametrize(
    "instance", [example("valley-line"), air.DOMAIN.example_folder / "own-schedule"], ids="ra"
)


@INSTANCES
def test_the_callback_sees_each_better_plan_and_changes_nothing(instance):
    seen, options = [], {"iterations": 2000, "workers": 1, "method": "search"}

    result = recovery.solve(instance, progress=lambda p: seen.append((p, p.cost)), **options)

    assert [own.estimate for own, _ in seen] == [estimate for _, estimate in result.progress]
    assert len(seen) > 1
    assert (seen[0][1], seen[-1][1]) == (result.first_plan_cost, result.cost)
    kept = []
    again = recovery.solve(instance, progress=kept.append, **options)
    assert again.plan == result.plan
    assert recovery.compare(instance, seen[-1][0].plan, again).differences == []
    assert [own.cost for own in kept] == [cost for _, cost in seen]


@INSTANCES
def test_a_stopped_run_gives_its_best_checked_plan(instance):
    costs = []

    def at_the_second(progress):
        costs.append(progress.cost)
        return len(costs) == 2

    result = recovery.solve(instance, iterations=10**15, workers=1, progress=at_the_second)

    assert (result.stopped_by, len(costs)) == ("interrupt", 2)
    assert recovery.check(instance, result).cost == result.cost <= costs[1] < costs[0]


@INSTANCES
@pytest.mark.parametrize("error", [KeyboardInterrupt, recovery.InputError("mine", "no.")])
def test_an_exception_in_the_callback_ends_the_run_and_is_raised(instance, error):
    def fail(_):
        raise error

    with pytest.raises((KeyboardInterrupt, recovery.InputError)):
        recovery.solve(instance, iterations=10**15, progress=fail)
