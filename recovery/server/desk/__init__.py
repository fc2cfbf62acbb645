"""The control desk's side of the server: shifts, and the feed that one of them may follow.

`opening` makes a shift, `working` changes and issues it, and `amending` says what a change does to
its situation. `wording` turns forms into flags and back. The `follower` fetches from its `sources`
in the server's process, and in a worker `intake` takes each snapshot into the shift.
`proposals` weighs the plan that follows.
"""
