"""A job's side of the fork server (preload.py): asks the server to run the stage."""

import json
import os
import socket
import sys

SOCKET_VARIABLE = "RAMGT_PRELOADED"


def hand_over(arguments: list[str]) -> int | None:
    """The stage's exit status, or None if no server finished it and the caller must run it."""
    address = os.environ.get(SOCKET_VARIABLE)
    if not address:
        return None
    request = json.dumps({"folder": os.getcwd(), "arguments": arguments})  # noqa: PTH109
    try:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(address)
            socket.send_fds(connection, [b"\n"], [sys.stderr.fileno()])
            connection.sendall(request.encode() + b"\n")
            answer = connection.recv(1)
    except OSError:
        return None
    return answer[0] if answer else None
