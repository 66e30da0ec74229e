"""Certificates, and what can go wrong with them."""

import ssl
from pathlib import Path

from ...model.errors import InputError
from ...model.phrases import Phrase
from ...model.site.mqtt import Tls
from ...model.site.sources import Endpoint

# OpenSSL's X509_V_ERR numbers.
_NOT_YET_VALID, _EXPIRED, _OTHER_HOST, _OTHER_ADDRESS = 9, 10, 62, 64


def tls_context(tls: Tls) -> ssl.SSLContext:
    """The broker's certificate and name are always checked."""
    for path in filter(None, (tls.ca, tls.certificate, tls.key)):
        _must_be_readable(path)
    try:
        context = ssl.create_default_context(cafile=tls.ca)
    except ssl.SSLError:
        raise InputError(f"{tls.ca} holds no certificate in PEM form.") from None
    if tls.certificate:
        try:
            # Without a password OpenSSL would ask for one on the terminal.
            context.load_cert_chain(tls.certificate, tls.key, tls.key_password or "")
        except (ssl.SSLError, ValueError):
            raise InputError(
                f"{tls.certificate} and {tls.key or 'the key in it'} are not a certificate and its key in"
                ' PEM form, or "key_password" is wrong.'
            ) from None
    return context


def handshake_failure(endpoint: Endpoint, error: OSError) -> str:
    if not isinstance(error, ssl.SSLCertVerificationError):
        return Phrase(
            "no TLS connection to {endpoint}. Check that the port is for TLS, and the client certificate.",
            endpoint=endpoint,
        )
    if error.verify_code in (_OTHER_HOST, _OTHER_ADDRESS):
        return Phrase(
            "the certificate of {endpoint} is for another name. Use that name in the address.",
            endpoint=endpoint,
        )
    if error.verify_code in (_NOT_YET_VALID, _EXPIRED):
        return Phrase(
            "the certificate of {endpoint} is out of date. Renew it, or set this computer's clock.",
            endpoint=endpoint,
        )
    return Phrase(
        'the certificate of {endpoint} is not trusted. Give the certificate of its authority as "ca".',
        endpoint=endpoint,
    )


def _must_be_readable(path: Path) -> None:
    try:
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
