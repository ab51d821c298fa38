from urllib.parse import urlsplit

import pytest
from bokeh.server.util import check_allowlist

from firstpassage_widgets.runtime.network import free_port, origin_patterns


def admits(given, origin):
    return check_allowlist(urlsplit(origin).netloc, origin_patterns(given, 5006))


@pytest.mark.parametrize(
    ("given", "origin"),
    [
        ("Lab-PC:5006", "http://lab-pc:5006"),
        ("lab-pc", "http://lab-pc:5006"),
        ("lab-pc", "https://lab-pc"),
        ("lab.example.org:443", "https://lab.example.org"),
        ("lab.example.org:80", "http://lab.example.org"),
        (" https://Lab.example.org/course/ ", "https://lab.example.org"),
        ("http://lab:8000", "http://lab:8000"),
        ("[FD00::5]:5006", "http://[fd00::5]:5006"),
        ("https://[fd00::5]", "https://[fd00::5]"),
        ("hörsaal:5006", "http://xn--hrsaal-wxa:5006"),
        ("*.example.org:5006", "http://lab.example.org:5006"),
        ("Lab:*", "http://lab:1234"),
        ("*", "http://anything:1"),
    ],
)
def test_an_origin_matches_what_a_browser_sends_and_no_other(given, origin):
    assert admits(given, origin)
    assert admits(given, "http://elsewhere:5006") == (given == "*")


def test_a_given_port_is_the_only_one():
    assert not admits("lab:8000", "http://lab:5006")
    assert not admits("lab:8000", "http://lab")


@pytest.mark.parametrize("given", ["", ":5006", "lab:port", "lab:99999", "a b", "[::1", "a..b"])
def test_a_bad_origin_is_refused(given):
    with pytest.raises(ValueError, match="an origin must be a host, host:port or URL"):
        origin_patterns(given, 5006)


def test_a_bad_address_is_refused_in_words():
    with pytest.raises(ValueError, match=r"cannot listen on a\.\.b:5006: it is not an IP address"):
        free_port("a..b", None)
