"""Reading all the crew tables, or saying why crews are left out."""

from collections.abc import Collection
from dataclasses import replace

from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.crews.crew_list import CrewList
from domains.air.formats.airline.crews.history import read_history
from domains.air.formats.airline.crews.limits import read_limits
from domains.air.formats.airline.crews.rosters import RosterRows, read_rosters
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.layout import CREW_LIMITS, CREW_TABLES, NO_CREWS, OWN_RULES
from domains.air.formats.airline.settings import SettingsTable
from domains.air.problem.crews.entities import Crewing
from domains.air.problem.crews.regulations import EASA, FAA, REGULATIONS
from domains.air.problem.crews.rules import CrewRules
from domains.air.problem.entities import DAY
from domains.air.problem.problem import Problem
from domains.air.problem.zones import moment_of

NOT_CONSIDERED = "Crews were not considered"
TO_LEAVE_OUT = f'To leave crews out, give the setting "crew_rules" the value "{NO_CREWS}".'


def expect_crew_tables(tables: Tables, settings: SettingsTable) -> Collection[str]:
    """Adds the user's own rules to the layout. Returns the tables that cannot be meant."""
    for name in {*OWN_RULES, settings.crew_rules or CREW_LIMITS}:
        if name in tables:
            tables.expect(name, CREW_TABLES[CREW_LIMITS])
    is_begun = "crews" in tables or "rosters" in tables
    return () if is_begun and settings.crew_rules != NO_CREWS else CREW_TABLES


def with_crews(
    tables: Tables, settings: SettingsTable, airports: Airports, problem: Problem
) -> tuple[Problem, RosterRows]:
    """The schedule with its crews, if it has any, and the row of each rostered leg."""
    crew_entries, roster_entries = _entries(tables, settings)
    if not crew_entries:
        return problem, {}
    crew_list = CrewList(tables, airports, problem, crew_entries)
    rosters, roster_rows = read_rosters(roster_entries, problem, crew_list.register)
    history = read_history(tables, problem, crew_list, rosters)
    crews = {name: own._replace(history=history[name]) for name, own in crew_list.crews.items()}
    rules = _rules(tables, settings, airports)
    _require_short_window(tables, problem, rules)
    crewing = Crewing(
        crews,
        {name: rosters[name] for name in crews if name in rosters},
        rules,
        airports.local_zones(),
        crew_list.complements(),
    )
    _note_local_time(tables, problem, crewing)
    return replace(problem, crewing=crewing), roster_rows


def _entries(tables: Tables, settings: SettingsTable) -> tuple[list[Entry], list[Entry]]:
    """The rows of the crews and of the rosters. Without the former, a note or a fault says why.

    A crews table without rosters is not opened: it may be the airline's, for another purpose.
    """
    if settings.crew_rules == NO_CREWS:
        tables.note(f'{NOT_CONSIDERED}, since the setting "crew_rules" is "{NO_CREWS}".')
    elif "rosters" in tables and "crews" in tables:
        return _both_tables(tables)
    elif "rosters" in tables:
        fix = 'Add one, with each "crew" and its "base".'
        tables.fault(f'it has "rosters", but no table "crews". {fix} {TO_LEAVE_OUT}')
    elif settings.crew_rules:
        fix = 'Add the tables "crews" and "rosters", or empty this cell.'
        settings.fault("crew_rules", f"there are no rosters for these rules. {fix}")
    elif "crews" in tables:
        fix = 'Add one, with a row for each "crew" and "flight".'
        tables.note(f'{NOT_CONSIDERED}, since there is no table "rosters". {fix}')
    elif not settings.is_challenge:
        tables.note(f"{NOT_CONSIDERED}.")
    return [], []


def _both_tables(tables: Tables) -> tuple[list[Entry], list[Entry]]:
    faults_before = len(tables.faults)
    crews, rosters = list(tables.entries("crews")), list(tables.entries("rosters"))
    if len(tables.faults) > faults_before and not (crews and rosters):
        tables.fault(f'its tables "crews" and "rosters" must both be readable. {TO_LEAVE_OUT}')
    elif rosters and not crews:
        tables.fault('the table "crews" has no rows. Add one for each crew of the rosters.')
    elif not crews:
        tables.note(f'{NOT_CONSIDERED}, since the table "crews" has no rows.')
    return crews, rosters


def _rules(tables: Tables, settings: SettingsTable, airports: Airports) -> CrewRules:
    """The crews' rules. After a fault, any that let the reading go on."""
    named = settings.crew_rules or next((name for name in OWN_RULES if name in tables), None)
    if named is None:
        usual, other = (FAA, EASA) if airports.are_mostly_in_us else (EASA, FAA)
        why = ", since most airports are in the US" * (usual is FAA)
        fix = f'The setting "crew_rules" can name "{other.name}" or a table of your own.'
        tables.note(f'Crews are held to the rules "{usual.name}"{why}. {fix}')
        return usual
    if named in REGULATIONS:
        return REGULATIONS[named]
    if named not in tables:
        fix = f'Write "easa", "faa" or "{NO_CREWS}", or add a table of that name.'
        settings.fault("crew_rules", f'there is no table "{named}". {fix}')
        return EASA
    if not settings.crew_rules:
        tables.note(f'Crews are held to the rules in the table "{named}".')
    return read_limits(tables, named) or EASA


def _require_short_window(tables: Tables, problem: Problem, rules: CrewRules) -> None:
    """The search takes all the duties of the window to lie within each total's period."""
    longest = min((total.period - DAY for total in rules.totals), default=None)
    if longest is not None and problem.end - problem.opening > longest and not tables.faults:
        tables.fault(
            f"the recovery window lasts {(problem.end - problem.opening) / 60:.0f} hours. With "
            f"crews it may last {longest // 60}, a day less than the shortest period of the rules' "
            'totals. Give a later "start" or an earlier "end" in the settings table.'
        )


def _note_local_time(tables: Tables, problem: Problem, crewing: Crewing) -> None:
    """A limit that is looked up on another clock than the schedule's would be a surprise."""
    for code in dict.fromkeys(crew.base for crew in crewing.crews.values()):
        clocks = crewing.zones[code], problem.names.zones.shown_in(code)
        local, written = (moment_of(problem.opening, zone).utcoffset() for zone in clocks)
        if local != written and crewing.rules.bands[1:]:
            tables.note(
                f"A duty's limit goes by the local time of its report, such as {clocks[0]} at "
                f"{code}, although the schedule's times there are in {clocks[1]}."
            )
            return
