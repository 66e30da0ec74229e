"""The engineering tools, as functions. These names are public, and later releases keep them.

Each takes numbers in the usual units or text such as "11.6 L/s", and returns a result with a `summary`, its
`working` and its `notes`. What cannot be answered raises `InputError`, with the reason.
"""

from .model.errors import InputError
from .service.engineering.audit import audit, audit_file
from .service.engineering.audit_pump import audit_pump
from .service.engineering.boosters import booster_duty
from .service.engineering.catalogue import read_catalogue
from .service.engineering.diesel import diesel_set
from .service.engineering.duty import duty_point
from .service.engineering.economic_diameter import economic_diameter
from .service.engineering.engines import fit_engine
from .service.engineering.npsh import npsh_margin
from .service.engineering.pipe_condition import pipe_condition
from .service.engineering.pipe_loss import pipe_loss
from .service.engineering.pump_test import pump_test
from .service.engineering.selection import select_pumps
from .service.engineering.starts import allowed_starts, pressure_vessel

__all__ = [
    "InputError",
    "allowed_starts",
    "audit",
    "audit_file",
    "audit_pump",
    "booster_duty",
    "diesel_set",
    "duty_point",
    "economic_diameter",
    "fit_engine",
    "npsh_margin",
    "pipe_condition",
    "pipe_loss",
    "pressure_vessel",
    "pump_test",
    "read_catalogue",
    "select_pumps",
]
