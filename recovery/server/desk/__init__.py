"""The control desk's side of the server: shifts, and the feed that one of them may follow.

`opening` makes a shift, `working` changes and issues it, `amending` says what a change does to its
situation, and `listing` shows that. `doubts` and `correcting` catch what is unlikely or too late.
The `follower` fetches from its `sources` in the server's process. In a worker, `intake` takes each
snapshot in, `proposals` weighs the plan that follows, and `publishing` serves the issued one.
"""
