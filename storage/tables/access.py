"""Who may do what, and who did. Secrets are kept only as hashes."""

from sqlalchemy import BigInteger, Column, ForeignKey, Table, Text

from .common import id_column, metadata

accounts = Table(
    "accounts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
)

sessions = Table(
    "sessions",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("account", ForeignKey("accounts.name"), nullable=False, index=True),
    Column("used_at", BigInteger, nullable=False),
)

tokens = Table(
    "tokens",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("digest", Text, nullable=False, unique=True),
    Column("created_at", BigInteger, nullable=False),
    Column("expires_at", BigInteger),
)

# In the database, so that the limit holds across workers and restarts.
sign_in_attempts = Table(
    "sign_in_attempts",
    metadata,
    id_column(),
    Column("name_digest", Text, nullable=False),  # people type their password in the wrong field
    Column("address", Text, nullable=False),
    Column("time", BigInteger, nullable=False),
)

changes = Table(
    "changes",
    metadata,
    id_column(),
    Column("time", BigInteger, nullable=False),
    Column("by", Text, nullable=False),
    Column("origin", Text, nullable=False),  # an address, or the command line
    Column("action", Text, nullable=False),
    Column("target", Text, nullable=False),
)
