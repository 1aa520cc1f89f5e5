"""The HTTP side of the fronts that put a REST API on an embedded engine."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit


def serve(port, handle):
    """`handle(method, path segments, headers, body)` returns a status and a body. It runs one call at a time."""
    lock = threading.Lock()

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def answer(self):
            body = json.loads(self.rfile.read(int(self.headers.get("content-length", 0))) or "{}")
            path = [unquote(part) for part in urlsplit(self.path).path.split("/")[1:]]
            with lock:
                status, reply = handle(self.command, path, self.headers, body)
            data = (reply if isinstance(reply, str) else json.dumps(reply, default=float)).encode()
            self.send_response(status)
            self.send_header("content-type", "text/plain" if isinstance(reply, str) else "application/json")
            self.send_header("content-length", str(len(data)))
            self.end_headers()
            self.wfile.write(data)

        do_GET = do_PUT = do_POST = do_PATCH = do_DELETE = answer

        def log_message(self, *_):
            pass

    ThreadingHTTPServer(("127.0.0.1", port), Handler).serve_forever()
