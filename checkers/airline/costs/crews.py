"""What a crew's day costs, against its published roster."""

from checkers.airline.costs.charges import Charges
from checkers.airline.crews.tours import Tour
from checkers.airline.situation import Situation


def charges(day: Situation, tour: Tour) -> Charges:
    """A crew's charges. Nobody calls one that is absent when the window ends, or waits for it."""
    prices, standing, logbook = day.schedule.prices, tour.standing, tour.standing.logbook
    legs = {(flight.id, rides) for duty in tour.duties for flight, rides in duty.legs}
    roster = set(logbook.roster)
    for name, is_deadhead in legs - roster:
        if is_deadhead:
            tickets = standing.crew.persons * (day.schedule.terms(name).ticket or 0)
            yield "deadhead", prices["deadhead",] + tickets
        else:
            yield "crew_swap", prices["crew_swap",]
    has_come_in = tour.duties and not roster
    if standing.crew.standby and (has_come_in or legs - roster):
        yield "reserve", prices["reserve",]
    for minutes in filter(None, map(logbook.extension, tour.duties)):
        yield "duty_extension", prices["duty_extension",] + minutes * prices["extension_minute",]
    is_gone = any(absence.end >= day.schedule.end for absence in standing.absences)
    beds = {standing.crew.base, logbook.first_airport, *(d.destination for d in logbook.published)}
    for duty in tour.duties[:-1] if is_gone else tour.duties:
        if duty.destination not in beds:
            yield "crew_hotel", prices["crew_hotel",]
    if is_gone:
        return
    if legs != roster:
        yield "crew_contact", prices["crew_contact",]
        if day.issued and legs != set(standing.told):
            yield "instability", prices["reissued_crew",]
    if not _is_ready_for_its_next_duty(tour):
        yield "crew_position", prices["crew_position",]


def _is_ready_for_its_next_duty(tour: Tour) -> bool:
    """Whether a crew ends where its roster does, rested in time or no later than by its roster."""
    logbook, crew = tour.standing.logbook, tour.standing.crew
    wanted = logbook.published[-1].destination if logbook.published else crew.base
    if not tour.duties:
        return logbook.first_airport == wanted
    if tour.duties[-1].destination != wanted:
        return False
    if crew.next_report is None:
        return True
    due = max([crew.next_report, *map(logbook.rested_at, logbook.published)])
    return logbook.rested_at(tour.duties[-1]) <= due
