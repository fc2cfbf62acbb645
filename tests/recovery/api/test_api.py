import pytest

import recovery
from tests.lines import example


@pytest.mark.parametrize(
    "options", [{"seed": None}, {"method": None}, {"params": ["heat"]}, {"params": {"heat": None}}]
)
def test_a_bad_option_is_an_input_error(options):
    with pytest.raises(recovery.InputError):
        recovery.solve(example("single-track"), **options)


@pytest.mark.parametrize("source", ["{" + " " * 5000 + "}", None, [], {}], ids=range(4))
def test_what_is_no_instance_is_an_input_error(source):
    with pytest.raises(recovery.InputError):
        recovery.read(source)


def test_a_written_plan_is_checked_at_the_same_cost(tmp_path):
    result = recovery.solve(example("valley-line"), iterations=500)

    plan, *tables = result.write(tmp_path / "new.json")

    assert [table.name for table in tables] == ["new.timetable.csv", "new.changes.csv"]
    assert recovery.check(example("valley-line"), plan).cost == result.cost
