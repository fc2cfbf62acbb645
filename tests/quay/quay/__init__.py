"""A third domain: ships take turns at one berth, and some of them are late."""

from recovery.plugins import Domain, Method, Study


def is_quay(source):
    return getattr(source, "suffix", "") == ".quay"


OVERTAKES = Study(
    name="overtakes",
    formats=("quay",),
    events="quay.overtakes:Overtakes",
    predictors={
        "lead": "By how much the second ship is ready before the first.",
        "knock_on": "How long the second waits in the first plan.",
    },
    sampler="quay.overtakes:with_other_delays",
)

DOMAIN = Domain(
    name="quay",
    summary="Give ships new turns at a berth.",
    recognises=is_quay,
    lists=is_quay,
    reader="quay.ships:read",
    methods=[Method("auto", "Keeps the planned order.", ("quay",), "quay.ships:keep_order")],
    examples="quay",
    default_limit=10,
    studies=[OVERTAKES],
)
