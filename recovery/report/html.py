"""Rendering pages from Jinja2 templates. A page needs no other file, and asks for none.

Every value is escaped, so a user's text stays text. Only our own scripts and styles are `safe`.
"""

from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

from recovery.report.wording import readable

if TYPE_CHECKING:
    import jinja2


def render(package: str, template: str, **values: object) -> str:
    """The HTML of a template in a package's folder `templates`, which may extend `base.html`."""
    return _environment(package).get_template(template).render(values)


@cache
def _environment(package: str) -> "jinja2.Environment":
    import jinja2

    folders = [jinja2.PackageLoader(name) for name in (package, "recovery.report")]
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(folders),
        autoescape=True,
        finalize=_readable_text,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["packaged_file"] = _packaged_file
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _readable_text(value: object) -> object:
    """A value as a page shows it: text is made `readable`, and markup is left alone."""
    return readable(value) if isinstance(value, str) and not hasattr(value, "__html__") else value


def _packaged_file(package: str, path: str) -> str:
    return resources.files(package).joinpath(path).read_text(encoding="utf-8")
