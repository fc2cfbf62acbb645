"""What the plugin offers."""

from collections.abc import Iterator

from domains.air.explanation.actions import actions_of
from domains.air.explanation.opposites import opposites
from domains.air.explanation.reasons import reasoned
from domains.air.explanation.stories import stories
from domains.air.model.instance import AirInstance
from recovery.plan.explanation import Explanation
from recovery.plan.reversals import by_pins
from recovery.plugins import PlanData, Reversal


def explain(instance: AirInstance, plan: PlanData) -> Explanation:
    timeline = reasoned(instance, plan)
    if timeline.is_issued:
        return Explanation(actions_of(instance, timeline), {})
    causes = stories(timeline)
    on_time = [
        own.who
        for key, own in timeline.departures.items()
        if own.who not in causes and not instance.problem.is_partners(key)
    ]
    if timeline.crews:
        on_time += [crew.name for crew in timeline.crews.crews.values() if crew.name not in causes]
    return Explanation(actions_of(instance, timeline), causes, on_time)


def reverse(instance: AirInstance, plan: PlanData) -> Iterator[Reversal]:
    return by_pins(instance, plan, opposites(reasoned(instance, plan)))
