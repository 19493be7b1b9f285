"""Every request gets an answer, also one that is malformed or comes at the wrong time."""

from typing import Any

from lsprotocol import types
from lsprotocol.types import ErrorCodes
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol


class Protocol(LanguageServerProtocol):
    """pygls drops such a request, or lets its handler fail."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        """None for a message that is refused. It is called for each object within a message too."""
        if "jsonrpc" not in data or "method" not in data:
            return super().structure_message(data)
        method, has_begun = data["method"], self._workspace is not None
        if not has_begun and method not in (types.INITIALIZE, types.EXIT):
            self._refuse(data, ErrorCodes.ServerNotInitialized, "Send initialize first.")
        elif method != types.EXIT and (self._shutdown or (has_begun and method == types.INITIALIZE)):
            self._refuse(data, ErrorCodes.InvalidRequest, f"It is too late for {method}.")
        elif data["jsonrpc"] != self.VERSION or not isinstance(method, str):
            self._refuse(data, ErrorCodes.InvalidRequest, "This is no request of JSON-RPC 2.0.")
        else:
            try:
                return super().structure_message(data)
            except JsonRpcException:
                self._refuse(data, ErrorCodes.InvalidParams, f"The params do not fit {method}.")
        return None

    def handle_message(self, message: Any) -> None:
        if message is not None:
            super().handle_message(message)

    def _refuse(self, data: dict[str, Any], code: ErrorCodes, message: str) -> None:
        if "id" in data:
            self._send_response(data["id"], None, types.ResponseError(code, message))
