"""What the names in a table of wear say that they stand for."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..._numerics.checkpoint import paced
from ..column_names import meaning_of
from ..tables import Column, Kind
from ..tables.columns import split_name
from ..tables.kinds import kind_of


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Any other name is still a name, so these lists need not be complete.
_UNITS = _set(
    "unit units specimen serial sn dut einheit prufling seriennummer unite unidad eprouvette "
    "probeta 样品 编号 образец"
)
_THINGS = _set(
    "sample item device part component asset subject machine laser battery cell bearing tool "
    "engine motor pump pipe wheel tyre tire vehicle led module coupon path series name label probe "
    "teil bauteil gerat echantillon muestra pieza campione"
)
_VALUES = _set(
    "wear value values reading readings measurement measured degradation damage increase decrease "
    "loss depth crack length thickness capacity resistance drift corrosion erosion growth change "
    "soh vb y level response result verschleiss wert messwert abrieb tiefe dicke kapazitat usure "
    "valeur desgaste valor usura valore slijtage износ 磨损 width height diameter area volume mass"
)
_CONDITIONS = _set(
    "temperature temp humidity rh pressure load stress voltage current speed rpm force torque "
    "frequency ambient batch lot group site condition temperatur feuchte druck last charge "
    "temperatura"
)
_REMARKS = _set(
    "note notes comment comments remark remarks operator inspector technician status flag failed "
    "censored bemerkung kommentar prufer"
)
_SURE_SUMMARIES = _set(
    "mean average avg median total sum limit threshold mittelwert durchschnitt summe grenzwert "
    "moyenne promedio percentile quantile quartile criterion"
)
_SUMMARIES = _SURE_SUMMARIES | _set(
    "sd std stdev stddev deviation sem se variance var cv min max minimum "
    "maximum range count spec target usl lsl ucl lcl error err "
    "uncertainty sigma ci mittel stabw standardabweichung "
    "grenze seuil limite media umbral"
)
_FILLERS = _set(
    "of the all standard dev upper lower failure grand overall fleet row column th st nd"
)
_IDS = _set("id no nr num number code")
_TIME_UNITS = {
    word: words.split()[0]
    for words in (
        "seconds second s sec secs",
        "minutes minute min mins",
        "hours hour h hr hrs stunden heures horas",
        "days day d tag tage jour jours dias",
        "weeks week wk wochen",
        "months month monate mois",
        "years year yr yrs jahr jahre",
        "cycles cycle zyklus zyklen ciclo ciclos",
        "kilocycles kcycles",
        "megacycles mcycles",
        "revolutions revs",
        "km kilometres kilometers",
        "miles",
    )
    for word in words.split()
}
_USAGE = _set(
    "h hr hrs km miles mileage odometer distance kcycles kilocycles mcycles megacycles revolutions "
    "betriebsstunden laufzeit"
)
_WORD = re.compile(r"[^\W\d_]\.?[^\W\d_]")
# What pandas and readr call an index that had no name.
_LOST_INDEX = re.compile(r"Unnamed: ?0(\.\d+)?|level_\d|\.\.\.1")


class Name(NamedTuple):
    """A role, or "", and a rank that is lower the more surely the name gives it.

    The roles are "time", "unit", "value", "index", "condition", "summary" and "remark".
    """

    role: str = ""
    rank: int = 0


def words_of(name: str) -> tuple[str, ...]:
    """A name's words, without its unit, its digits and its accents."""
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub(r"[(\[].*", "", name))
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    return tuple(re.findall(r"[^\W\d_]+", plain))


def name_of(name: str, unit: str = "") -> Name:
    """What a column's name says."""
    if kind_of(name) >= Kind.QUANTITY:
        return Name("summary" if is_summary(name) else "")  # such as "+1 SD"
    if _LOST_INDEX.fullmatch(name):
        return Name("index")
    words = set(words_of(name))
    if len(name) == 1 and name not in "tTxy#№":
        return Name("time", 6) if name == "h" else Name("index" if name in ("i", "n") else "")
    meaning = meaning_of(" ".join(words_of(name)) if len(words) > 1 else name, unit)
    tagged = is_tagged(name)
    if words == {"tag"} and not tagged:
        return Name("time", 6)  # German for a day, unless something else is the time
    if meaning.role == "time" and not (words & _VALUES and meaning.qualified):
        return Name("time", meaning.rank + 2 * (name == "T") + 6 * tagged)
    if is_summary(name):
        return Name("summary")
    if words & _VALUES:
        return Name("value")
    if words & _REMARKS:
        return Name("remark")
    if words & _CONDITIONS or (name[:1] == "T" and words == {"t"} and unit):
        return Name("condition")
    if words & _USAGE and not tagged:
        return Name("time", 4)
    if tagged or re.search("[ _-][a-z]$", name):
        return Name()
    if words & _UNITS or (words & _THINGS and words <= _THINGS | _IDS | {"test"}):
        return Name("unit", 0 if words & _UNITS else 1)
    if meaning.role == "index" and not meaning.qualified:
        return Name("index")
    return Name("unit", 2) if words & _IDS else Name()


def role(name: str) -> str:
    """The role of a name that would show its row to be the header, or ""."""
    found = name_of(name).role
    return "" if found in ("summary", "remark") or is_tagged(name) else found


def is_tagged(name: str) -> bool:
    """Whether a name picks one of several, as "Laser 3" and "wear_B" do."""
    return bool(re.search(r"\d|[ _-][A-Z]$", split_name(name)[0]))


def is_summary(name: str) -> bool:
    """Whether a label is that of a mean, a spread or a limit. "SD 2" may be a unit's."""
    if not _WORD.search(name):
        return False
    words = set(words_of(re.sub(r"(?i)\b([a-z])\.(?=[a-z]\b)", r"\1", name)))
    if words == {"failure", "level"}:
        return True
    if _SUMMARIES.isdisjoint(words) or not words <= _SUMMARIES | _FILLERS | _VALUES | _UNITS:
        return False
    sure = words & _SURE_SUMMARIES or len(words & _SUMMARIES) > 1 or re.search("[%±+]|^-", name)
    return bool(sure) or not is_tagged(name)


def goes_with_summaries(name: str) -> bool:
    """Whether a label is a summary's if others are, as "n" and "25%" are."""
    return bool(re.fullmatch(r"n|\d\d?(\.\d+)? ?%", name))


def is_surely_summary(name: str) -> bool:
    """Whether such a label could not be a unit's, as "SE" or "Max" could."""
    return is_summary(name) and not _SURE_SUMMARIES.isdisjoint(words_of(name))


def stem(name: str) -> str:
    """What the names of one family share: "laser" for "Laser 3", and nothing for "B"."""
    return " ".join(word for word in words_of(name) if len(word) > 1)


def are_a_family(columns: Sequence[Column]) -> bool:
    """Whether names are those of like things, and not of different quantities."""
    names = [split_name(column.name)[0] for column in paced(columns)]
    stems = list(map(stem, paced(names, lambda _: 40)))
    shared = Counter(stems)
    if len(shared) > 1 and not _VALUES.isdisjoint(" ".join(shared).split()):
        return False
    # t, V, I is no list of units, as A, B, C is.
    lettered = len(names) > 3 or set(map(str.upper, names)) <= set("ABCDEFGH")
    coded = 0
    for name, its_stem in paced(zip(names, stems, strict=True)):
        if re.search(r"\d", name) or (shared[its_stem] > 1 if its_stem else lettered):
            coded += 1
        elif not name or len(its_stem) > 2:
            return False
    return 2 * coded > len(names)


def is_unit_word(name: str) -> bool:
    """Whether a name can hardly be that of anything but the units."""
    return not _UNITS.isdisjoint(words_of(name))


def may_be_measured(name: str) -> bool:
    """Whether the name of a condition or a summary could as well be that of the readings."""
    return not {"current", "voltage", "force", "torque", "pressure", "mean"}.isdisjoint(
        words_of(name)
    )


def time_unit(text: str) -> str:
    """What a name or a unit says that time is counted in: "hours" for "time_h"."""
    words = words_of(text)
    found = {_TIME_UNITS[word] for word in words if word in _TIME_UNITS}
    scaled = re.search(r"(?i)\d|thousand|million|\bk\b", text)
    return found.pop() if len(found) == 1 and not scaled else ""


def is_time_word(words: str) -> bool:
    """Whether the words before a heading's number make that a time. R writes X250 for 250."""
    return words in ("", "X") or bool(time_unit(words)) or name_of(words).role == "time"
