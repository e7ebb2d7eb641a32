"""A server on loopback that stands in for all the download sites, with faults on demand.

with GraphServer() as server:
    server.fail("keller4", status(503), cut(100))   # the next two requests whose path has this text
    server.fail("/dimacs/", status(404), always=True)
    config["download"] = server.settings()
"""

import hashlib
import socket
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import cycle
from typing import NamedTuple
from urllib.parse import unquote

from relaxplex_harness.graphs.download.settings import SITES
from upstream_files import layout

_TLS_HANDSHAKE = b"\x16"


class Request(NamedTuple):
    path: str
    headers: dict
    time: float


class GraphServer(ThreadingHTTPServer):
    def __init__(self):
        self.files = layout()
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests = []
        self.closing = threading.Event()
        self._faults = []
        self._bodies = {}
        self._lock = threading.Lock()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def settings(self, **others):
        """A config's `download` key with every site replaced by this server, and short waits."""
        return {"sites": {site: f"{self.url}/{site}" for site in SITES}, "backoff_seconds": 0.01} | others

    def fail(self, text, *faults, always=False):
        """Answer requests whose path has `text` with these faults in turn, once or for ever."""
        self._faults.append((text, cycle(faults) if always else iter(faults)))

    def recover(self):
        self._faults.clear()

    def paths(self):
        return [request.path for request in self.requests]

    def plan(self, request):
        with self._lock:
            self.requests.append(request)
            if request.path in self.files and request.path not in self._bodies:
                self._bodies[request.path] = self.files[request.path]()
            due = (fault for text, faults in self._faults if text in request.path for fault in faults)
            return next(due, serve), self._bodies.get(request.path)


class _Handler(BaseHTTPRequestHandler):
    def handle(self):
        if self.connection.recv(1, socket.MSG_PEEK) == _TLS_HANDSHAKE:
            self.connection.recv(1 << 16)
            self.wfile.write(b"HTTP/1.0 400 Bad Request\r\n\r\n")
        else:
            super().handle()

    def do_GET(self):
        answer, body = self.server.plan(Request(unquote(self.path), dict(self.headers), time.monotonic()))
        with suppress(ConnectionError):
            answer(self, body)

    def reply(self, code, headers, body=b""):
        self.send_response(code)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def serve(handler, body, at_most=None):
    """The right answer, ranges included."""
    if body is None:
        return status(404)(handler, body)
    tag = f'"{hashlib.sha256(body).hexdigest()[:16]}"'
    headers, start = {"ETag": tag}, 0
    if "Range" in handler.headers and handler.headers.get("If-Range", tag) == tag:
        start = int(handler.headers["Range"].removeprefix("bytes=").removesuffix("-"))
        if start >= len(body):
            return status(416)(handler, body)
        headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
    handler.reply(206 if start else 200, headers | {"Content-Length": len(body) - start}, body[start:][:at_most])


def status(code, headers=None):
    return lambda handler, _: handler.reply(code, headers or {}, b"<html><body>Sorry.</body></html>")


def instead(data):
    """Other contents, served correctly."""
    return lambda handler, _: serve(handler, data)


def cut(size):
    """The connection drops after `size` bytes."""
    return lambda handler, body: serve(handler, body, size)


def cut_silently(size):
    """As `cut`, but with no length announced, so that only the contents can tell."""
    return lambda handler, body: handler.reply(200, {}, body[:size])


def stall(size=None):
    """Silence until the server closes: at once, or after `size` bytes."""

    def answer(handler, body):
        if size is not None:
            serve(handler, body, size)
        handler.server.closing.wait()

    return answer


def failed_handshake(handler, _):
    """A redirect to https on this port, which speaks no TLS."""
    handler.reply(302, {"Location": f"https://127.0.0.1:{handler.server.server_port}{handler.path}"})


error_page = instead(b"<!DOCTYPE html>\n<html><body><h1>404 Not Found</h1>\n<p>1 2</p></body></html>\n")
