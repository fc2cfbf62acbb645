"""The trains that incidents add, or give other calls. They are judged like published ones."""

from checkers.timetable.values import Written, given, names


def with_added_trains(data: Written) -> Written:
    """A replaced train keeps its place in the file and its priority, and loses its connections."""
    calls = {
        str(incident["train"]): incident["calls"]
        for incident in given(data, "incidents", ())
        if incident["type"] in ("added_train", "replaced_train")
    }
    if not calls:
        return data
    trains = {str(train["name"]): train for train in data["trains"]}
    termini = {name: str(train["calls"][-1]["station"]) for name, train in trains.items()}
    for name, own in calls.items():
        priority = trains.get(name, {}).get("priority")
        trains[name] = {"name": name, "calls": own, "priority": priority}

    def meet(first: object, second: object) -> bool:
        end, start = trains[str(first)]["calls"][-1], trains[str(second)]["calls"][0]
        return str(end["station"]) == str(start["station"]) == termini[str(first)]

    def are_published(*linked: object) -> bool:
        return calls.keys().isdisjoint(map(str, linked))

    return {
        **data,
        "trains": list(trains.values()),
        "turn_rounds": [t for t in given(data, "turn_rounds", ()) if meet(t["from"], t["to"])],
        "couplings": [
            coupling
            for coupling in given(data, "couplings", ())
            if meet(names(coupling, "from", ())[0], names(coupling, "to", ())[0])
        ],
        "connections": [
            link
            for link in given(data, "connections", ())
            if are_published(link["from"], link["to"])
        ],
        "dependencies": [
            link
            for link in given(data, "dependencies", ())
            if are_published(link["from"]["train"], link["to"]["train"])
        ],
    }
