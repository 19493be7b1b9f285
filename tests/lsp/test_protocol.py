"""Requests that are malformed or come at the wrong time."""

import json
import subprocess
import sys

from tests.processes import PATIENCE_SECONDS


def test_every_request_is_answered():
    hover = {"textDocument": {"uri": "file:///a.py"}, "position": {"line": 0, "character": 0}}
    requests = [
        ("textDocument/hover", hover, -32002),
        ("initialize", {"capabilities": {}}, None),
        ("initialize", {"capabilities": {}}, -32600),
        ("textDocument/hover", {}, -32602),
        ("textDocument/codeLens", None, -32602),
        ("no/such", {}, -32601),
        ("shutdown", None, None),
        ("textDocument/hover", hover, -32600),
    ]
    messages = [
        {"id": n, "method": method, "params": params} for n, (method, params, _) in enumerate(requests)
    ]
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in [*messages, {"method": "exit"}]]
    stream = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    command = [sys.executable, "-m", "faultcast", "lsp"]
    done = subprocess.run(command, input=stream, capture_output=True, timeout=PATIENCE_SECONDS, check=True)
    answers = [
        json.loads(part.partition(b"\r\n\r\n")[2]) for part in done.stdout.split(b"Content-Length")[1:]
    ]
    codes = {answer["id"]: answer.get("error", {}).get("code") for answer in answers if "id" in answer}
    assert codes == {number: code for number, (_, _, code) in enumerate(requests)}
