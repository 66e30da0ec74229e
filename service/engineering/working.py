"""What every tool's answer has: a conclusion, the working that leads to it, and what it assumes."""

from pydantic import BaseModel, ConfigDict


class Result(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Step(Result):
    """One line of working, in metric units whatever the reader's are, so that it can be checked by hand."""

    what: str
    how: str
    """The formula with its numbers filled in, or where the value comes from."""
    value: float
    unit: str


class Worked(Result):
    summary: str
    working: list[Step]
    notes: list[str] = []
