"""Files and JSON data in the database, each stored once under its hash."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from sqlite3 import Connection, DataError
from typing import Any

from recovery.jobs.bundle import FileBundle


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


def put_data(connection: Connection, data: object) -> str:
    return put(connection, json.dumps(data, separators=(",", ":")).encode())


def get_data(connection: Connection, key: str) -> Any:
    return json.loads(get(connection, key))


def put_bundle(connection: Connection, bundle: FileBundle) -> dict[str, Any]:
    """Stores a bundle. Returns its label, with which to get it back."""
    keys = {name: put(connection, content) for name, content in sorted(bundle.files.items())}
    known = {"encoding": bundle.encoding, "code_page": bundle.code_page}
    return {"name": bundle.name, "files": keys} | {key: own for key, own in known.items() if own}


def get_bundle(connection: Connection, label: Mapping[str, Any]) -> FileBundle:
    files = {name: get(connection, key) for name, key in label["files"].items()}
    return FileBundle(
        label["name"], files, encoding=label.get("encoding"), code_page=label.get("code_page")
    )
