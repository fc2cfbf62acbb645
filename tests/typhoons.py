"""An invented workbook in the layout of the Xiamen contest, and plans for it.

A time such as "6 08:00" is on that day of May 2017.
"""

from datetime import datetime, time

import openpyxl

HEADINGS = {
    "flights": (
        "航班",
        "航班ID 日期 国际/国内 航班号 起飞机场 降落机场 起飞时间 降落时间 飞机ID 机型 "
        "旅客数 联程旅客数 座位数 重要系数",
    ),
    "bans": ("航线-飞机限制", "起飞机场 降落机场 飞机ID"),
    "closures": ("机场关闭限制", "机场 关闭时间 开放时间 生效日期 失效日期"),
    "typhoon": ("台风场景", "开始时间 结束时间 影响类型 机场 航班ID 飞机 停机数"),
    "times": ("飞行时间", "飞机机型 起飞机场 降落机场 飞行时间（分钟）"),  # noqa: RUF001
    "airports": ("机场", "机场 国内/国际"),
    "transfers": ("中转时间限制", "进港航班ID 出港航班ID 最短转机时限（分钟） 中转旅客人数"),  # noqa: RUF001
}
FLEET = {1: (1, 100), 2: (2, 150), 3: (3, 120), 4: (1, 100)}
"""Each aircraft's type and seats."""
ABROAD = 9


def may(text):
    return datetime.strptime(f"2017-05-{text}", "%Y-%m-%d %H:%M")


def flight(id_, route, leaves, lands, aircraft, passengers, through=0, weight=1, number=None):
    """A row of the flights sheet."""
    day, kind = may(leaves).replace(hour=0, minute=0), "国际" if ABROAD in route else "国内"
    (type_, seats), times = FLEET[aircraft], (may(leaves), may(lands))
    return [
        *(id_, day, kind, number or 100 + id_, *route, *times, aircraft, type_),
        *(passengers, through, seats, weight),
    ]


def ban(kind, airport, start, end):
    return [may(start), may(end), {"landing": "降落", "take-off": "起飞"}[kind], airport]


def parking(airport, start, end, stands):
    return [may(start), may(end), "停机", airport, None, None, stands]


def closure(airport, closes, opens, first_day, end_day):
    days = (datetime(2017, 5, day) for day in (first_day, end_day))
    return [airport, time.fromisoformat(closes), time.fromisoformat(opens), *days]


FLIGHTS = [
    flight(1, (1, 2), "5 08:00", "5 09:00", 1, 80),
    flight(2, (2, 1), "6 08:00", "6 09:00", 1, 80),
    flight(3, (1, 2), "6 09:40", "6 10:40", 1, 70),
    flight(4, (2, 1), "6 18:00", "6 19:00", 1, 50, weight=2),
    flight(5, (2, 1), "6 12:00", "6 13:00", 2, 120),
    flight(6, (1, ABROAD), "6 20:00", "6 22:00", 2, 60),
    flight(7, (1, 49), "7 08:00", "7 09:00", 3, 40, through=20, number=700),
    flight(8, (49, 2), "7 10:00", "7 11:00", 3, 30, through=20, number=700, weight=3),
]
TYPHOON = [ban("landing", 49, "6 14:00", "7 17:00"), ban("take-off", 49, "6 16:00", "7 17:00")]
"""It is in a workbook only where a test asks for it."""
USUAL = {
    "flights": FLIGHTS,
    "times": [[1, 1, 2, 55], [1, 2, 1, 55], [1, 1, ABROAD, 120], [3, 1, 2, 70]],
    "airports": [[1, 1], [2, 1], [49, 1], [ABROAD, 0]],
    "transfers": [[5, 6, 90, 10]],
}
STRAIGHT = {
    7: {"destination": 2, "lands": "7 09:10", "straightened": 1},
    8: {"cancelled": 1, "straightened": 1},
}


def write_workbook(path, **sheets):
    """A sheet that is None is left out."""
    book = openpyxl.Workbook(write_only=True)
    for name, (title, heading) in HEADINGS.items():
        if (rows := (USUAL | sheets).get(name, [])) is not None:
            sheet = book.create_sheet(title)
            for row in [heading.split(), *rows]:
                sheet.append(row)
    book.save(path)
    return path


def plan_text(changes=None, flights=FLIGHTS, ferries=()):
    """Each flight as planned, but for its `changes`: the keywords of `line`."""
    lines = (line(row, **(changes or {}).get(row[0], {})) for row in flights)
    return "".join([*lines, *(line(row, ferry=1) for row in ferries)])


def line(
    row,
    *,
    leaves=None,
    lands=None,
    destination=None,
    aircraft=None,
    cancelled=0,
    straightened=0,
    ferry=0,
    rebooks="",
):
    departure = may(leaves) if leaves else row[6]
    arrival = may(lands) if lands else departure + (row[7] - row[6])
    times = (f"{own:%Y/%m/%d %H:%M}" for own in (departure, arrival))
    flags = cancelled, straightened, ferry, int(bool(rebooks))
    fields = row[0], row[4], destination or row[5], *times, aircraft or row[8], *flags, rebooks
    return ",".join(map(str, fields)) + "\n"
