"""The smallest railway and airline as tables, in each form that tables come in."""

import csv
import shutil

import openpyxl
from click.testing import CliRunner

from recovery.cli.main import recover


def railway(town="Brook"):
    return {
        "stations": f"name,platforms\nAlder,1\n{town},1\n",
        "sections": f"from,to\nAlder,{town}\n",
        "calls": f"train,station,arrival,departure\nLocal,Alder,,08:00\nLocal,{town},08:10,\n",
    }


def airline(town="NCE"):
    times = "2025-03-10T08:00Z,2025-03-10T09:00Z"
    heading = "flight,origin,destination,departure,arrival,aircraft,passengers,fare"
    return {
        "settings": "setting,value\ntime_zone,UTC\nstart,2025-03-10T06:00Z\n",
        "flights": f"{heading}\nZZ1,ORY,{town},{times},F-ONE,80,100\n",
        "aircraft": "aircraft,model,seats\nF-ONE,A320,100\n",
    }


def as_folder(path, tables, encoding="utf-8"):
    path.mkdir()
    for name, text in tables.items():
        (path / f"{name}.csv").write_bytes(text.encode(encoding))
    return path


def as_zip(path, tables, encoding="utf-8"):
    shutil.make_archive(path, "zip", as_folder(path, tables, encoding))
    return path.with_suffix(".zip")


def as_workbook(path, tables):
    book = openpyxl.Workbook(write_only=True)
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(text.splitlines()):
            sheet.append(row)
    book.save(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx")


def run(*words):
    """The command, in this process."""
    return CliRunner().invoke(recover, list(map(str, words)), catch_exceptions=False)
