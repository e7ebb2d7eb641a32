"""The command of a Snakemake job: have the fork server make the run, and start that process if there is none.

Usage: python -IS client.py LOG LAUNCH_FILE GRAPH K ALGORITHM PLACE

Every run pays for the start of this script, so it imports next to nothing: `os` would add a fifth.
"""

import _socket
import posix
import sys
import time

ADDRESS_VARIABLE = "RELAXPLEX_FORK_SERVER"
"""A name in Linux's abstract namespace, where a socket leaves no file and only one process can bind it."""
DONE = b"done"
STOP = b"stop"
"""Answered by the fork server's process id, to wait for."""
MESSAGE_BYTES = 1 << 16


def is_own_user(connection: _socket.socket) -> bool:
    """Such a socket has no permissions, so each side asks the kernel who the other is."""
    credentials = connection.getsockopt(_socket.SOL_SOCKET, _socket.SO_PEERCRED, 12)
    return int.from_bytes(credentials[4:8], sys.byteorder) == posix.geteuid()


def ask(address: str, request: bytes) -> bytes:
    """The reply is empty if the other side has ended. Raises ConnectionRefusedError if no one is there."""
    connection = _socket.socket(_socket.AF_UNIX, _socket.SOCK_SEQPACKET)
    try:
        connection.connect(f"\0{address}")
        if not is_own_user(connection):
            raise PermissionError(f"another user holds the socket {address}")
        connection.send(request)
        return connection.recv(MESSAGE_BYTES)
    except (ConnectionResetError, BrokenPipeError):
        return b""
    finally:
        connection.close()


def _start_server(address: str) -> None:
    """The socket listens before the fork server has loaded, so jobs simply queue on it."""
    import os

    listener = _socket.socket(_socket.AF_UNIX, _socket.SOCK_SEQPACKET)
    try:
        listener.bind(f"\0{address}")
    except OSError:
        time.sleep(0.01)  # Another job is starting it.
    else:
        listener.listen(_socket.SOMAXCONN)
        command = [sys.executable, "-P", "-m", "relaxplex_harness.running.fork_server"]
        # Idle BLAS threads spin for a while, and a process with threads must not fork.
        settings = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        as_input = [(os.POSIX_SPAWN_DUP2, listener.fileno(), 0)]
        os.posix_spawn(sys.executable, command, settings, file_actions=as_input, setpgroup=0)
    finally:
        listener.close()


def main(log: str, *job: str) -> None:
    if sys.platform != "linux":
        posix.execv(sys.executable, [sys.executable, "-P", "-m", "relaxplex_harness.running.job", *job])
    address = posix.environ[ADDRESS_VARIABLE.encode()].decode()
    request = "\0".join([log, *job]).encode(sys.getfilesystemencoding(), "surrogateescape")
    reply = b"the fork server could not be started"
    for _ in range(1000):
        try:
            reply = ask(address, request)
            break
        except ConnectionRefusedError:
            _start_server(address)
    if reply != DONE:
        reason = reply.decode(errors="replace") or "its process was killed"
        sys.exit(f"No record was written for {job[3]} on {job[1]} at k = {job[2]}: {reason}")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as fault:
        sys.exit(f"No record was written: {fault}")
