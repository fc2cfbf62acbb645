"""Files and JSON data in the database, each stored once under its hash; and sets of them."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from sqlite3 import Connection, DataError
from typing import Any

from recovery.jobs.bundle import FileBundle
from recovery.storage.cases import Case

_USED = """
    SELECT data FROM plans UNION ALL SELECT changes FROM runs
    UNION ALL SELECT issued FROM incidents
    UNION ALL SELECT atom FROM (SELECT DISTINCT parcels FROM incidents), json_tree(parcels)
    UNION ALL SELECT atom FROM networks, json_tree(parcel)
    UNION ALL SELECT atom FROM shifts, json_tree(source)
"""


def put(connection: Connection, content: bytes) -> str:
    key = hashlib.sha256(content).hexdigest()
    if not connection.execute("SELECT 1 FROM files WHERE sha256 = ?", [key]).fetchone():
        connection.execute("INSERT INTO files VALUES (?, ?)", [key, zlib.compress(content, 1)])
    return key


def get(connection: Connection, key: str) -> bytes:
    row = connection.execute("SELECT content FROM files WHERE sha256 = ?", [key]).fetchone()
    try:
        return zlib.decompress(row[0] if row else b"")
    except zlib.error:
        raise DataError("a file in it is damaged") from None


def drop_unused(connection: Connection) -> None:
    """Runs share their files, so one goes only with the last row that names it."""
    connection.execute(
        f"WITH used (key) AS ({_USED})"
        " DELETE FROM files WHERE sha256 NOT IN (SELECT key FROM used WHERE key IS NOT NULL)"
    )


def put_data(connection: Connection, data: object) -> str:
    return put(connection, json.dumps(data, separators=(",", ":")).encode())


def get_data(connection: Connection, key: str) -> Any:
    return json.loads(get(connection, key))


def put_bundle(connection: Connection, bundle: FileBundle) -> dict[str, Any]:
    """Stores a bundle. Returns its label, with which to get it back."""
    keys = {name: put(connection, content) for name, content in sorted(bundle.files.items())}
    known = {"encoding": bundle.encoding, "code_page": bundle.code_page}
    return {"name": bundle.name, "files": keys} | {key: own for key, own in known.items() if own}


def put_case(connection: Connection, case: Case) -> int:
    """Stores a case. Returns its row in `incidents`."""
    labels = {
        flag: [put_bundle(connection, bundle) for bundle in bundles]
        for flag, bundles in case.bundles.items()
    }
    start = None if case.start is None else put_data(connection, case.start)
    (key,) = connection.execute(
        "INSERT INTO incidents (network, objective, flags, parcels, issued)"
        " VALUES (?, ?, ?, ?, ?) RETURNING id",
        [case.network, case.objective, json.dumps(case.flags), json.dumps(labels), start],
    ).fetchone()
    return int(key)


def get_case(connection: Connection, key: int) -> Case:
    row = connection.execute("SELECT * FROM incidents WHERE id = ?", [key]).fetchone()
    bundles = {
        flag: [get_bundle(connection, label) for label in labels]
        for flag, labels in json.loads(row["parcels"]).items()
    }
    start = row["issued"] and get_data(connection, row["issued"])
    return Case(row["network"], json.loads(row["flags"]), bundles, start, row["objective"])


def get_bundle(connection: Connection, label: Mapping[str, Any]) -> FileBundle:
    files = {name: get(connection, key) for name, key in label["files"].items()}
    return FileBundle(
        label["name"], files, encoding=label.get("encoding"), code_page=label.get("code_page")
    )
