"""The frame of every page, and its charts. A page needs no other file, and asks for none."""

import json
from collections.abc import Iterable
from importlib import resources

from recovery.report.tables import as_html

_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data: blob:"
)
_STYLE = """
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
p { white-space: pre-line }
h3 { margin: 1rem 0 .25rem; font-size: 1rem }
ul { display: flex; flex-wrap: wrap; gap: .5rem; margin: 0; padding: 0; list-style: none }
li { min-width: 6.5rem; padding: .4rem .8rem; border-radius: .4rem; background: #8882 }
li b { display: block; font-size: 1.4rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem 1.5rem .25rem 0; border-bottom: 1px solid #8884; text-align: left }
.number { text-align: right }
td.number { white-space: nowrap }
.cost tr:last-child { font-weight: bold }
.wide { overflow-x: auto }
.caption { opacity: .75; font-size: .9rem }
details { margin: .5rem 0; overflow-x: auto }
details table { width: 100%; margin-bottom: 1rem }
summary { cursor: pointer }
select { font: inherit; max-width: 100% }
"""


def document(title: str, parts: Iterable[str]) -> str:
    """`title` is text, and `parts` are HTML."""
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{as_html(title)}</title><style>{_STYLE}</style>"
    )
    heading = f"<h1>{as_html(title)}</h1>"
    return "\n".join(['<!doctype html>\n<html lang="en">', head, heading, *parts, "</html>\n"])


def chart_scripts(data: object, script: str) -> str:
    """Plotly, and then `script`, which finds `data` in the constant DATA."""
    plotly = resources.files("plotly") / "package_data" / "plotly.min.js"
    constant = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    sources = plotly.read_text(encoding="utf-8"), f"const DATA = {constant};", script
    return "\n".join(f"<script>{source}</script>" for source in sources)
