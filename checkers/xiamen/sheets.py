"""The workbook's sheets and their headings."""

from pathlib import Path

from recovery.text import cells
from recovery.text.books import is_workbook, table_names
from recovery.text.sheets import Columns


def _columns(headings: str) -> Columns:
    return Columns([cells.key(heading) for heading in headings.split()], has_own_extras=True)


FLIGHTS, BANS, CLOSURES, TYPHOON = "航班", "航线-飞机限制", "机场关闭限制", "台风场景"
TIMES, AIRPORTS, TRANSFERS = "飞行时间", "机场", "中转时间限制"
SHEETS = {
    FLIGHTS: _columns(
        "航班ID 日期 国际/国内 航班号 起飞机场 降落机场 起飞时间 降落时间 飞机ID 机型 "
        "旅客数 联程旅客数 座位数 重要系数"
    ),
    BANS: _columns("起飞机场 降落机场 飞机ID"),
    CLOSURES: _columns("机场 关闭时间 开放时间 生效日期 失效日期"),
    TYPHOON: _columns("开始时间 结束时间 影响类型 机场 停机数"),
    TIMES: _columns("飞机机型 起飞机场 降落机场 飞行时间（分钟）"),  # noqa: RUF001
    AIRPORTS: _columns("机场 国内/国际"),
    TRANSFERS: _columns("进港航班ID 出港航班ID 最短转机时限（分钟） 中转旅客人数"),  # noqa: RUF001
}
TABLES = frozenset(map(cells.key, SHEETS))
"""The sheets' names in a `Book`."""


def is_contest(path: Path) -> bool:
    """Most of the sheets are enough, so that the reader gets to say which are missing."""
    return is_workbook(path) and 2 * len(TABLES & table_names(path)) > len(TABLES)
