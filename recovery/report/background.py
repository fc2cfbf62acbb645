"""What a page works out for itself: the cost of right-shift, and SAPI's probabilities.

Each has a clock of its own, and a page does without one that fails.
"""

import signal
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from recovery.plugins import Instance
from recovery.plugins import study as sapi
from recovery.plugins.hooks import loaded
from recovery.report.charts import Look
from recovery.report.marking import Finding
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.deadline import in_time
from recovery.solving.driver import Watch, run_method
from recovery.solving.run import NoPlan, Run
from recovery.solving.settings import Settings

BASELINE = "right-shift"
WAITING = "just waiting"
"""What a page calls the baseline."""
SECONDS = 10
LEAST_PROBABILITY = 0.05
MOST_MARKS = 2000


@dataclass
class Background:
    """What a page shows beside any plan: right-shift's cost, and SAPI's probabilities."""

    baseline_cost: float | None = None
    """The checked cost of right-shift's plan, or None if it has none."""
    baseline_breakdown: Mapping[str, float] = field(default_factory=dict)
    baseline_summary: str = ""
    """What right-shift does, in its domain's words."""
    probabilities: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def background_of(
    instance: Instance, watch: Watch = lambda _: None, *, predicts: bool = True
) -> Background:
    """Runs right-shift and, if it `predicts`, SAPI's model. It notes any that fails."""
    found = Background()
    steps: dict[str, Callable[[Instance, Background, Clock, Watch], None]] = {
        f"the cost of {WAITING}": _add_baseline
    }
    if predicts:
        steps["the forecast of likely changes"] = _add_probabilities
    for name, add in steps.items():
        clock = Clock()
        clock.limit = clock.deadline = SECONDS
        try:
            with clock.stopped_by(signal.SIGINT, signal.SIGTERM):
                add(instance, found, clock, watch)
        except OutOfTime:
            found.notes.append(f"This page does without {name}: there was no time.")
        except NoPlan:
            pass  # SAPI predicts from a first plan
        except Exception as error:  # whatever it is, the plan must still be seen
            found.notes.append(
                f"This page does without {name}: {str(error) or type(error).__name__}"
            )
        if clock.interrupted:
            break
    return found


def _settings(instance: Instance, method: str) -> Settings:
    return Settings(SECONDS, method, workers=1, start_from=instance.issued)


def _add_baseline(instance: Instance, found: Background, clock: Clock, watch: Watch) -> None:
    methods = (own for own in instance.domain.methods if instance.format in own.formats)
    if (method := next((own for own in methods if own.name == BASELINE), None)) is None:
        return
    found.baseline_summary = method.summary
    result = run_method(instance, _settings(instance, BASELINE), clock, watch)
    if result.cost is None and clock.remaining <= 0:
        raise OutOfTime
    found.baseline_cost, found.baseline_breakdown = result.cost, result.breakdown
    if result.cost is None:
        found.notes.append(f"No valid plan comes of {WAITING}, so there is no saving to show.")


def _add_probabilities(instance: Instance, found: Background, clock: Clock, _: Watch) -> None:
    found.probabilities = in_time(clock, lambda: list(_probabilities(instance, clock)))


def _probabilities(instance: Instance, clock: Clock) -> Iterator[Finding]:
    """The likeliest events, by the default model of the first study that takes the instance."""
    from recovery.kernels.compiling import compilation_off
    from recovery.sapi.events import Events
    from recovery.sapi.model import model_for

    studies = instance.studies.values()
    able = [s for s in studies if s.models and set(s.lacks).isdisjoint(instance.features)]
    if not able:
        return
    model, study = model_for(instance, None, events=able[0].name)
    run = Run(instance, _settings(instance, sapi.METHOD), clock)
    with compilation_off(clock):
        events: Events = loaded(study.events)(instance, run)
        probabilities = model.probabilities(events.predictors())
    for number in (-probabilities).argsort()[:MOST_MARKS].tolist():
        if (probability := float(probabilities[number])) >= LEAST_PROBABILITY and (
            site := events.site(number)
        ):
            note = f"The forecast gives {probability:.0%} that {site.text}"
            yield Finding(Look.CHANCE, note, *site[1:], round(probability, 2))
