"""Writing a model as an LP or MPS file, for any solver to read."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import highspy

from recovery.milp.arrays import Milp
from recovery.milp.loading import load
from recovery.text.errors import InputError
from recovery.text.writing import write_files

if TYPE_CHECKING:  # it would load Pyomo
    from recovery.milp.translation import Translation


def write_model(model: "Translation | Milp", path: Path) -> None:
    """Writes a model as LP or MPS, by the suffix of `path`. The objective keeps its constant."""
    highs = load(model if isinstance(model, Milp) else model.milp)
    if not isinstance(model, Milp):
        for column, variable in enumerate(model.variables):
            highs.passColName(column, _plain(variable.name))
        for row, constraint in enumerate(model.constraints):
            highs.passRowName(row, _plain(constraint.name))
    with TemporaryDirectory() as folder:
        draft = Path(folder, "model" + path.suffix.lower())
        if highs.writeModel(str(draft)) == highspy.HighsStatus.kError:
            raise InputError(str(path), "cannot be written. Name a file that ends in .lp or .mps.")
        write_files({path: draft.read_bytes()})


def _plain(name: str) -> str:
    """A name that the LP format allows: `flies[3,14]` becomes `flies(3,14)`."""
    return re.sub(r"[^\w(),]", "_", name.replace("[", "(").replace("]", ")"), flags=re.ASCII)
