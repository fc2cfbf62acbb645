"""A file that is no instance is named for what it is, at every door."""

import json
import os
import threading

import polars
import pytest

import recovery
from recovery.jobs.bundle import FileBundle
from recovery.storage.cases import read_bundle
from tests.feeds import TABLES as FEED
from tests.inputs import airline, as_folder, as_workbook, as_zip, railway, run
from tests.lines import example


def as_file(name, content):
    def write(path):
        path.with_name(name).write_bytes(content if type(content) is bytes else content.encode())
        return path.with_name(name)

    return write


AIR_PLAN = {"plan_flights": "flight\n", "plan_bookings": "booking\n"}
KINDS = {
    'a lone table with the columns "Zug" and "Zeit"': as_file("x.csv", "Zug;Zeit\n1;8:00\n"),
    "a lone table of flights. Put": as_file("x.csv", "Flight No,From\nZZ1,ORY\n"),
    "one table of an airline's schedule": as_file("flights.csv", airline()["flights"]),
    "one table of a railway's timetable": as_file("calls.csv", railway()["calls"]),
    "an SSIM schedule": as_file("s.ssim", "1AIRLINE STANDARD SCHEDULE DATA SET   000001\n"),
    "a GTFS feed. Make": lambda path: as_folder(path, FEED),
    "a GTFS feed. Make a timetable of it with `recover import": lambda path: as_zip(path, FEED),
    'a workbook with the sheet "Vols"': lambda path: as_workbook(path, {"Vols": "vol\nZZ1\n"}),
    'a folder with the file "vols.csv"': lambda path: as_folder(path, {"vols": "vol\n"}),
    "a spreadsheet in an old": as_file("x.xls", b"\xd0\xcf\x11\xe0" + bytes(60)),
    "a railway's plan": as_file("x.json", '{"format": "recover-timetable-plan", "trains": []}'),
    "a railway's plan, not": as_file("x.json", '{"objective_value": 0, "events": []}'),
    "an airline's plan": lambda path: as_folder(path, AIR_PLAN),
    "a ROADEF instance in a zip": lambda path: as_zip(path, {"config": "#", "rotations": "#"}),
    'JSON with the key "trains"': as_file("x.json", '{"trains": [{"id": 1}]}'),
    "XML": as_file("x.xml", "<railml></railml>"),
    "a binary file": as_file("x.parquet", b"PAR1\x15\x04\x15\x10\x00\x00\x08\x01\xff" * 9),
    "a PDF": as_file("x.pdf", b"%PDF-1.7\n\xe2\xe3"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_door_says_what_it_looks_like(tmp_path, kind):
    path, said = KINDS[kind](tmp_path / "given"), f"this looks like {kind}"

    for words in ["rail", path], ["air", path], ["validate", path], ["check", path, "plan"]:
        done = run(*words)
        assert done.exit_code == 2
        assert f"{path}: {said}" in done.output
    with pytest.raises(recovery.InputError, match=said):
        recovery.read(path)
    with pytest.raises(recovery.InputError, match=said):
        read_bundle(FileBundle.of(path, path.iterdir() if path.is_dir() else [path]))


@pytest.mark.parametrize("form", [as_folder, as_zip, as_workbook])
def test_an_instance_of_the_other_domain(tmp_path, form):
    for_rail = run("rail", form(tmp_path / "airline", airline())).stderr
    for_air = run("air", form(tmp_path / "railway", railway())).stderr

    assert for_rail.endswith("looks like an airline's schedule. Give it to `recover air`.\n")
    assert for_air.endswith("looks like a railway's timetable. Give it to `recover rail`.\n")


@pytest.mark.parametrize("name", ["single-track", "small-junction", "displib-loop"])
def test_json_of_a_railway_given_to_air(tmp_path, name):
    (tmp_path / "x.json").write_text(json.dumps(example(name)))

    assert "Give it to `recover rail`." in run("air", tmp_path / "x.json").stderr


def test_data_frames():
    frame = polars.DataFrame({"flight": ["ZZ1"]})

    with pytest.raises(recovery.InputError, match=r"a data frame\. An instance has several tables"):
        recovery.solve(frame)


def test_a_broken_instance_keeps_its_own_fault(tmp_path):
    (tmp_path / "x.json").write_text('{"stations": [')

    assert "broken JSON" in run("rail", tmp_path / "x.json").stderr


def test_a_pipe_is_not_opened_again_to_look_at_it(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=["Zug;Zeit\n"]).start()

    assert "this is not JSON" in run("rail", pipe).stderr


def test_a_table_given_as_the_plan(tmp_path):
    rail, air = as_folder(tmp_path / "rail", railway()), as_folder(tmp_path / "air", airline())

    assert "this is not JSON: it begins with" in run("check", rail, rail / "calls.csv").stderr
    assert "this is not a folder, a zip or" in run("check", air, air / "flights.csv").stderr
