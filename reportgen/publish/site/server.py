"""A preview of the site on loopback. Its pages reload after each build, and show the input's errors."""

import html
import json
import mimetypes
import time
from collections.abc import Sequence
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from socketserver import TCPServer
from typing import Any, NamedTuple
from urllib.parse import quote, unquote, urlsplit

from reportgen.publish.site.names import PAGE
from reportgen.publish.site.output import Output
from reportgen.study.problems import Problem

HOST = "127.0.0.1"
_OWN_NAMES = (HOST, "localhost")
_STATUS = "/.estado"
_RELOADER = "/.recarga.js"
_SCRIPT = f"""const shown = document.currentScript.dataset.build;
setInterval(async () => {{
  const reply = await fetch("{_STATUS}").catch(() => null);
  if (reply && reply.ok && (await reply.json()) !== shown) location.reload();
}}, 700);
"""
_BANNER_STYLE = (
    "position:fixed;inset:auto 0 0;z-index:1000;max-height:45vh;overflow:auto;padding:1rem 1.5rem;"
    "background:#fdf0ee;color:#7a1710;border-top:3px solid #b3261e;font:15px/1.5 system-ui,sans-serif"
)
_NOTICE = (
    '<!doctype html><html lang="es"><meta charset="utf-8"><link rel="icon" href="data:,"><title>reportgen</title>'
    '<body style="font:17px system-ui,sans-serif;margin:3rem"><p>{} <a href="/">Ir al portal</a></p></body></html>'
)


class LastBuild(NamedTuple):
    """The latest build. A page reloads when the server's `id` is no longer the one that it came with."""

    id: str
    problems: Sequence[Problem]


class PreviewServer(ThreadingHTTPServer):
    def __init__(self, output: Path, port: int) -> None:
        self.output = Output(output)
        self.last_build = LastBuild("", ())
        super().__init__((HOST, port), _Handler)

    def server_bind(self) -> None:
        TCPServer.server_bind(self)  # HTTPServer's would look the host's name up in the DNS.

    @property
    def url(self) -> str:
        return f"http://{HOST}:{self.server_address[1]}/"

    def built(self, problems: Sequence[Problem]) -> None:
        self.last_build = LastBuild(str(time.time_ns()), problems)


class _Handler(BaseHTTPRequestHandler):
    server: PreviewServer

    def do_GET(self) -> None:
        path = unquote(self.path.partition("?")[0])
        parts = [part for part in path.split("/") if part]
        relative = "/".join(parts)
        # Another name for this address would let a web page read the site through the user's browser.
        if _host_name(self.headers.get("Host", HOST)) not in _OWN_NAMES:
            self._send(HTTPStatus.FORBIDDEN, b"", "text/plain")
        elif path == _STATUS:
            self._send(HTTPStatus.OK, json.dumps(self.server.last_build.id).encode(), "application/json")
        elif path == _RELOADER:
            self._send(HTTPStatus.OK, _SCRIPT.encode(), "text/javascript")
        elif any(part.startswith(".") or set(part) & set("\\:\0") for part in parts):
            self._send_missing()
        elif path.endswith("/"):
            self._send_file("/".join([*parts, PAGE]))
        elif self.server.output.read(f"{relative}/{PAGE}") is not None:
            self._send(HTTPStatus.FOUND, b"", "text/plain", Location=f"/{quote(relative)}/")
        else:
            self._send_file(relative)

    def do_HEAD(self) -> None:
        self.do_GET()

    def log_message(self, format: str, *args: Any) -> None:
        pass

    def _send_file(self, relative: str) -> None:
        build = self.server.last_build  # Taken before the file, so that a build between the two causes a reload.
        data = self.server.output.read(relative)
        if data is None and relative == PAGE:
            self._send_page(HTTPStatus.OK, _NOTICE.format("Aún no hay memorias publicadas.").encode(), build)
        elif data is None:
            self._send_missing()
        elif relative.endswith(".html"):
            self._send_page(HTTPStatus.OK, data, build)
        else:
            self._send(HTTPStatus.OK, data, mimetypes.guess_type(relative)[0] or "application/octet-stream")

    def _send_missing(self) -> None:
        self._send_page(HTTPStatus.NOT_FOUND, _NOTICE.format("Esta página no existe.").encode(), self.server.last_build)

    def _send_page(self, status: HTTPStatus, page: bytes, build: LastBuild) -> None:
        addition = f'{_banner(build.problems)}<script src="{_RELOADER}" data-build="{build.id}"></script>'
        body, end, rest = page.rpartition(b"</body>")
        page = body + addition.encode(errors="replace") + end + rest if end else page + addition.encode()
        self._send(status, page, "text/html; charset=utf-8")

    def _send(self, status: HTTPStatus, body: bytes, content_type: str, **more_headers: str) -> None:
        with suppress(ConnectionError):
            self.send_response(status)
            headers = {"Content-Type": content_type, "Content-Length": str(len(body)), "Cache-Control": "no-store"}
            for name, value in (headers | more_headers).items():
                self.send_header(name, value)
            self.end_headers()
            if self.command != "HEAD":
                self.wfile.write(body)


def _host_name(header: str) -> str | None:
    try:
        return urlsplit(f"//{header}").hostname
    except ValueError:
        return None


def _banner(problems: Sequence[Problem]) -> str:
    if not problems:
        return ""
    items = "".join(f"<li>{html.escape(str(problem))}</li>" for problem in problems)
    heading = "No se pudo publicar el último cambio; se muestra la versión anterior."
    return f'<div role="alert" style="{_BANNER_STYLE}"><strong>{heading}</strong><ul>{items}</ul></div>'
