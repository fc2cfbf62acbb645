"""What a plan costs its passengers. The published day and the plan are routed by these rules.

1. Of the n journeys of an origin, destination and hour, the i-th from 0 is ready to board (2i + 1)
   * 1800 / n seconds into the hour, rounded down.
2. Passengers board and alight only at planned stops that the train serves. They are ready again
   `change_time` after an arrival, but at least a second after the train left its stop before.
3. Each knows all the day's times, and takes the *best* way: the earliest arrival, and then the
   fewest rides. They do not foresee crowding.
4. Departures come in order of time. At one time, trains go by name and then in running order, and
   buses follow by their two stations' names, running time and capacity.
5. A waiting passenger boards a departure unless a later one is better. One who is aboard stays,
   unless alighting is better. One who has no way does not set out, or stays where they are.
6. If not all fit, those who were first ready at their origin board first; then by origin, and by
   destination, in the order of `stations`. The others go on by rule 5 with later departures.

A journey that the published day does not complete is routed, but loses nothing. No bus leaves more
than `stranded_after` past the last published arrival. A train's `priority` does not weigh its
passengers.
"""
