"""The frame of every page, and its charts. A page needs no other file, and asks for none."""

import json
from collections.abc import Iterable
from importlib import resources

from recovery.report.tables import as_html

_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data: blob:"
)


def static(name: str) -> str:
    return (resources.files(__package__) / "static" / name).read_text(encoding="utf-8")


def document(title: str, parts: Iterable[str], style: str = "") -> str:
    """`title` is text, `parts` are HTML, and `style` is CSS."""
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{as_html(title)}</title><style>{static('page.css')}{style}</style>"
    )
    heading = f"<h1>{as_html(title)}</h1>"
    return "\n".join(['<!doctype html>\n<html lang="en">', head, heading, *parts, "</html>\n"])


def chart_scripts(data: object, script: str) -> str:
    """Plotly and plotting.js, and then `script`, which finds `data` in the constant DATA."""
    plotly = resources.files("plotly") / "package_data" / "plotly.min.js"
    # A browser reads JSON faster than the same data as a script.
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    reading = 'const DATA = JSON.parse(document.getElementById("data").textContent);'
    library = plotly.read_text(encoding="utf-8")
    sources = library, static("plotting.js"), reading, script
    scripts = (f"<script>{source}</script>" for source in sources)
    return "\n".join([f'<script type="application/json" id="data">{text}</script>', *scripts])
