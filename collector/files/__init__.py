"""Reads the history files and pump curves that loggers, SCADA systems and spreadsheets write."""

from .curve import read_curve
from .history import HistoryFile
from .options import ReadOptions
from .per_row import Holding, PerRow, UseColumns
from .previewing import Offered, preview
from .recognition import is_between_lines
from .results import Batch, Column, Skipped, Survey
from .surveying import survey

__all__ = [
    "Batch",
    "Column",
    "HistoryFile",
    "Holding",
    "Offered",
    "PerRow",
    "ReadOptions",
    "Skipped",
    "Survey",
    "UseColumns",
    "is_between_lines",
    "preview",
    "read_curve",
    "survey",
]
