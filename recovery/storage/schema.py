"""The tables. A migration that has been released never changes: add another to the list."""

from collections.abc import Sequence

APPLICATION_ID = int.from_bytes(b"RCVR")
"""In the file's header, it tells our databases from other programs'."""

Migration = Sequence[str]
"""The statements that lead from one version to the next."""

_FIRST_TABLES = (
    """CREATE TABLE files (
        sha256 TEXT PRIMARY KEY,
        content BLOB NOT NULL  -- compressed with zlib
    )""",
    """CREATE TABLE networks (
        id TEXT PRIMARY KEY,  -- from a hash of its files and their names
        added TEXT NOT NULL,
        domain TEXT NOT NULL,
        format TEXT NOT NULL,
        name TEXT NOT NULL,
        parcel TEXT NOT NULL  -- JSON: the name of the file or folder, and each file's hash
    )""",
    """CREATE TABLE incidents (
        id INTEGER PRIMARY KEY,
        network TEXT NOT NULL REFERENCES networks,
        objective TEXT,
        flags TEXT NOT NULL,  -- JSON: the texts of each flag
        parcels TEXT NOT NULL,  -- JSON: the files of each flag that names some
        issued TEXT REFERENCES files  -- the plan that is continued, as JSON
    )""",
    """CREATE TABLE runs (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        incidents INTEGER NOT NULL REFERENCES incidents,
        submitted TEXT NOT NULL,
        settings TEXT NOT NULL,  -- JSON
        status TEXT NOT NULL,
        cost REAL,
        error TEXT,
        outcome TEXT,  -- JSON: the result, less its plans and changes
        changes TEXT REFERENCES files  -- as JSON
    )""",
    """CREATE TABLE plans (
        run INTEGER NOT NULL REFERENCES runs,
        alternative INTEGER NOT NULL,  -- 0 is the plan itself
        cost REAL,  -- none if it is not valid
        data TEXT NOT NULL REFERENCES files,  -- as JSON
        PRIMARY KEY (run, alternative)
    )""",
)

_NAMED_DEFAULTS = (
    # Version 1 had one objective for air. An airline's own schedule now has another by default.
    """UPDATE incidents SET objective = 'challenge'
    WHERE objective IS NULL AND network IN (SELECT id FROM networks WHERE domain = 'air')""",
    # It read every file that is not Unicode as Windows-1252.
    "UPDATE networks SET parcel = json_set(parcel, '$.code_page', 'cp1252')",
)

_SHIFTS = (
    """CREATE TABLE shifts (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        opened TEXT NOT NULL,
        title TEXT NOT NULL,
        incidents INTEGER NOT NULL REFERENCES incidents,  -- the issued plan, and the news since
        revision INTEGER NOT NULL,  -- counts its changes
        last_news INTEGER NOT NULL,  -- the revision that last changed what a plan must keep to
        round INTEGER NOT NULL,  -- only a run of this round can be issued
        now TEXT,
        issued INTEGER REFERENCES runs,
        follows INTEGER NOT NULL DEFAULT 0,  -- whether it takes the server's feed
        source TEXT NOT NULL,  -- JSON: what its network was imported from, or null
        listing TEXT NOT NULL  -- JSON: all that is in force, as the desk shows it
    )""",
    """CREATE TABLE shift_runs (
        run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
        shift INTEGER NOT NULL REFERENCES shifts,
        revision INTEGER NOT NULL,  -- this, the round and the present are the shift's at the time
        round INTEGER NOT NULL,
        now TEXT,
        is_by_feed INTEGER NOT NULL,
        is_weighed INTEGER NOT NULL DEFAULT 0,  -- whether `kept_cost` has been worked out
        kept_cost REAL,  -- of keeping the issued orders, if they can be kept
        issued_at TEXT,  -- the shift's present then, or empty if it had none
        issued_alternative INTEGER
    )""",
    "CREATE INDEX shift_runs_by_shift ON shift_runs (shift)",
    # With these, finding the files that are still used reads no long row.
    "CREATE INDEX runs_by_incidents ON runs (incidents)",
    "CREATE INDEX runs_by_changes ON runs (changes)",
    "CREATE INDEX plans_by_data ON plans (data)",
    "CREATE INDEX incidents_by_issued ON incidents (issued)",
    "CREATE INDEX incidents_by_parcels ON incidents (parcels)",
)

MIGRATIONS: Sequence[Migration] = (_FIRST_TABLES, _NAMED_DEFAULTS, _SHIFTS)
"""A file's version is the number of these that it has had."""
