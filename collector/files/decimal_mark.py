"""Whether `1,234` is a little over one or over a thousand."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property

from ...model.errors import InputError
from ...model.language import tr, translatable
from ...model.readings import Times
from .cells import Cells
from .controls import DECIMAL
from .numbers import Numbers, evidence_in, number_shapes, parse_numbers
from .options import Mark
from .table import Table

MARK_NAMES = {"point": translatable("decimal point"), "comma": translatable("decimal comma")}


class NumberReader:
    """Reads a table's numbers, each column with the decimal mark that the file bears out."""

    def __init__(
        self,
        table: Table,
        witnesses: Sequence[int],
        given: Mark | None,
        ungrouped: bool = False,
        advice: str = translatable("Give {marks}."),
    ) -> None:
        """`witnesses` are the columns that count as evidence; `ungrouped` rules out thousands marks."""
        self._table = table
        self._witnesses = witnesses
        self._given: Mark | None = given
        self._ungrouped = ungrouped
        self._advice = advice
        self._votes: defaultdict[int, Counter[Mark]] = defaultdict(Counter)
        self.marks_used: set[Mark] = {given} if given else set()

    def read(self, column: int, cells: Cells, lines: Times) -> Numbers:
        shapes = number_shapes(cells)
        return parse_numbers(cells, self._given or self._mark(column, cells, shapes, lines), shapes)

    def _mark(self, column: int, cells: Cells, shapes: list[str], lines: Times) -> Mark:
        found = evidence_in(shapes)
        votes = self._votes[column]
        votes.update(found.votes)
        if found.doubtful is not None:
            mark = self._settle(votes, cells[found.doubtful].strip(), int(lines[found.doubtful]))
        elif votes:
            mark = votes.most_common(1)[0][0]
        else:
            return "point"
        self.marks_used.add(mark)
        return mark

    def _settle(self, votes: Counter[Mark], cell: str, line: int) -> Mark:
        written: Mark = "comma" if "," in cell else "point"
        if self._ungrouped or votes[written] > votes.total() * 0.9:
            return written
        if written == "point" and self._table.grid.separator == "," and not votes:
            return written
        # Reading the mark as one of thousands multiplies by a thousand, so nothing may speak against it.
        marks = set(votes) | self._marks_in_file
        if len(marks) == 1:
            return marks.pop()
        cause = tr("the file uses both marks") if marks else tr("nothing else in the file tells")
        raise InputError(
            tr(
                '{label}:{line}: "{cell}" may have a {mark_name} or a thousands mark, and {cause}. {advice}',
                label=self._table.label,
                line=line,
                cell=cell,
                mark_name=tr(MARK_NAMES[written]),
                cause=cause,
                advice=tr(self._advice, marks=DECIMAL.named(*MARK_NAMES)),
            )
        )

    @cached_property
    def _marks_in_file(self) -> set[Mark]:
        """Reads ahead as far as the first cells that tell."""
        for chunk in self._table.chunks():
            marks: set[Mark] = set()
            for column in self._witnesses:
                marks.update(evidence_in(number_shapes(chunk.column(column))).votes)
            if marks:
                return marks
        return set()
