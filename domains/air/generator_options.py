"""What users may set in `recover generate air`. It is apart from the generator, to load fast."""

from recovery.plugins import Generator, Parameter

GENERATOR = Generator(
    "A hub-and-spoke airline with its crews and its disruptions, as a folder of tables.",
    "domains.air.formats.generated:generate",
    parameters={
        "aircraft": Parameter(12, 2, 2000, "The size of the fleet."),
        "airports": Parameter(8, 3, 400, "Hubs, spokes and overseas airports together."),
        "days": Parameter(1, 1, 7, "The days that are flown. Disruptions strike on the first."),
        "round_trips": Parameter(4, 1, 8, "The most that an aircraft makes in a day."),
        "load": Parameter(0.8, 0.01, 1, "The mean share of the seats that is sold."),
        "spare_slots": Parameter(1, 0, 100, "Each hour's slots beyond the planned traffic."),
        "maintenance": Parameter(0.15, 0, 1, "The share of the fleet that is due for it."),
        "shuttles": Parameter(0, 0, 1, "Whether a surface shuttle joins two hubs of one city."),
        "crews": Parameter(1, 0, 1, "Whether it has crews. With 0 it is a ROADEF 2009 folder."),
    },
    disruptions=("delay", "cancellation", "outage", "capacity"),
    presets={
        "small": {},
        "medium": {"aircraft": 80, "airports": 35, "shuttles": 1},
        "large": {"aircraft": 250, "airports": 45, "days": 2, "shuttles": 1},
        "huge": {"aircraft": 600, "airports": 170, "days": 3, "round_trips": 2, "shuttles": 1},
    },
)
