"""Where the server listens, and the names under which browsers may reach it."""

import errno
import os
import socket
from urllib.parse import urlsplit

from firstpassage.limits import check_count

DEFAULT_PORT = 5006
_EVERYWHERE = ("", "0.0.0.0", "::")


def free_port(address: str, wanted: int | None) -> int:
    """The wanted port, or with none the default, or any other if that is taken."""
    port = DEFAULT_PORT if wanted is None else check_count("port", wanted, 0, 65_535)
    try:
        family, *_, place = socket.getaddrinfo(
            address or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
        )[0]
        with socket.create_server(place, family=family) as probe:
            return int(probe.getsockname()[1])
    except (socket.gaierror, UnicodeError):
        cause = "it is not an IP address, or a name that this machine knows"
    except OSError as error:
        if wanted is None and error.errno == errno.EADDRINUSE:
            return free_port(address, 0)
        cause = os.strerror(error.errno or 0)
    raise ValueError(f"cannot listen on {_bracketed(address)}:{port}: {cause}")


def host_name(address: str) -> str:
    """How a browser on this machine names a server that listens on ``address``."""
    return "localhost" if address in (*_EVERYWHERE, "127.0.0.1") else _bracketed(address)


def origin_patterns(origin: str, port: int) -> list[str]:
    """What Bokeh must allow for visitors who type ``origin``, a host, host:port or URL.

    A browser sends the name in lower case, and leaves out the port of plain http or https. Bokeh
    reads a missing port as 80. A host alone is allowed at the server's own port too.

    >>> origin_patterns("Lab-PC:5006", 5006), origin_patterns("https://lab.example.org/", 5006)
    (['lab-pc:5006'], ['lab.example.org:443', 'lab.example.org:80', 'lab.example.org'])
    """
    text = origin.strip()
    if text == "*" or text.endswith(":*"):
        return [text.lower()]
    try:
        parts = urlsplit(text if "://" in text else f"//{text}")
        host = _bracketed((parts.hostname or "").encode("idna").decode())
        given = parts.port or {"http": 80, "https": 443}.get(parts.scheme)
    except ValueError:
        host = ""
    if not host or " " in host:
        raise ValueError(
            f"an origin must be a host, host:port or URL, such as lab-pc:{port}; got {origin!r}"
        )
    plain = [f"{host}:80", host] if given in (None, 80, 443) else []
    return list(dict.fromkeys([f"{host}:{given or port}", *plain]))


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
