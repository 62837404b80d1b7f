"""Only the browser that was given the key may use the workbench, and only from the workbench's own pages."""

import secrets

from flask import Flask, Response, request

LOOPBACK = "127.0.0.1"

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}
_NO_KEY = "This page needs its key. Open the whole address that `bagdad serve` printed. Each start has a new key."
_FOREIGN = "This request did not come from the workbench's own pages, so it was refused."


def guard(app: Flask, *, key: str, port: int) -> None:
    host = LOOPBACK if port == 80 else f"{LOOPBACK}:{port}"  # a browser leaves out the usual port
    origin = f"http://{host}"
    cookie = f"bagdad-{port}"  # cookies know no ports, and two banks may be open at once

    def is_key(text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), key.encode())

    def is_entering() -> bool:
        return request.method == "GET" and is_key(request.args.get("key", ""))

    @app.before_request
    def refuse_strangers() -> Response | None:
        # Another name for this address would let that name's site read the pages.
        if request.headers.get("Host") != host or request.headers.get("Origin", origin) != origin:
            return _refusal(_FOREIGN)
        if is_entering():
            return None
        if not is_key(request.cookies.get(cookie, "")):
            return _refusal(_NO_KEY)
        # A page on another port of this computer counts as the same site, so the browser sends it the cookie too.
        if request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin"):
            return _refusal(_FOREIGN)
        return None

    @app.after_request
    def protect(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        if request.endpoint != "static":
            response.headers["Cache-Control"] = "no-store"
        if is_entering() and response.status_code != 403:
            response.set_cookie(cookie, key, httponly=True, samesite="Strict")
        return response


def _refusal(text: str) -> Response:
    return Response(text, 403, mimetype="text/plain")
