from random import Random

import pytest

from tests.mutations import mutated
from tests.readers import PARTING, READERS


@pytest.mark.slow
@pytest.mark.parametrize("name", READERS)
def test_any_input_gives_a_result_or_a_located_error(name, tmp_path):
    reader = READERS[name]
    files = reader.files()
    sound = PARTING.join(files.values())
    assert reader.run(files, sound, tmp_path)

    outcomes = {reader.run(files, mutated(sound, Random(seed)), tmp_path) for seed in range(100)}

    assert outcomes == {True, False}
