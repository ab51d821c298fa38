"""What a column's name says that it holds."""

import re
import unicodedata
from typing import NamedTuple

# In order of strength. Any other name is still a name, so these lists need not be complete.
_WORDS = (
    (
        "aside",
        "sd std stdev stddev se sem err error errors uncertainty sigma variance ci weight weights "
        "note notes comment comments remark remarks label name zone specimen fehler bemerkung",
    ),
    ("time", "t time times zeit temps tiempo tempo tijd tid czas cas aika время 时间 時間"),
    (
        "level",
        "b y level levels boundary barrier height niveau nivel livello niva pegel hohe grenze "
        "schranke seuil frontiere barriere barrera poziom hladina taso seviye szint уровень "
        "граница 水平 边界",
    ),
    (
        "time",
        "cycle cycles age elapsed duration date dates datetime timestamp second seconds minute "
        "minutes hour hours day days week weeks month months year years datum fecha zyklus zyklen "
        "dauer stunden tag tage jahr jour jours heures ciclo ciclos dias horas дата 日期",
    ),
    ("level", "threshold thresholds limit schwelle schwellwert grenzwert umbral soglia limite"),
    ("time", "x"),
    (
        "index",
        "i k n id idx index no nr num number row point knot unnamed punkt record rec recno "
        "seq counter",
    ),
)
_KNOWN = {word: (rank, role) for rank, (role, words) in enumerate(_WORDS) for word in words.split()}
_STRONG, WEAK = {1, 2}, {3, 4}
# Words that leave a name its meaning. Any other may change it, as in "battery level".
_HARMLESS = re.compile(
    r"the|of|in|at|value|mean|avg|total|local|utc|gmt|stamp|run|running|operating|water|liquid"
    r"|failure|critical|upper|[mcuμnk]m|ft|[mun]s|secs?|mins?|hrs?|yrs?|pct|percent|.?pa|bar"
)
# T is as often a temperature, and t a thickness.
_NOT_OF_TIME = re.compile(r"(?i).*[°º℃℉].*|deg.*|[ckf]|kelvin|celsius|[mcuµμn]m|n.?m")


class Meaning(NamedTuple):
    """A role among "time", "level", "index" and "aside", or "", and how surely a name gives it."""

    role: str = ""
    rank: int = len(_WORDS)
    #: Whether the name has no other word.
    alone: bool = False
    #: Whether another word may make it the name of something else.
    qualified: bool = False


def meaning_of(name: str, unit: str = "") -> Meaning:
    """What a name and its unit say."""
    plain = unicodedata.normalize("NFKD", re.sub(r"[(\[].*", "", name).casefold())
    words = set(re.findall(r"[^\W\d_]+", re.sub("[\u0300-\u036f]", "", plain)))
    # A garbled code page leaves stray letters, so a single one counts only on its own.
    words = {word for word in words if len(word) > 1 or word == plain.strip()}
    known = sorted({_KNOWN[word] for word in words if word in _KNOWN})
    ranks = {rank for rank, _ in known}
    if not known or (ranks >= _STRONG and 0 not in ranks) or (ranks == WEAK):
        return Meaning("index" if name in ("#", "№") else "")
    rank, found = known[0]
    if words == {"t"} and _NOT_OF_TIME.fullmatch(unit):
        return Meaning()
    others = (word for word in words if _KNOWN.get(word, (0, ""))[1] != found)
    return Meaning(found, rank, len(words) == 1, not all(map(_HARMLESS.fullmatch, others)))


def role(name: str) -> str:
    """What a header calls a column: "time", "level" or neither."""
    found = meaning_of(name).role
    return found if found in ("time", "level") else ""
