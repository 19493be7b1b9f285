"""What every request must pass: a known Host, our own Origin, the token, and the limit on size."""

import hashlib
import hmac
import ipaddress
import re

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from faultcast.web.problems import Refusal
from faultcast.web.responses import refuse
from faultcast.web.settings import MEGABYTE, Settings

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")
_PAGES = ("/", "/api/v1/docs")


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


class RequestGuard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._names = {name.lower() for name in (settings.host, *settings.allowed_hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope)
        app: ASGIApp
        try:
            self._check_host(request)
            self._check_origin(request)
            app = self._sign_in(request) or self._app
        except Refusal as refusal:
            found = refusal.problem
            is_page = "text/html" in request.headers.get("accept", "")
            app = PlainTextResponse(found.message, found.status) if is_page else refuse(found)
        await app(scope, self._limited(request, receive), send_with_headers)

    def _check_host(self, request: Request) -> None:
        """Stops DNS rebinding: another site can point its name at this machine, but not an IP address."""
        found = _HOST.fullmatch(request.headers.get("host", "").lower())
        name = (found[1] or found[2]) if found else ""
        is_address = _address(name) is not None and self._settings.token is not None
        if not (is_loopback(name) or is_address or name in self._names):
            raise Refusal(
                "forbidden",
                "This server does not answer to the name in the Host header. "
                "Use the address that `faultcast serve` printed, or start it with --allow-host NAME.",
            )

    def _check_origin(self, request: Request) -> None:
        headers = request.headers
        own = [f"{scheme}://{headers['host']}".lower() for scheme in ("http", "https")]
        is_link = request.method == "GET" and request.scope["path"] in _PAGES
        from_elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_link
        if from_elsewhere or headers.get("origin", own[0]).lower() not in own:
            raise Refusal("forbidden", "Requests from another site's page (its Origin) are refused.")

    def _sign_in(self, request: Request) -> Response | None:
        """Trades the token in a page's address for a cookie, so that it leaves the address bar."""
        token = self._settings.token
        if token is None:
            return None
        # Cookies ignore ports, so two servers on one machine need two names.
        cookie = f"faultcast_{request.scope['server'][1]}"
        session = hmac.new(token.encode(), b"cookie", hashlib.sha256).hexdigest()
        path = request.scope["path"]
        if path in _PAGES and _same(request.query_params.get("token", ""), token):
            response = RedirectResponse(path, 303)
            response.set_cookie(cookie, session, httponly=True, samesite="lax")
            return response
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        if (scheme.lower() == "bearer" and _same(given, token)) or _same(
            request.cookies.get(cookie, ""), session
        ):
            return None
        raise Refusal(
            "unauthorized",
            "This server needs its token. Open /?token=TOKEN, or send `Authorization: Bearer TOKEN`.",
        )

    def _limited(self, request: Request, receive: Receive) -> Receive:
        limit, received = self._settings.limits.request_bytes, 0
        declared = int(request.headers.get("content-length", 0))

        async def limited() -> Message:
            nonlocal received
            if declared <= limit:
                message = await receive()
                received += len(message.get("body", b""))
                if received <= limit:
                    return message
            raise Refusal(
                "too_large",
                f"The request is past the limit of {limit / MEGABYTE:g} MB. Use `faultcast solve`.",
            )

        return limited


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode("utf-8", "replace"), secret.encode())
