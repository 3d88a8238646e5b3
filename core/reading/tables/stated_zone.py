"""What a table says of the zone of its times, outside the cells that hold them.

The first of these counts: the name of the column of times; a column of zones; a note on the column of times; an offset
or a zone among the facts in the notes, perhaps one for each location; a sentence in the notes.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...series.labels import label_of
from ...series.times import HOUR, MINUTE
from .column_names import name_words
from .date_column import rows_by_text
from .noted_place import NotedStations
from .notes import Fact, note_text
from .table import Table
from .zone_names import mention_starts, zone_called, zone_in_text
from .zone_wording import is_plainly_utc, names_unknown_zone
from .zones import UTC, Zone, fixed_zone

# These patterns see a name as words in lower case.
_OWNER = r"((data|local|site|station) )?"
_OFFSET_KEY = re.compile(
    rf"{_OWNER}((utc|gmt|tz|time|time ?zone) ?offset|(time )?(offset|hours|difference) (from|to) (utc|gmt))( in)?"
    r"( (h|hours?|min|minutes|s|sec|seconds))?"
)
_ZONE_KEY = re.compile(
    rf"{_OWNER}(time ?zone|tz|zeitzone|tijdzone|tidszone?|fuseau horaire|zona horaria)"
    r"( (name|abbreviation|abbr|code|cd|id|used|of (the )?data))?"
)
#: Starts a key that gives the zone of the place, which need not be that of the times.
_OF_THE_PLACE = ("local", "site", "station")
_UNIT_IN_KEY = re.compile(r"\b(?P<unit>h(?=(ours?)?\b)|m(?=in(utes)?\b)|s(?=(ec(onds)?)?\b))")

#: What shows that a line of notes is about the times.
_ABOUT_TIMES = re.compile(r"time|\bdates?\b|\bhours?\b|zeit|tijd|heure|\bhora|\bin (?-i:[A-Z]{3})", re.IGNORECASE)
#: What shows that it is about the file, as in "Exported on 1 May at 12:00 CET".
_ABOUT_THE_FILE = re.compile(
    r"creat|generat(ed|ion ?time)|export|download|retriev|issued|updat|modif|revis|access|print|request|erstellt",
    re.IGNORECASE,
)
_ABOUT_ALL_TIMES = re.compile(r"\btimes\b|time ?stamps|\bdates\b|time ?zone|zeiten|zeitangaben|tijden", re.IGNORECASE)
_ZONE_OF_THE_PLACE = re.compile(rf"({'|'.join(_OF_THE_PLACE)})[ _]time[ _]?zone", re.IGNORECASE)
_UTC_OR_GMT = re.compile(r"utc|gmt", re.IGNORECASE)
#: As in "UTC+0" and "Etc/UTC", which need no plain words around them.
_EXACTLY_UTC = re.compile(r"(utc|gmt):? ?[+-] ?0|etc/", re.IGNORECASE)
#: A zone after this belongs to one time only, as in "from 06:00 CET".
_ONE_TIME = re.compile(r"(\d[:.]\d\d|\b\d\d?|\d ?[AP]M) ?\(?$")
_LOCAL_TIME = re.compile(
    r"local[ _]?(\w+ )?(date|time)|(time|date)[ _(]*local|time ?zone|(standard|summer|solar) time|daylight.saving"
    r"|utc.offset|ortszeit|lokalzeit|lokale (zeit|tijd)|heure locale|hora local|(?<![a-z])(lst|ldt|lt|tst)(?![a-z])",
    re.IGNORECASE,
)
#: Solar time in bands of 15 degrees, as NASA POWER has it, and that of the place itself.
_BANDED_SOLAR_TIME = re.compile(r"\bLST\b|local solar time", re.IGNORECASE)
_EXACT_SOLAR_TIME = re.compile(r"\bTST\b|(true|apparent|mean) solar time", re.IGNORECASE)
_STANDARD_TIME = re.compile(r"standard time", re.IGNORECASE)
_NO_SUMMER_TIME = re.compile(r"\b(no|not|without|ohne|keine)\b.{0,20}(dst|daylight|summer|sommer)", re.IGNORECASE)
_SECONDS_PER_DEGREE = 240
#: A row of units is among this many rows just before the data.
_UNIT_ROWS = 2
#: The values that say nothing.
_BLANKS = ("", "-", "n/a", "na", "none", "null")


@dataclass(frozen=True)
class Statement:
    """A zone as the table states it."""

    #: None if it cannot be read.
    zone: Zone | None
    #: The table's own words.
    text: str
    #: Where they are: "its notes", "its column tz".
    place: str
    #: The rows that it holds for; None for all.
    rows: np.ndarray | None = None


def zone_columns(table: Table) -> list[str]:
    """The columns that are named for an offset or a zone, offsets first."""
    names = [name for name in dict.fromkeys(table.header) if _is_zone_key(_unbracketed_words(name))]
    # A column that is just called TZ and holds numbers is more likely Tanzania.
    names = [name for name in names if name != "TZ" or name not in table.numeric_columns()]
    names += [name for name in table.header if name.lower() == "zone" and _are_zones(set(table.texts(name)))]
    return sorted(names, key=lambda name: not _OFFSET_KEY.fullmatch(_unbracketed_words(name)))


def stated_zones(table: Table, column_names: Sequence[str], has_local_twin: bool) -> list[Statement]:
    """What the table says of the times in these columns; nothing if it says nothing.

    With ``has_local_twin``, another column holds the local times, and so any zone of the whole table is that one's.
    """
    sources = [_in_column_names(column_names), _in_notes_on_columns(table, column_names)]
    if not has_local_twin:
        sources += [_in_zone_column(table), _in_facts(table), _in_sentences(table)]
    unreadable: list[Statement] = []
    for source in sources:
        statements = list(source)
        if any(statement.zone for statement in statements):
            return statements
        unreadable = unreadable or statements
    return [_as_solar_time(statement, table) for statement in unreadable]


def _are_zones(texts: set[str]) -> bool:
    """Whether they are time zones, and no market's zones such as WEST or PT."""
    return texts != {"WEST"} and all(mention_starts(text) == [0] for text in texts)


def _unbracketed_words(name: str) -> str:
    return " ".join(name_words(re.split(r"[(\[]", name)[0]))


def _is_zone_key(words: str) -> bool:
    return bool(_OFFSET_KEY.fullmatch(words) or _ZONE_KEY.fullmatch(words))


def _unit_in(key: str) -> str:
    unit = _UNIT_IN_KEY.search(" ".join(name_words(key)))
    return unit["unit"] if unit else ""


def _in_column_names(names: Sequence[str]) -> Iterator[Statement]:
    for name in names:
        bracketed = re.search(r"[(\[](?P<text>[^()\[\]]*)", name)
        zone = zone_called(bracketed["text"]) if bracketed and not bracketed["text"][:1].isdecimal() else None
        # In "time_cet" and "HourUTC" the zone is a word of the name.
        words = " ".join(name_words(name)).upper()
        zone = zone or zone_in_text(name if mention_starts(name) else words)
        if zone or mention_starts(words) or _LOCAL_TIME.search(name) or names_unknown_zone(name):
            yield Statement(zone, name, "its header")
            return


def _in_notes_on_columns(table: Table, names: Sequence[str]) -> Iterator[Statement]:
    """From a fact such as "time: UTC", or from the cell under the column's name in a row of units."""
    texts = [fact.value for fact in table.facts if fact.key in names and not fact.about]
    locations = {fact.about for fact in table.facts if fact.about}
    for note in table.notes[-_UNIT_ROWS:]:
        is_row_of_units = len(note.cells) == len(table.header) and note.cells[0] not in locations
        cells = [note.cell(table.position(name)) for name in names] if is_row_of_units else []
        texts += [cell for cell in cells if not _ABOUT_TIMES.search(cell)]
    for text in texts:
        zone = _zone_of_sentence(text)
        if zone and _free_mentions(text) and not _is_about_the_file(text):
            yield Statement(zone, text, "its notes")
            return


def _in_zone_column(table: Table) -> Iterator[Statement]:
    for name in zone_columns(table)[:1]:
        rows_of_text = rows_by_text(table.texts(name))
        for text, rows in rows_of_text.items():
            zone = zone_called(text, _unit_in(name), beside=rows_of_text)
            # Where rows differ in their abbreviations, each means just what it says.
            if zone and len(rows_of_text) > 1:
                zone = replace(zone, region="")
            yield Statement(zone, text, f"its column {name}", rows)


def _in_facts(table: Table) -> Iterator[Statement]:
    facts = [fact for fact in table.facts if _is_zone_key(_unbracketed_words(fact.key))]
    facts = [_said_once(fact, table.separator or " ") for fact in facts if fact.value.lower() not in _BLANKS]
    facts_about: dict[str, list[Fact]] = {}
    for fact in sorted(facts, key=_distrust):
        facts_about.setdefault(fact.about, []).append(fact)
    if "" in facts_about:
        statement = _best_statement(facts_about[""])
        is_of_the_place = facts_about[""][0].name.startswith(_OF_THE_PLACE)
        says_utc = any(sentence.zone == UTC for sentence in _in_sentences(table))
        yield Statement(UTC, "UTC", "its notes") if is_of_the_place and says_utc else statement
    elif facts_about:
        yield from _by_location(table, facts_about)


def _said_once(fact: Fact, separator: str) -> Fact:
    """A row such as "utc_offset,5,5" has a value for each column, and no decimal comma."""
    return fact._replace(value=f"{separator} ".join(dict.fromkeys(fact.value.split(separator))))


def _distrust(fact: Fact) -> tuple[bool, bool]:
    """An offset comes before a name: Open-Meteo names a zone, yet keeps one offset all year."""
    return fact.name.startswith(_OF_THE_PLACE), not _OFFSET_KEY.fullmatch(_unbracketed_words(fact.key))


def _best_statement(facts: Sequence[Fact]) -> Statement:
    for fact in facts:
        zone = zone_called(fact.value, _unit_in(fact.key))
        if zone and not _is_doubtful_utc(zone, fact.value):
            return Statement(_as_qualified(zone, fact.value), f"{fact.key} {fact.value}", "its notes")
    return Statement(None, f"{facts[0].key} {facts[0].value}", "its notes")


def _by_location(table: Table, facts_about: dict[str, list[Fact]]) -> Iterator[Statement]:
    statement_of = {label_of(about): _best_statement(facts) for about, facts in facts_about.items()}
    statements = list(statement_of.values())
    if len({statement.zone for statement in statements}) == 1:
        yield statements[0]
        return
    key = next(iter(facts_about.values()))[0].about_key
    column_name = table.find(key)
    unknown = Statement(None, f"a zone for each {key}", "its notes")
    if column_name is None:
        yield unknown
        return
    for text, rows in rows_by_text(table.texts(column_name)).items():
        yield replace(statement_of.get(label_of(text), unknown), rows=rows)


def _in_sentences(table: Table) -> Iterator[Statement]:
    lines = [note_text(note, table.separator) for note in table.notes]
    lines = [line for line in lines if not _is_about_the_file(line) and not _ZONE_OF_THE_PLACE.match(line)]
    telling = [line for line in lines if _tells_the_zone(line)]
    if telling:
        yield Statement(_zone_of_sentence("; ".join(telling)), telling[0], "its notes")
        return
    for line in lines:
        if _hints_at_a_zone(line):
            yield Statement(None, line, "its notes")
            return


def _hints_at_a_zone(line: str) -> bool:
    """Whether a line that does not tell the zone still gives reason to doubt that it is UTC."""
    has_zoned_time = len(mention_starts(line)) > len(_free_mentions(line))
    mentions_utc = bool(mention_starts(line) and _UTC_OR_GMT.search(line))
    if (has_zoned_time or mentions_utc) and zone_in_text(line) != UTC:
        return True
    return names_unknown_zone(line) or bool(_LOCAL_TIME.search(line) and _ABOUT_TIMES.search(line))


def _is_doubtful_utc(zone: Zone, text: str) -> bool:
    """Whether the text mentions UTC without plainly saying that the times are in it."""
    return zone == UTC and bool(mention_starts(text)) and not (is_plainly_utc(text) or _EXACTLY_UTC.search(text))


def _is_about_the_file(line: str) -> bool:
    return bool(_ABOUT_THE_FILE.search(line)) and not _ABOUT_ALL_TIMES.search(line)


def _zone_of_sentence(text: str) -> Zone | None:
    zone = zone_in_text(text)
    if zone is None or _is_doubtful_utc(zone, text):
        return None
    return _as_qualified(zone, text)


def _free_mentions(line: str) -> list[int]:
    """Where the line mentions a zone that does not just belong to one time."""
    return [start for start in mention_starts(line) if not _ONE_TIME.search(line[:start])]


def _tells_the_zone(line: str) -> bool:
    starts = _free_mentions(line)
    is_only_a_zone = starts == [0] and len(line.split()) <= 2
    return is_only_a_zone or bool(starts and _ABOUT_TIMES.search(line))


def _as_qualified(zone: Zone, text: str) -> Zone:
    """An abbreviation is meant strictly where the text rules out summer time."""
    is_strict = _NO_SUMMER_TIME.search(text) or _STANDARD_TIME.search(text)
    return replace(zone, region="") if is_strict else zone


def _as_solar_time(statement: Statement, table: Table) -> Statement:
    """With the zone that the longitude in the notes gives, if the statement is of solar time: 15 degrees an hour."""
    is_exact = bool(_EXACT_SOLAR_TIME.search(statement.text))
    is_banded = _BANDED_SOLAR_TIME.search(statement.text) and not _STANDARD_TIME.search(statement.text)
    place = NotedStations(table).place("", table.header[-1]) if is_exact or is_banded else None
    if place is None:
        return statement
    east_degrees = place.lon - 360 if place.lon > 180 else place.lon
    step_seconds = MINUTE if is_exact else HOUR
    zone = fixed_zone(round(east_degrees * _SECONDS_PER_DEGREE / step_seconds) * step_seconds)
    return replace(statement, zone=replace(zone, name=f"mean solar time at longitude {place.lon:g} ({zone.name})"))
