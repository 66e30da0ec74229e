"""The field audit: one visit's readings, electrical against hydraulic."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...model.engineering.audit import Visit
from ...model.engineering.checking import checked, read_checked
from ...model.errors import InputError
from ...model.site.document import Document
from .audit_results import Audit
from .audit_verdict import audited


def audit(
    *,
    readings: Mapping[str, float | str],
    head: Mapping[str, Any] | None = None,
    main: Mapping[str, Any] | None = None,
    motor: Mapping[str, Any] | None = None,
    drive: str | None = None,
    cable: Mapping[str, Any] | None = None,
    specific_gravity: float = 1,
    hours_per_day: float | None = None,
    hours_per_year: float | None = None,
    energy_price: float | None = None,
    currency: str = "",
    uncertainty: Mapping[str, float | str] | None = None,
) -> Audit:
    """Follow the power from the meter to the water, and say whether the readings can all be true.

    The arguments are the keys of an audit file. Any of the readings may be left out: the answer has what
    the rest allow. It is for a three-phase set in steady running, and grades motors of 3.7 to 261 kW.

    >>> visit = audit(
    ...     readings={"flow": "11.6 L/s", "discharge_pressure": "73 psi", "well_depth": 36, "power": 29},
    ...     head={"pipes": [{"length": 96.4, "diameter": "100 mm", "c": 140, "k": 3.15}]},
    ...     main={"lift": 45.3, "pipes": [{"length": 1726.6, "diameter": "150 mm", "c": 140, "k": 30.8}]},
    ... )
    >>> visit.consistent, round(visit.efficiency, 2), visit.grade
    (True, 0.35, 'under_minimum')
    """
    return audited(checked(Visit, locals()))


def audit_file(path: Path | str) -> Audit:
    """As `audit`, from YAML. Mistakes name their lines."""
    try:
        return audited(read_checked(Visit, Path(path)))
    except InputError:
        document = Document(Path(path), environment={})
        if isinstance(document.data, dict) and "stations" in document.data:
            raise InputError(
                f"{path} is a site file. Name the pump to audit, as in --for north/p1."
            ) from None
        raise
