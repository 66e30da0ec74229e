"""Why pumps have no duty point."""

from ...model.errors import InputError
from ...model.language import tr
from .running_pump import RunningPump


class OutOfRangeError(InputError):
    """The curves do not reach what is asked, and are not extended to it."""


def past_the_end(flow: float, head: float) -> OutOfRangeError:
    return OutOfRangeError(
        tr(
            "The flow would be past the end of the curve, {flow:,.1f flow} at {head:,.1f pressure}, where a "
            "pump may cavitate and overload its motor. Throttle it, slow it, or add points to its curve.",
            flow=flow,
            head=head,
        )
    )


def short_of(flow: float, highest: float, asked: float) -> OutOfRangeError:
    if flow:
        return OutOfRangeError(
            tr(
                "The curves do not cross: the system asks for {asked:,.1f pressure} at {flow:,.1f flow}, "
                "where the pump's points begin, and they reach {highest:,.1f pressure} at most. The flow is "
                "less than that, or none.",
                asked=asked,
                flow=flow,
                highest=highest,
            )
        )
    return OutOfRangeError(
        tr(
            "The curves do not cross: the system asks for {asked:,.1f pressure} at rest, and more as water "
            "flows, while the curve reaches {highest:,.1f pressure} at most.",
            asked=asked,
            highest=highest,
        )
    )


def undecided(pump: RunningPump, head: float) -> OutOfRangeError:
    if pump.shut_off_head is None and pump.heads.argmax() == 0:
        return OutOfRangeError(
            tr(
                "Against about {head:,.1f pressure}, {pump} would give less than the {flow:,.1f flow} at "
                "which its curve begins, or nothing. Add its head at shut-off to the curve.",
                pump=pump.name,
                head=head,
                flow=pump.flows[0],
            )
        )
    return OutOfRangeError(
        tr(
            "There is no steady duty point: {head:,.1f pressure} is about the top of the drooping curve of "
            "{pump}, so its flow would surge.",
            pump=pump.name,
            head=head,
        )
    )
