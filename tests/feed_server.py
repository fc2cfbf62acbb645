"""A small line's TripUpdates, and a server on a free port of loopback that answers as told."""

import json
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from recovery.text.clock import parse_clock
from tests.lines import example

MIDNIGHT = int(datetime(2026, 1, 5, tzinfo=UTC).timestamp())
STARTS = {"Local": "Alder", "Express": "Cedar"}


def live_line():
    line = example("single-track") | {"date": "2026-01-05", "timezone": "UTC", "incidents": []}
    for train in line["trains"]:
        train["trip_id"] = train["name"]
        for number, call in enumerate(train["calls"], 1):
            call |= {"stop_id": call["station"], "stop_sequence": number}
    return line


def snapshot(now, **minutes):
    def update(train):
        stop = {"stopId": STARTS[train], "departure": {"delay": 60 * minutes[train]}}
        return {"id": train, "tripUpdate": {"trip": {"tripId": train}, "stopTimeUpdate": [stop]}}

    header = {"gtfsRealtimeVersion": "2.0", "timestamp": MIDNIGHT + parse_clock(now)}
    return json.dumps({"header": header, "entity": list(map(update, minutes))}).encode()


class FeedServer(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.host = f"127.0.0.1:{self.server_port}"
        self.answers, self.asked = {}, threading.Condition()
        """By path: the content, a status, or a function of the request's handler."""
        self.headers = None
        """Those of the last request."""

    def offer(self, answer, path="/feed"):
        """Returns once the follower has dealt with it, which is when it asks again."""
        with self.asked:
            self.answers[path] = answer
            for _ in range(2 * len(self.answers)):
                assert self.asked.wait(120)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        with self.server.asked:
            answer = self.server.answers.get(self.path.partition("?")[0], 404)
            self.server.headers = self.headers
            self.server.asked.notify_all()
        with suppress(ConnectionError):
            if callable(answer):
                answer(self)
            elif isinstance(answer, int):
                self.send_error(answer)
            else:
                self.reply(200, answer, {"Content-Length": len(answer)})

    def reply(self, status, content, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@contextmanager
def feed_server():
    with FeedServer() as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
