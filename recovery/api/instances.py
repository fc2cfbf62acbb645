"""Validating, converting and generating instances."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from recovery.api.flags import IncidentsLike
from recovery.api.sources import InstanceLike, PathLike, instance_of, read
from recovery.finding import domain_named
from recovery.plugins import Instance
from recovery.plugins.hooks import loaded
from recovery.text.books import NO_FOLDERS, is_workbook, require_own_folder
from recovery.text.errors import InputError, suggest
from recovery.text.files import bare_name, read_text
from recovery.text.flaws import Flaw, in_brief
from recovery.text.layout import readable_json
from recovery.text.writing import require_writable, write_files, write_new_files

NO_DISRUPTION = "none"


class Validation(NamedTuple):
    """All the faults of an instance, or what else there is to say of one that can be solved."""

    faults: Sequence[InputError] = ()
    flaws: Sequence[Flaw] = ()
    """The dirty data that the reader has worked around."""
    notes: Sequence[str] = ()
    ignored: Sequence[str] = ()
    """What the files have that no plan takes into account."""

    @property
    def valid(self) -> bool:
        return not self.faults


class Conversion(NamedTuple):
    paths: Sequence[Path]
    notes: Sequence[str]


def validate(
    source: InstanceLike, *, incidents: IncidentsLike | None = None, encoding: str | None = None
) -> Validation:
    """What `read` finds wrong with an instance and its incidents. It raises no InputError."""
    return validation_of(lambda: read(source, incidents=incidents, encoding=encoding))


def validation_of(reading: Callable[[], Instance]) -> Validation:
    try:
        instance = reading()
    except InputError as error:
        return Validation([error, *error.others])
    brief = in_brief(instance.flaws)
    notes = [note for note in instance.notes if note not in brief]
    return Validation([], list(instance.flaws), notes, list(instance.ignored))


def convert(instance: InstanceLike, output: PathLike, *, to: str | None = None) -> Conversion:
    """Writes an instance with its incidents in another form, which by default the name tells."""
    problem, target = instance_of(instance), Path(output)
    is_json = target.name.lower().startswith(f"{bare_name(target)}.json".lower())
    form = to or ("xlsx" if is_workbook(target) else "json" if is_json else "csv")
    if not problem.forms:
        fault = f"the {problem.format} format has no other form. Use it as it is."
        raise InputError(problem.name, fault)
    if form not in problem.forms:
        fault = f'the {problem.format} format cannot be written as "{form}".'
        raise InputError("--to", f"{fault} {suggest(form, problem.forms)}")
    if (form == "xlsx") != is_workbook(target):
        raise InputError(str(target), "a workbook, and nothing else, ends in .xlsx. Rename it.")
    if form in ("csv", "roadef") and target.suffix.lower() in NO_FOLDERS:
        raise InputError(str(target), "that cannot be written. Name a folder, a .json or an .xlsx.")
    own = problem.with_notes(())  # a copy, since converting may change the notes
    files = own.converted(form, target)
    if target not in files:
        require_own_folder(target, files)
    write_new_files(files)
    return Conversion(list(files), list(dict.fromkeys([*problem.notes, *own.notes])))


def generate(
    domain: str,
    output: PathLike | None = None,
    *,
    seed: int = 0,
    preset: str | None = None,
    disruption: str | Iterable[str] = (),
    **sizes: float | str,
) -> Mapping[str, Any]:
    """A made-up instance, as `read` takes it. It is also written to `output`.

    The keywords are the options of `recover generate DOMAIN`. The same ones give the same data.
    """
    if (generator := domain_named(domain, "generate").generator) is None:
        raise InputError("generate", f"{domain} has no generator. Name another domain.")
    if preset is not None and preset not in generator.presets:
        fix = suggest(preset, generator.presets)
        raise InputError("--preset", f'there is no preset "{preset}". {fix}')
    given = [disruption] if isinstance(disruption, str) else list(disruption)
    kinds = [kind for kind in given or generator.default_disruptions if kind != NO_DISRUPTION]
    made = loaded(generator.function)(
        seed, kinds, **{**generator.presets.get(preset or "", {}), **sizes}
    )
    if output is not None and generator.is_one_file:
        _write_new_file(Path(output), readable_json(made))
    elif output is not None:
        write_new_files({Path(output, name): text.encode() for name, text in made.items()})
    return made


def _write_new_file(path: Path, text: str) -> None:
    """Compares texts and not bytes, since a name such as `line.json.gz` compresses."""
    require_writable([path], inputs=())
    if path.exists() and read_text(path) != text:
        problem = "is already there, with other content. Move it, or name another file."
        raise InputError(str(path), problem)
    write_files({path: text.encode()})
