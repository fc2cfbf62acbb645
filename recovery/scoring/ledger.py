"""The finished jobs of an output folder, which a later run need not repeat.

Each is one zip file, named after a hash of all that its result depends on. So a changed setting
replaces nothing, and changing it back finds the earlier job again.
"""

import hashlib
import io
import json
import os
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, unquote_to_bytes

from recovery.jobs.bundle import FileBundle
from recovery.scoring.contest import Job
from recovery.scoring.results import JobResult
from recovery.text.document import Document
from recovery.text.validation import require_known_version
from recovery.text.writing import write_files

FORMAT, VERSION = "recover-job", 2
"""Version 1 does not say which code judged the plan."""
RECORD, LOG, PLAN = "job.json", "log.txt", "plan/"
DAMAGE = (OSError, EOFError, KeyError, zipfile.BadZipFile, zlib.error, json.JSONDecodeError)
"""The errors from a zip file that was cut short. Its job counts as not done."""

Setting = Mapping[str, Any]


class LedgerEntry(NamedTuple):
    """A finished job as the ledger keeps it."""

    result: JobResult
    plan: FileBundle | None
    log: bytes
    judged_by: str | None = None
    """The hash of the code that judged the plan."""


class EarlierRun(NamedTuple):
    """A job's run under some setting, and the names of the plan files that it left."""

    setting: Setting
    plan_files: list[str]


class Ledger:
    """The finished jobs in a folder, by job and setting."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._earlier: dict[tuple[Any, ...], list[EarlierRun]] = defaultdict(list)
        for path in sorted(folder.glob("*.zip"), key=lambda path: path.lstat().st_mtime):
            with suppress(*DAMAGE), zipfile.ZipFile(path) as archive:
                record = json.loads(archive.read(RECORD))
                require_known_version(Document(str(path), record), VERSION)
                earlier = EarlierRun(record["setting"], list(_plan_files(archive)))
                self._earlier[tuple(record["job"])].append(earlier)

    def earlier(self, job: Job) -> list[EarlierRun]:
        """A job's earlier runs under any setting, the latest last."""
        return self._earlier.get(job.slot, [])

    def find(self, job: Job, setting: Setting) -> LedgerEntry | None:
        with suppress(*DAMAGE), zipfile.ZipFile(self._path(job, setting)) as archive:
            record = json.loads(archive.read(RECORD))
            result = JobResult(**record["result"])
            files = {name: archive.read(member) for name, member in _plan_files(archive).items()}
            plan = FileBundle(result.plan, files) if result.plan else None
            return LedgerEntry(result, plan, archive.read(LOG), record.get("judged_by"))
        return None

    def add(self, job: Job, setting: Setting, entry: LedgerEntry) -> None:
        record = {"format": FORMAT, "version": VERSION, "job": job.slot, "setting": setting}
        record |= {"result": asdict(entry.result), "judged_by": entry.judged_by}
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(RECORD, json.dumps(record))
            archive.writestr(LOG, entry.log)
            for name, content in entry.plan.files.items() if entry.plan else ():
                archive.writestr(PLAN + quote(os.fsencode(name)), content)
        write_files({self._path(job, setting): packed.getvalue()})

    def _path(self, job: Job, setting: Setting) -> Path:
        key = hashlib.sha256(json.dumps([job.slot, setting], sort_keys=True).encode())
        return self._folder / f"{key.hexdigest()[:24]}.zip"


def _plan_files(archive: zipfile.ZipFile) -> dict[str, str]:
    """The archive's member for each plan file, whose name may not be the Unicode that zip needs."""
    members = (member for member in archive.namelist() if member.startswith(PLAN))
    named = {os.fsdecode(unquote_to_bytes(m.removeprefix(PLAN))): m for m in members}
    return {n: m for n, m in named.items() if not Path(n).anchor and ".." not in Path(n).parts}
