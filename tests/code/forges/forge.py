"""A server on loopback that keeps comments as GitHub Enterprise and GitLab do."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

TOKEN = "token-for-the-local-forge"
OUR_ID = 41
_ROUTES = {
    "github": (
        "/api/v3",
        "/repos/acme/shop/issues/7/comments",
        r"PATCH /repos/acme/shop/issues/comments/(\d+)",
    ),
    "gitlab": (
        "/api/v4",
        "/projects/5/merge_requests/7/notes",
        r"PUT /projects/5/merge_requests/7/notes/(\d+)",
    ),
}


class Forge(ThreadingHTTPServer):
    def __init__(self, kind):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.kind, self.comments, self.requests = kind, [], []
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.suggestions, self.head = [], None
        self.faults = {}
        """For each method, the (status, headers) of its next answers. Status 0 drops the connection."""
        self.saves_before_failing = False
        self.next_page_host = self.url
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def use_tls(self, context):
        self.get_request = lambda: self._accept_with(context)
        self.url = self.next_page_host = self.url.replace("http:", "https:")

    def _accept_with(self, context):
        connection, address = self.socket.accept()
        return context.wrap_socket(connection, server_side=True), address

    def close(self):
        self.shutdown()
        self.server_close()

    @property
    def variables(self):
        api = self.url + _ROUTES[self.kind][0]
        if self.kind == "gitlab":
            return {
                "CI_API_V4_URL": api,
                "CI_PROJECT_ID": "5",
                "CI_MERGE_REQUEST_IID": "7",
                "FAULTCAST_TOKEN": TOKEN,
            }
        pull = {"GITHUB_REPOSITORY": "acme/shop", "GITHUB_REF": "refs/pull/7/merge"}
        return {"GITHUB_API_URL": api, **pull, "GITHUB_TOKEN": TOKEN}

    def add(self, body, author=OUR_ID):
        who = {"user": {"id": author, "type": "Bot" if author == OUR_ID else "User"}}
        who = who if self.kind == "github" else {"author": {"id": author}}
        self.comments.append({"id": len(self.comments), "body": body, **who})

    def answer(self, method, target, headers, body):
        root, listing, editing = _ROUTES[self.kind]
        path, query = urlsplit(target).path.removeprefix(root), parse_qs(urlsplit(target).query)
        if headers["Authorization"] != f"Bearer {TOKEN}" and headers["PRIVATE-TOKEN"] != TOKEN:
            return 401, {}, {"message": f"Bad credentials {headers}"}
        if body and len(body["body"]) > (65_536 if self.kind == "github" else 1_000_000):
            return 422, {}, {}
        if path == "/user":
            return (403, {}, {}) if self.kind == "github" else (200, {}, {"id": OUR_ID})
        if path == "/projects/5/merge_requests/7":
            return 200, {}, {"diff_refs": {"base_sha": "a", "start_sha": "a", "head_sha": self.head}}
        if path in ("/repos/acme/shop/pulls/7/comments", "/projects/5/merge_requests/7/discussions"):
            if method == "GET":
                return 200, {}, self.suggestions
            self.suggestions.append(body)
            if self.kind == "gitlab":
                self.add(body["body"])
            return 201, {}, {}
        if (method, path) == ("GET", listing):
            page, size = int(query.get("page", [1])[0]), min(int(query.get("per_page", [20])[0]), 100)
            link = f'<{self.next_page_host}{root}{path}?per_page={size}&page={page + 1}>; rel="next"'
            more = {"Link": link} if self.kind == "github" else {"X-Next-Page": page + 1}
            items = self.comments[(page - 1) * size : page * size]
            return 200, more if page * size < len(self.comments) else {}, items
        if (method, path) == ("POST", listing):
            self.add(body["body"].strip())
            return 201, {}, self.comments[-1]
        if edit := re.fullmatch(editing, f"{method} {path}"):
            self.comments[int(edit[1])]["body"] = body["body"].strip()
            return 200, {}, {}
        return 404, {}, {}


class _Handler(BaseHTTPRequestHandler):
    def respond(self):
        forge = self.server
        forge.requests.append(self.command)
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"] or 0)) or "null")
        fault = forge.faults[self.command].pop(0) if forge.faults.get(self.command) else None
        if fault is None or forge.saves_before_failing:
            status, headers, answer = forge.answer(self.command, self.path, self.headers, body)
        if fault:
            (status, headers), answer = fault, {"message": f"Refused {TOKEN}"}
        if status:
            content = json.dumps(answer).encode()
            self.send_response_only(status)
            for name, value in {**headers, "Content-Length": len(content)}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(content)

    do_GET = do_POST = do_PUT = do_PATCH = respond
