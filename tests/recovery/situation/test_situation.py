from dataclasses import replace

import pytest

from recovery import InputError
from recovery.plan.explanation import Action
from recovery.plan.orders import as_issued, marked
from recovery.situation.notices import Notice
from recovery.situation.record import Record
from recovery.situation.situation import Present, Situation


def closure(tracks, start, end):
    return Notice(
        "incident", "close", f"{tracks},{start}-{end}", None, frozenset(tracks), start, end
    )


def earlier(*notices, now=0):
    """The situation of a round after the one that was told these."""
    told = Situation(Present(now, str(now))).told(notices)
    return replace(told, notices=tuple(replace(own, is_new=False) for own in told.notices))


def texts(situation):
    return {notice.id: notice.text for notice in situation.notices}


@pytest.mark.parametrize(
    ("news", "now", "is_replaced"),
    [
        (closure("ab", 8, 9), 0, True),  # shortened
        (closure("abc", 8, 12), 0, True),  # widened
        (closure("a", 8, 9), 0, False),  # says nothing of track b
        (closure("ab", 9, 12), 0, False),  # would lift the hour from 8
        (closure("ab", 9, 12), 9, True),  # that hour is past
        (closure("ab", 5, 8), 0, False),  # another period
    ],
)
def test_news_replaces_only_what_it_covers(news, now, is_replaced):
    situation = earlier(closure("ab", 8, 10), now=now).told([news])

    assert list(texts(situation)) == (["I2"] if is_replaced else ["I1", "I2"])
    assert len(situation.ended) == len(situation.news) == is_replaced


def test_notices_that_are_given_together_all_hold():
    assert list(texts(Situation().told([closure("a", 8, 10), closure("a", 8, 9)]))) == ["I1", "I2"]


def test_the_days_flags_may_all_be_given_again():
    long, short = closure("a", 8, 10), closure("a", 8, 9)

    assert texts(earlier(long).told([long, short])) == {"I2": "a,8-9"}
    assert earlier(short).told([long, short]) == earlier(short)


def test_a_feed_is_not_compared_notice_by_notice(monkeypatch):
    old, new = ([closure((n,), 8, end) for n in range(300)] for end in (10, 9))
    situation, compared, replaces = earlier(*old), [], Notice.replaces
    monkeypatch.setattr(Notice, "replaces", lambda *args: compared.append(1) or replaces(*args))

    assert len(situation.told(new).ended) == len(compared) == 300


def test_an_id_is_never_given_twice():
    situation = earlier(closure("a", 8, 10)).lifting(["i1"]).told([closure("b", 8, 10)])

    assert list(texts(situation)) == ["I2"]
    assert [situation.has_ended(id_) for id_ in ("I1", "I2", "P2", "I3", "F1", "")] == [
        True,
        *[False] * 5,
    ]


def test_what_was_observed_is_not_lifted():
    seen = Notice("observation", "actual", "T=8", None, frozenset("T"))
    situation = earlier(closure("a", 8, 10), seen)

    assert list(texts(situation.lifting(["all"]))) == ["O2"]
    with pytest.raises(InputError, match=r'id "O2"\. Give one of I1, or "all"'):
        situation.lifting(["O2"])


@pytest.mark.parametrize(
    "damage", [{"now": 8}, {"notices": [{"id": "I1"}]}, {"lifted": [1]}, {"news": "none"}]
)
def test_a_damaged_record_is_refused(damage):
    with pytest.raises(ValueError, match="Make the plan again"):
        Record.from_json(Record().as_json() | damage)


def test_an_order_stands_whatever_its_reasons_and_is_withdrawn_without_them():
    def hold(until, reason):
        return Action(8, "8", "T", f"Hold T until {until}; {reason}", key=("hold", until))

    issued = as_issued([hold(9, "it is closed"), hold(10, "it is pinned")])

    orders = marked([hold(9, "U goes first")], issued, 7, outstanding=list, news=str)

    assert [(order.state, order.text) for order in orders] == [
        ("withdrawn", "Hold T until 10"),
        ("standing", "Hold T until 9; U goes first"),
    ]
