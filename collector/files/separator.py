"""What parts the cells of a line."""

import csv
import re

from ...model.language import translatable
from .numbers import is_number, is_value
from .stamps import is_stamp

SPACES = " "
NAMES = {
    "\t": translatable("tabs"),
    ";": translatable("semicolons"),
    ",": translatable("commas"),
    "|": translatable("bars"),
    SPACES: translatable("spaces"),
}

_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?\W*', re.IGNORECASE)
_DATE_WORD = "(?:date|data|fecha|datum)"
_TIME_WORD = "(?:time|hora|uhrzeit|zeit)"
# Spaces part cells, except inside a date and time, inside quotes, and before a unit in brackets.
_SPACED_CELL = re.compile(
    rf"""(?ix) \d+[-/.]\w+[-/.]\d+ \s+ \d+:[\d:.,+Z-]+ (?:\s[AP]M\b)?
    | {_DATE_WORD} \s+ {_TIME_WORD}\b
    | "[^"]*"
    | \S+ (?:\s[\[(][^\])]*[\])])?"""
)
_LINES_TRIED = 200


def find_separator(lines: list[str]) -> str:
    """The separator that leaves the most text in cells that are whole numbers or times."""
    if lines and (declared := _DECLARED.fullmatch(lines[0])):
        return declared[1]
    tried = lines[:: len(lines) // _LINES_TRIED + 1]
    scores = {separator: sum(_legible(line, separator) for line in tried) for separator in NAMES}
    best = max(NAMES, key=lambda separator: scores[separator])
    if best != SPACES:
        return best
    # Spaces also part the words of a remark, or a number from its unit, so any real separator beats them.
    del scores[SPACES]
    rival = max(scores, key=lambda separator: scores[separator])
    return rival if scores[rival] > sum(_legible(line, SPACES) for line in tried) / 2 else SPACES


def split_on_spaces(line: str) -> list[str]:
    cells: list[str] = _SPACED_CELL.findall(line)
    if "  " in line.strip() and not any(map(is_number, cells)) and not any(map(is_stamp, cells)):
        # Headings that are set wide apart may hold single spaces.
        cells = re.split(r"\s{2,}", re.sub(rf"(?i)({_DATE_WORD})\s+({_TIME_WORD})\b", r"\1 \2", line.strip()))
    return [cell.strip('"') for cell in cells]


def _legible(line: str, separator: str) -> int:
    try:
        cells = (
            split_on_spaces(line)
            if separator == SPACES
            else next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        )
    except csv.Error:
        return 0
    if len(cells) < 2:
        return 0
    return sum(len(cell.strip()) + 1 for cell in cells[:50] if is_stamp(cell) or is_value(cell))
