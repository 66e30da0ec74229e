"""The envelopes that LoRaWAN network servers put around an uplink."""

from typing import NamedTuple

from ...model.phrases import Phrase
from .payloads import ABSENT, Steps, UnusableError, find


class Envelope(NamedTuple):
    server: str
    identity: Steps
    raw: Steps
    decoded: Steps
    time: str

    def encloses(self, document: object) -> bool:
        return find(document, self.identity) is not ABSENT

    def contents(self, document: object) -> object:
        """What the server decoded, or ABSENT for another event, such as a join, and for an empty uplink."""
        if not self.encloses(document):
            raise UnusableError(
                Phrase(
                    'the payload is not from {server}: it has no "{identity}".',
                    server=self.server,
                    identity=self.identity[0],
                )
            )
        # Some decoders make up values for an uplink without bytes.
        if find(document, self.raw) in (ABSENT, None, ""):
            return ABSENT
        decoded = find(document, self.decoded)
        if decoded in (ABSENT, None):
            raise UnusableError(
                Phrase(
                    "the uplink is not decoded. Give the device a decoder in {server}.", server=self.server
                )
            )
        return decoded


ENVELOPES = {
    "things-stack": Envelope(
        "The Things Stack",
        identity=("end_device_ids",),
        raw=("uplink_message", "frm_payload"),
        decoded=("uplink_message", "decoded_payload"),
        time="received_at",
    ),
    "chirpstack": Envelope(
        "ChirpStack", identity=("deviceInfo",), raw=("data",), decoded=("object",), time="time"
    ),
}
