"""A scripted model on loopback. It runs one shell command through the agent's own tool, and then ends."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from uuid import uuid4

_SHELL_TOOLS = {
    "exec_command": "cmd",
    "shell_command": "command",
    "bash": "command",
    "Bash": "command",
    "run_shell_command": "command",
}
_RESULT_MARKS = ("function_call_output", '"role":"tool"', "functionResponse", '"type":"tool_result"')


class ModelServer(ThreadingHTTPServer):
    """It speaks OpenAI's Responses and Chat Completions, Anthropic's Messages, and Gemini's API."""

    def __init__(self, command):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.command, self.requests, self.keys = command, [], set()
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def tool_results(self):
        return re.findall(f"(?:{'|'.join(_RESULT_MARKS)}).{{0,900}}", self.requests[-1])

    def events(self, path, request):
        text = json.dumps(request, separators=(",", ":"))
        self.requests.append(text)
        tool = next((name for name in _SHELL_TOOLS if f'"name":"{name}"' in text), None)
        tool = None if any(mark in text for mark in _RESULT_MARKS) else tool
        arguments = tool and {_SHELL_TOOLS[tool]: self.command}
        if tool:
            arguments |= {"yield_time_ms": 300_000} if tool == "exec_command" else {"description": "Review"}
        if waiting := re.search(
            r"Process running with session ID (\d+)", str(request.get("input", [""])[-1])
        ):
            tool, arguments = "write_stdin", {"session_id": int(waiting[1]), "yield_time_ms": 300_000}
        if "/messages" in path:
            return _messages(tool, arguments)
        speak = _responses if path.endswith("/responses") else _chat if "/chat/" in path else _gemini
        return speak(tool, arguments)


def _responses(tool, arguments):
    call = {"type": "function_call", "call_id": uuid4().hex, "name": tool, "arguments": json.dumps(arguments)}
    words = {"type": "message", "role": "assistant", "content": [{"type": "output_text", "text": "Done."}]}
    yield {"type": "response.created", "response": {"id": "one"}}
    yield {"type": "response.output_item.done", "item": call if tool else words}
    yield {"type": "response.completed", "response": {"id": "one"}}


def _chat(tool, arguments):
    call = {
        "index": 0,
        "id": "one",
        "type": "function",
        "function": {"name": tool, "arguments": json.dumps(arguments)},
    }
    delta = {"role": "assistant", **({"tool_calls": [call]} if tool else {"content": "Done."})}
    yield {"id": "one", "choices": [{"index": 0, "delta": delta}]}
    yield {
        "id": "one",
        "choices": [{"index": 0, "delta": {}, "finish_reason": "tool_calls" if tool else "stop"}],
    }


def _messages(tool, arguments):
    usage = {"input_tokens": 1, "output_tokens": 1}
    block = (
        {"type": "tool_use", "id": "one", "name": tool, "input": {}} if tool else {"type": "text", "text": ""}
    )
    call = {"type": "input_json_delta", "partial_json": json.dumps(arguments)}
    yield {
        "type": "message_start",
        "message": {"id": "one", "role": "assistant", "content": [], "usage": usage},
    }
    yield {"type": "content_block_start", "index": 0, "content_block": block}
    yield {
        "type": "content_block_delta",
        "index": 0,
        "delta": call if tool else {"type": "text_delta", "text": "Done."},
    }
    yield {"type": "content_block_stop", "index": 0}
    yield {
        "type": "message_delta",
        "delta": {"stop_reason": "tool_use" if tool else "end_turn"},
        "usage": usage,
    }
    yield {"type": "message_stop"}


def _gemini(tool, arguments):
    part = {"functionCall": {"name": tool, "args": arguments}} if tool else {"text": "Done."}
    yield {"candidates": [{"content": {"role": "model", "parts": [part]}, "finishReason": "STOP"}]}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.keys.add(
            next(
                filter(None, map(self.headers.get, ("Authorization", "x-goog-api-key", "x-api-key")))
            ).split()[-1]
        )
        events = list(self.server.events(self.path, request))
        is_whole = ":generateContent" in self.path
        self.send_response(200)
        self.send_header("Content-Type", "application/json" if is_whole else "text/event-stream")
        self.end_headers()
        for event in events:
            name = f"event: {event['type']}\n" if "type" in event else ""
            self.wfile.write(
                (json.dumps(event) if is_whole else f"{name}data: {json.dumps(event)}\n\n").encode()
            )

    def log_message(self, *details):
        pass
