"""YAML as plain data that remembers its lines.

Scalars stay text until the schema reads them, so `18:00` is no base-60 number, a pump called `1.10` is
not `1.1`, and a country called `NO` is not false.
"""

import codecs
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import yaml

from ..errors import InputError
from . import quoting

# Notepad's "ANSI" is read where it gives Western words. Another script, or mixed UTF-8, gives these.
_NOT_WESTERN = re.compile(r"[^\x01-\x7fÀ-ÿ°²³µºª–‘’“”€\xa0]|[À-ÿ]{3}|[ÂÃ][\xa0-\xbf]")
MAX_BYTES = 20_000_000
MAX_DEPTH = 30
MAX_VALUES = 2_000_000

Place: TypeAlias = tuple[str | int, ...]
_VARIABLE = re.compile(r"\$\{(\w+)\}")
_LINE_BREAK = re.compile("\r\n|[\r\n\x85\u2028\u2029]")  # as YAML counts lines
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Mistake(NamedTuple):
    place: Place
    reason: str


class Document:
    def __init__(self, path: Path, environment: Mapping[str, str]) -> None:
        self.path = path
        self.mistakes: list[Mistake] = []
        self._environment = environment
        self._lines: dict[Place, int] = {(): 1}
        self._substituted: dict[Place, tuple[str, str]] = {}
        self._maybe_secret: set[Place] = set()
        text = _read_text(path)
        self._written = _LINE_BREAK.split(text)
        root = self._parse(text)
        self.data: Any = None if root is None else self._build(root, ())

    def error(self, mistakes: list[Mistake]) -> InputError:
        """These mistakes and the document's own, all at once and in the order of the file."""
        explained = {mistake.place for mistake in self.mistakes}  # what follows from these adds nothing
        kept = self.mistakes + [mistake for mistake in mistakes if mistake.place not in explained]
        described = sorted({self._describe(mistake) for mistake in kept})
        return InputError("\n".join(text for _, text in described))

    def _describe(self, mistake: Mistake) -> tuple[int, str]:
        place: Place = ()
        for step in mistake.place:
            # The schema sees a lone version as the first of a list, which the file does not have.
            if isinstance(step, str) or (*place, step) in self._lines:
                place = (*place, step)
        line = next(self._lines[place[:n]] for n in range(len(place), -1, -1) if place[:n] in self._lines)
        reason = mistake.reason
        if place in self._maybe_secret and reason.startswith(("unknown key", "already given")):
            place, reason = place[:-1], quoting.CUT_AT_A_COMMA
        key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in place).lstrip(".")
        if place in self._substituted:  # what came from the environment may be a secret
            written, value = self._substituted[place]
            reason = reason.replace(f'"{value}"', f'"{written}"')
        return line, f"{self.path}:{line}  {key + ': ' if key else ''}{reason}"

    def _parse(self, text: str) -> yaml.Node | None:
        try:
            self._check_events(text)
            return yaml.compose(text, _Loader)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line if error.problem_mark else 0
            if error.context_mark and "flow" in (error.context or ""):
                for number, written in enumerate(self._written[: line + 1]):
                    if number >= error.context_mark.line and quoting.hides_a_bracket(written):
                        raise InputError(f"{self.path}:{number + 1}  {quoting.CUT_AT_A_HASH}") from None
            culprit = "".join(self._written[line : line + 1])
            problem, advice = error.problem, "Check the indentation, brackets and quotes."
            if "\t" in culprit:
                advice = "Indent with spaces, not tabs."
            elif "${" in culprit:
                advice = 'Inside { } or [ ], put "${NAME}" in quotes.'
            elif re.search(r"\b(alias|anchor|tag)\b", f"{error.context} {problem}"):
                # The parser's own words may repeat the text.
                problem, advice = (
                    'a "*", "&" or "!" begins no alias or anchor that can be used',
                    quoting.QUOTE_IT,
                )
            raise InputError(f"{self.path}:{line + 1}  not valid YAML: {problem}. {advice}") from None
        except yaml.YAMLError:
            raise InputError(f"{self.path}: not a YAML text file: it holds control characters.") from None

    def _check_events(self, text: str) -> None:
        """Before anything is built: aliases multiply a file, and the C composer can overflow its stack."""
        values, sizes = 0, dict[str | None, int]()
        begun: list[tuple[str | None, int]] = []
        for event in yaml.parse(text, _Loader):
            if isinstance(event, yaml.CollectionStartEvent):
                begun.append((event.anchor, values))
            elif isinstance(event, yaml.CollectionEndEvent):
                anchor, before = begun.pop()
                sizes[anchor] = values - before
                continue
            values += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
            if len(begun) > MAX_DEPTH:
                raise InputError(f"{self.path}: nested more than {MAX_DEPTH} levels deep.")
            if values > MAX_VALUES:
                raise InputError(
                    f"{self.path}: more than {MAX_VALUES:,} keys and values, with aliases expanded."
                )
            if reason := quoting.swallows_text(event):
                line = event.start_mark.line if event.start_mark else 0
                raise InputError(f"{self.path}:{line + 1}  {reason} {quoting.QUOTE_IT}")

    def _build(self, node: yaml.Node, place: Place, its_key: yaml.Node | None = None) -> Any:
        self._check_depth(len(place))
        if isinstance(node, yaml.MappingNode):
            built = {}
            for name, (key, value) in self._entries(node, place, len(place)).items():
                self._lines[(*place, name)] = key.start_mark.line + 1
                built[name] = self._build(value, (*place, name), key)
            return built
        if isinstance(node, yaml.SequenceNode):
            self._lines.update({(*place, n): item.start_mark.line + 1 for n, item in enumerate(node.value)})
            return [self._build(item, (*place, n)) for n, item in enumerate(node.value)]
        if quoting.lost_to_a_comment(its_key, node, self._written):
            self.mistakes.append(Mistake(place, quoting.CUT_AT_A_HASH))
        return None if node.tag.endswith(":null") else self._substitute(node.value, place)

    def _entries(self, node: yaml.Node, place: Place, depth: int) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        merged, own = {}, {}
        self._maybe_secret.update((*place, name) for name in quoting.rest_of_secrets(node))
        for key, value in node.value:
            self._check_depth(depth)
            if not isinstance(key, yaml.ScalarNode):
                self.mistakes.append(Mistake(place, "a key must be plain text."))
            elif key.tag.endswith(":merge"):
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if isinstance(source, yaml.MappingNode):
                        merged = self._entries(source, place, depth + 1) | merged
                    else:
                        self.mistakes.append(Mistake(place, '"<<" takes a mapping.'))
            else:
                if key.value in own:
                    first = own[key.value][0].start_mark.line + 1
                    self.mistakes.append(Mistake((*place, key.value), f"already given on line {first}."))
                own[key.value] = key, value
        return merged | own

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise InputError(
                f"{self.path}: an alias refers to itself, or nests over {MAX_DEPTH} levels deep."
            )

    def _substitute(self, text: str, place: Place) -> str:
        names = _VARIABLE.findall(text)
        if unset := [name for name in names if name not in self._environment]:
            self.mistakes.append(Mistake(place, f"the environment variable {unset[0]} is not set."))
        elif names:
            self._substituted[place] = text, _VARIABLE.sub(lambda match: self._environment[match[1]], text)
            return self._substituted[place][1]
        return text


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: larger than {MAX_BYTES // 1_000_000} MB, the limit for a site file.")
    try:
        text = raw.decode(
            "utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
        )
    except UnicodeDecodeError as error:
        text = raw.decode("cp1252", "replace")
        if _NOT_WESTERN.search(text):
            line = raw.count(b"\n", 0, error.start) + 1
            raise InputError(f"{path}:{line}  this is not UTF-8 text. Save the file as UTF-8.") from None
    return text.replace("\N{NO-BREAK SPACE}", " ")  # pasted from a web page
