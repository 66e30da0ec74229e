"""Which characters a file's bytes stand for."""

import codecs
import re

from ...model.errors import InputError
from ...model.language import tr
from .controls import ENCODING

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western words have an accent here and there; other scripts are runs of high bytes.
_OTHER_SCRIPT = re.compile(rb"[\xc0-\xff][\x80-\xff]{3}")
_STRAY_BYTES = "pumpwatch-stray-bytes"


def find_encoding(start: bytes, given: str | None) -> str:
    """The codec for a file that begins with these bytes."""
    if given:
        try:
            "".encode(given)
        except (LookupError, ValueError):
            raise InputError(
                tr(
                    '{control} "{given}" is not known. Try utf-8, utf-16, cp1252 or cp850.',
                    control=ENCODING.named(),
                    given=given,
                )
            ) from None
        return codecs.lookup(given).name
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if abs(even - odd) > len(start[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return _code_page(start)
    return "utf-8"


def error_handler(encoding: str) -> str:
    """A file that starts as plain ASCII passes for UTF-8, and may prove to be Windows text later."""
    return _STRAY_BYTES if encoding == "utf-8" else "replace"


def _code_page(start: bytes) -> str:
    if re.search(rb"[\xc2\xc3][\x80-\xbf]", start.partition(b"\n")[0]) or start.startswith(codecs.BOM_UTF8):
        return "utf-8"  # with a damaged byte further down
    if not _OTHER_SCRIPT.search(start.replace(b"\xff", b"")):
        return "cp1252"
    from charset_normalizer import from_bytes

    telling = b"\n".join([line for line in start.splitlines() if not line.isascii()][:50])
    best = from_bytes(telling, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le"]).best()
    return best.encoding if best else "cp1252"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_text)
