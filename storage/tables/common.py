"""The metadata, and the columns and keys that many tables have."""

from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    ForeignKeyConstraint,
    Integer,
    MetaData,
    PrimaryKeyConstraint,
    Table,
    Text,
    UniqueConstraint,
    event,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import DDLCompiler

from .portable import JsonText, PlainText

# A migration can alter only a constraint whose name it knows.
metadata = MetaData(
    naming_convention={
        "ix": "ix_%(column_0_label)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
    }
)


@event.listens_for(Column, "before_parent_attach")
def _make_portable(column: Column[Any], table: Table) -> None:
    if table.metadata is metadata and (portable := {Text: PlainText, JSON: JsonText}.get(type(column.type))):
        column.type = portable()


def id_column() -> Column[int]:
    """Unique across stations, since one counter serves the whole table."""
    return Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True)


def server_key(table: Table) -> list[str]:
    """The primary key on PostgreSQL. Citus needs the station in it, and SQLite counts only a lone id."""
    names = table.primary_key.columns.keys()
    by_station = names == ["id"] and "station" in table.c and not table.c.station.nullable
    return [*names, "station"] if by_station else names


@compiles(PrimaryKeyConstraint, "postgresql")
def _primary_key(key: PrimaryKeyConstraint, compiler: DDLCompiler, **options: Any) -> str:
    if (names := server_key(key.table)) == key.columns.keys():
        return compiler.visit_primary_key_constraint(key, **options)
    return f"PRIMARY KEY ({', '.join(names)})"


def referable() -> UniqueConstraint:
    """For a table that others refer to. On PostgreSQL its primary key does this."""
    return UniqueConstraint("id", "station").ddl_if(dialect="sqlite")


def reference(column: str, table: str) -> ForeignKeyConstraint:
    """To a row of the same station."""
    return ForeignKeyConstraint([column, "station"], [f"{table}.id", f"{table}.station"])


def asset_columns(primary_key: bool = False) -> list[Column[str]]:
    return [Column(name, Text, nullable=False, primary_key=primary_key) for name in ("station", "pump")]


def extent_columns() -> list[Column[int]]:
    return [Column(name, BigInteger, nullable=False) for name in ("first", "last")]


# Facts about the database itself, such as its identity.
about = Table("about", metadata, Column("key", Text, primary_key=True), Column("value", Text, nullable=False))
