import copy
import pickle
import sys

from recovery.plugins import Late
from recovery.plugins.hooks import loaded


def test_a_late_name_is_imported_when_it_is_first_called(tmp_path, monkeypatch):
    (tmp_path / "harbour").mkdir()
    (tmp_path / "harbour/tides.py").write_text("def double(n): return 2 * n")
    monkeypatch.syspath_prepend(tmp_path)

    hook = pickle.loads(pickle.dumps(copy.deepcopy(Late("harbour").tides.double)))

    assert "harbour" not in sys.modules
    assert hook(4) == 8
    assert loaded(hook) is loaded("harbour.tides:double") is sys.modules["harbour.tides"].double
