"""Talking to one forge's API: paging, rate limits and retries, and the token kept to that host."""

import email.utils
import ssl
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import httpx
import truststore

from faultcast.errors import FaultcastError
from faultcast.version import __version__

ATTEMPTS = 4
MAX_WAIT_SECONDS = 90.0
"""For all the pauses of one posting together."""
MAX_SECONDS = 180.0
MAX_PAGES = 200
_REQUEST_SECONDS = 20.0
_FIRST_PAUSE = 0.5
_REDIRECTS = 3
_UNANNOUNCED_LIMIT_SECONDS = 60.0
_TRUST = "Add a private authority to the system's store, or name its file in SSL_CERT_FILE"


class ForgeError(FaultcastError):
    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class UnknownOutcome(ForgeError):
    """A request to create something failed in a way that may have created it."""


class Client:
    def __init__(self, api: str, headers: Mapping[str, str], authorities: Sequence[str] = ()) -> None:
        """`authorities` are files of certificates to trust beside the system's."""
        try:
            self._api = httpx.URL(api.rstrip("/") + "/")
        except httpx.InvalidURL:
            self._api = httpx.URL()
        if self._api.scheme not in ("http", "https") or not self._api.host:
            raise ForgeError("the API's address is not an http or https URL")
        agent = {"User-Agent": f"faultcast/{__version__}"}
        self._http = httpx.Client(
            headers={**agent, **headers}, timeout=_REQUEST_SECONDS, verify=_trusting(authorities)
        )
        self._waited = 0.0
        self._deadline = time.monotonic() + MAX_SECONDS

    def close(self) -> None:
        self._http.close()

    def pages(self, path: str) -> Iterator[Any]:
        """The items of a list, from all of its pages."""
        url = self._api.join(path).copy_merge_params({"per_page": 100})
        for _ in range(MAX_PAGES):
            response = self.request("GET", str(url))
            items = self.decode(response)
            if not isinstance(items, list):
                raise ForgeError("the server did not answer with a list of comments")
            yield from items
            if following := response.links.get("next", {}).get("url"):
                url = response.url.join(following)
            elif following := response.headers.get("x-next-page"):
                url = url.copy_set_param("page", following)
            else:
                return
        raise ForgeError(f"the list of comments has more than {MAX_PAGES} pages")

    def decode(self, response: httpx.Response) -> Any:
        try:
            return response.json()
        except ValueError:
            raise ForgeError("the server did not answer with JSON; check the API's address") from None

    def request(self, method: str, path: str, body: Mapping[str, Any] | None = None) -> httpx.Response:
        attempt = 0
        while True:
            try:
                response = self._follow(method, self._api.join(path), body)
            except httpx.HTTPError as error:
                if refusal := _certificate_refusal(error):
                    raise ForgeError(
                        f"the certificate of {self._api.host} is not trusted ({refusal}). {_TRUST}"
                    ) from None
                problem = ForgeError(f"{self._api.host} did not answer ({type(error).__name__})")
                wait, arrived = None, not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
            else:
                if response.is_success:
                    return response
                problem, wait = _refusal(response), _rate_limit_wait(response)
                arrived = wait is None
                if wait is None and response.status_code < 500 and response.status_code != 429:
                    raise problem
            if method == "POST" and arrived:
                raise UnknownOutcome(str(problem), problem.status)
            self.pause(attempt, problem, wait)
            attempt += 1

    def pause(self, attempt: int, problem: ForgeError, asked: float | None = None) -> None:
        """Wait before another attempt, or raise `problem` if there is to be none."""
        seconds = max(asked or 0.0, _FIRST_PAUSE * 2**attempt)
        self._waited += seconds
        if attempt + 1 >= ATTEMPTS or self._waited > MAX_WAIT_SECONDS:
            limited = f"; it is limiting requests for {asked:.0f} s more" if asked is not None else ""
            raise ForgeError(f"{problem}{limited}", None if limited else problem.status)
        time.sleep(seconds)

    def _follow(self, method: str, url: httpx.URL, body: Mapping[str, Any] | None) -> httpx.Response:
        """A renamed project answers with a redirect. Neither that nor a link may lead elsewhere."""
        for _ in range(_REDIRECTS + 1):
            if (url.scheme, url.host, url.port) != (self._api.scheme, self._api.host, self._api.port):
                raise ForgeError("the server pointed to another host, where the token is not sent")
            if time.monotonic() > self._deadline:
                raise ForgeError(f"the server took more than {MAX_SECONDS:.0f} s")
            response = self._http.request(method, url, json=body)
            if not response.has_redirect_location:
                return response
            url = url.join(response.headers["location"])
        raise ForgeError("the server redirected too many times")


def _trusting(authorities: Sequence[str]) -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    for path in authorities:
        try:
            context.load_verify_locations(path)
        except OSError as error:
            cause = "it holds none in PEM form" if isinstance(error, ssl.SSLError) else error.strerror
            raise ForgeError(f"the certificates in {path} cannot be read: {cause}") from None
    return context


def _certificate_refusal(error: BaseException | None) -> str | None:
    while error is not None and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return None if error is None else str(getattr(error, "verify_message", error)).rstrip(".")


def _refusal(response: httpx.Response) -> ForgeError:
    """Only the status is told: a server's own words might repeat the token."""
    status = response.status_code
    return ForgeError(f"the server answered {status} {httpx.codes.get_reason_phrase(status)}".strip(), status)


def _rate_limit_wait(response: httpx.Response) -> float | None:
    """Seconds until a rate limit lifts; None for any other answer."""
    if response.status_code not in (403, 429):
        return None
    headers = response.headers
    now = _date(headers.get("date", "")) or time.time()
    if after := headers.get("retry-after"):
        return float(after) if after.isdecimal() else max((_date(after) or now) - now, 0.0)
    for prefix in ("x-ratelimit", "ratelimit"):
        # GitHub sends the time of the next reset with every answer, a plain refusal included.
        spent = response.status_code == 429 or headers.get(f"{prefix}-remaining") == "0"
        if spent and (reset := headers.get(f"{prefix}-reset", "")).isdecimal():
            return max(float(reset) - now, 0.0)
    if b"secondary rate limit" in response.content:
        return _UNANNOUNCED_LIMIT_SECONDS
    return 0.0 if response.status_code == 429 else None


def _date(text: str) -> float | None:
    try:
        return email.utils.parsedate_to_datetime(text).timestamp()
    except ValueError:
        return None
