"""Checked recovery plans for disrupted timetables.

These names are the public API, with those of each domain: `from domains import air, rail`.
"""

from recovery import shadowing

if not shadowing.is_command():
    shadowing.require_unhidden()

_NAMES = {
    "api.installation": ("compile_kernels", "examples", "methods"),
    "api.instances": ("Validation", "convert", "generate", "validate"),
    "api.plans": ("Briefing", "check", "compare", "explain", "frames", "html_report"),
    "api.progress": ("Progress",),
    "api.runs": ("Runs",),
    "api.sapi": ("evaluate_sapi", "train_sapi"),
    "api.scoring": ("score",),
    "api.serving": ("serve",),
    "api.solving": ("solve",),
    "api.sources": ("read",),
    "plan.changes": ("Change",),
    "plan.comparison": ("Comparison",),
    "plan.explanation": ("Action",),
    "plugins": ("Imported", "Instance"),
    "situation.incidents": ("Incident",),
    "solving.frames": ("Frames",),
    "solving.result": ("Result",),
    "text.errors": ("InputError",),
    "verdict": ("Verdict", "Violation"),
}

TYPE_CHECKING = False  # importing `typing` would delay the command's signal handling
if TYPE_CHECKING:
    from recovery.api.installation import compile_kernels as compile_kernels
    from recovery.api.installation import examples as examples
    from recovery.api.installation import methods as methods
    from recovery.api.instances import Validation as Validation
    from recovery.api.instances import convert as convert
    from recovery.api.instances import generate as generate
    from recovery.api.instances import validate as validate
    from recovery.api.plans import Briefing as Briefing
    from recovery.api.plans import check as check
    from recovery.api.plans import compare as compare
    from recovery.api.plans import explain as explain
    from recovery.api.plans import frames as frames
    from recovery.api.plans import html_report as html_report
    from recovery.api.progress import Progress as Progress
    from recovery.api.runs import Runs as Runs
    from recovery.api.sapi import evaluate_sapi as evaluate_sapi
    from recovery.api.sapi import train_sapi as train_sapi
    from recovery.api.scoring import score as score
    from recovery.api.serving import serve as serve
    from recovery.api.solving import solve as solve
    from recovery.api.sources import read as read
    from recovery.plan.changes import Change as Change
    from recovery.plan.comparison import Comparison as Comparison
    from recovery.plan.explanation import Action as Action
    from recovery.plugins import Imported as Imported
    from recovery.plugins import Instance as Instance
    from recovery.situation.incidents import Incident as Incident
    from recovery.solving.frames import Frames as Frames
    from recovery.solving.result import Result as Result
    from recovery.text.errors import InputError as InputError
    from recovery.verdict import Verdict as Verdict
    from recovery.verdict import Violation as Violation
else:
    __all__ = sorted(name for names in _NAMES.values() for name in names)

    def __getattr__(name):
        """Loads a name when it is first used, so that importing this package takes no time."""
        from importlib import import_module

        for module, names in _NAMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
