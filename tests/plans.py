"""Rail plans, written by hand."""


def plan_of(timetable, **changed):
    """The timetable as a plan, but for the trains that are named.

    A train reads "cancelled", or has its times call by call: "08:05, 08:15 08:17 p2 t2, 08:25".
    There `p2` is a platform, and `t2` the track that leads to it.
    """
    trains = [_train(train, changed.get(train["name"])) for train in timetable["trains"]]
    return {"format": "recover-timetable-plan", "version": 1, "trains": trains}


def displib_plan(*events):
    keys = "time", "train", "operation"
    return {"events": [dict(zip(keys, event, strict=True)) for event in events]}


def _train(train, text):
    if text == "cancelled":
        return {"name": train["name"], "cancelled": True}
    texts = text.split(",") if text else [""] * len(train["calls"])
    calls = [_call(call, own.split()) for call, own in zip(train["calls"], texts, strict=True)]
    return {"name": train["name"], "calls": calls}


def _call(planned, words):
    call = {key: planned[key] for key in ("station", "platform", "track") if key in planned}
    times = [word for word in words if ":" in word]
    for key, at in ("arrival", 0), ("departure", -1):
        if time := planned.get(key) or planned.get("pass"):
            call[key] = times[at] if times else time
    names = {"p": "platform", "t": "track"}
    return call | {names[word[0]]: word[1:] for word in words if word[0] in names}
