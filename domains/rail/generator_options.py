"""What users may set in `recover generate rail`. It is apart from the generator, to load fast."""

from recovery.plugins import Generator, Parameter

GENERATOR = Generator(
    "A line or a tree network, its timetable and incidents, as one file. It always has a plan.",
    "domains.rail.generator:generate",
    parameters={
        "stations": Parameter(9, 2, 1000, "On the trunk and the branches together."),
        "branches": Parameter(0, 0, 100, "0 gives a line. Fewer if the stations do not suffice."),
        "spacing_km": Parameter(7.0, 1, 30, "The mean length of a section."),
        "speed_kmh": Parameter(140, 60, 320, "Of an express. The other classes are slower."),
        "double_track": Parameter(0.6, 0, 1, "The share of the sections that have it."),
        "two_way": Parameter(0.3, 0, 1, "The share of the double track that is signalled so."),
        "trains": Parameter(14, 2, 2000, "In both directions together."),
        "hours": Parameter(3, 1, 168, "The span of the timetable, if the trains fit into it."),
        "calls": Parameter(7.0, 2, 1000, "The mean number of stations on a train's way."),
        "reserve": Parameter(0.05, 0, 0.5, "Planned running time beyond the least, as a share."),
        "connections": Parameter(0.8, 0, 1, "The share of the possible ones that is planned."),
        "turn_rounds": Parameter(0.4, 0, 1, "The share of the possible ones that is planned."),
        "incidents": Parameter(2, 1, 100, "The most of each kind."),
        "min_delay": Parameter(10, 1, 600, "The least minutes of a delay or a breakdown."),
        "max_delay": Parameter(30, 1, 600, "The most minutes of a delay or a breakdown."),
        "track_circuits": Parameter(
            0, 0, 1, "1 gives a junction, from the stations, trains, hours and delays alone."
        ),
    },
    disruptions=("late", "breakdown", "closed_track", "closed_platform", "speed_restriction"),
    presets={
        "small": {},
        "france": {
            "stations": 43,
            "spacing_km": 4.0,
            "speed_kmh": 200,
            "double_track": 1.0,
            "two_way": 0.15,
            "trains": 67,
            "hours": 7,
            "calls": 26.0,
            "connections": 0.25,
        },
        "chile": {
            "stations": 49,
            "branches": 4,
            "spacing_km": 14.0,
            "speed_kmh": 120,
            "double_track": 0.15,
            "trains": 140,
            "hours": 24,
            "calls": 5.5,
            "incidents": 4,
        },
        "junction": {
            "track_circuits": 1,
            "stations": 6,
            "trains": 13,
            "hours": 1,
            "min_delay": 5,
            "max_delay": 15,
        },
    },
    usual_disruptions=("late",),
    is_one_file=True,
)
