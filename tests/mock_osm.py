"""Nominatim and Overpass on loopback."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support import osm_elements


class _Handler(BaseHTTPRequestHandler):
    def answer(self, status, body):
        data = json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data if self.command != "HEAD" else b"")

    def do_HEAD(self):
        self.answer(200, {})

    def do_GET(self):
        self.answer(200, [] if "Nowhere" in self.path else [{"lat": "50.0", "lon": "8.0"}])

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.server.downloads += 1
        nodes, ways = osm_elements()
        self.answer(self.server.status, {"elements": nodes + ways})

    def log_message(self, *_):
        pass


@contextmanager
def mock_osm():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.status, server.downloads = 200, 0
        url = f"http://127.0.0.1:{server.server_port}"
        server.environment = {"HEATPLAN_OVERPASS_URL": url, "HEATPLAN_NOMINATIM_URL": url}
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.shutdown()
