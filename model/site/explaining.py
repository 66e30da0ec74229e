"""The schema's complaints, as mistakes in plain words."""

from typing import Any, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..errors import suggestion
from ..language import local_digits, tr, translatable
from .document import Mistake, Place
from .fields import Section

_REASONS = {
    "missing": translatable("this key is required."),
    "too_short": translatable("this must not be empty."),
    "finite_number": translatable('"{input}" is not a finite number.'),
    "model_type": translatable("expected keys and values here, like {{key: value}}."),
    "dict_type": translatable("expected keys and values here, like {{key: value}}."),
    "tuple_type": translatable("expected a list here, like [a, b]."),
    "string_type": translatable("expected one value here."),
    "float_type": translatable("expected a number here."),
    "float_parsing": translatable('"{input}" is not a number.'),
    "int_parsing": translatable('"{input}" is not a whole number.'),
    "bool_parsing": translatable('"{input}" is neither on nor off.'),
    "date_from_datetime_parsing": translatable('"{input}" is not a date. Write it like 2025-11-20.'),
}
_BOUNDS = {
    "greater_than": translatable("this must be greater than {bound}."),
    "greater_than_equal": translatable("this must be greater than or equal to {bound}."),
    "less_than": translatable("this must be less than {bound}."),
    "less_than_equal": translatable("this must be less than or equal to {bound}."),
}


def explain(error: ValidationError, root: type[Section]) -> list[Mistake]:
    mistakes = []
    for detail in error.errors():
        place = detail["loc"]
        reason = reason_of(detail)
        if detail["type"] == "extra_forbidden":
            reason = tr("unknown key.{hint}", hint=suggestion(str(place[-1]), _keys_at(root, place[:-1])))
            if str(place[-1])[:1].isdigit() and detail["input"] is None:
                reason = tr(
                    "a comma has cut a number in two here. Use a decimal point, and no thousands mark."
                )
        steps = tuple(step for step in place if step != "[key]" and not _is_protocol(step))
        mistakes.append(Mistake(steps, reason))
    return mistakes


def reason_of(detail: ErrorDetails) -> str:
    if detail["type"] == "value_error":
        return str(detail.get("ctx", {})["error"])
    if detail["type"] in _REASONS:
        return tr(_REASONS[detail["type"]], input=str(detail["input"]))
    if detail["type"] in _BOUNDS:
        (bound,) = detail.get("ctx", {}).values()
        as_typed = format(bound, ".15g") if isinstance(bound, float) else str(bound)
        return tr(_BOUNDS[detail["type"]], bound=local_digits(as_typed))
    return detail["msg"].replace("Input should", "this must").rstrip(".") + "."


def _is_protocol(step: str | int) -> bool:
    """Pydantic puts the tag of a device's kind, like <modbus>, among the keys of an error's place."""
    return isinstance(step, str) and step.startswith("<") and step.endswith(">")


def _keys_at(root: type[Section], place: Place) -> list[str]:
    """The keys that the section at this place may have."""
    kinds: list[Any] = [root]
    for step in place:
        if _is_protocol(step):
            kinds = [kind for kind in kinds if str(step).strip("<>") in kind.model_fields]
        else:
            kinds = [inner for kind in kinds for inner in _bare(_step_into(kind, step))]
    return [key for kind in kinds if hasattr(kind, "model_fields") for key in kind.keys()]  # noqa: SIM118


def _step_into(kind: Any, step: str | int) -> Any:
    if get_origin(kind) is dict:
        return get_args(kind)[1]
    if get_origin(kind) is tuple:
        return get_args(kind)[0]
    return kind.model_fields[step].annotation


def _bare(kind: Any) -> list[Any]:
    """The sections and containers inside a union or an annotation."""
    if get_origin(kind) in (dict, tuple) or (isinstance(kind, type) and issubclass(kind, Section)):
        return [kind]
    return [inner for argument in get_args(kind) for inner in _bare(argument)]
