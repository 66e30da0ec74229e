"""The metadata, and the columns that many tables have."""

from sqlalchemy import (
    BigInteger,
    Column,
    Integer,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()


def id_column() -> Column[int]:
    return Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True)


def asset_columns(primary_key: bool = False) -> list[Column[str]]:
    return [Column(name, Text, nullable=False, primary_key=primary_key) for name in ("station", "pump")]


def extent_columns() -> list[Column[int]]:
    return [Column(name, BigInteger, nullable=False) for name in ("first", "last")]


# Facts about the database itself, such as its identity.
about = Table("about", metadata, Column("key", Text, primary_key=True), Column("value", Text, nullable=False))
