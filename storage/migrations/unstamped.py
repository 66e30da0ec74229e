"""An SQLite database from before formats had numbers. Its keys differ, so each table is made anew."""

from sqlalchemy import Connection, MetaData, Table, insert, inspect, select, update

from ..backends.base import Backend
from ..tables import about, alarms, metadata
from .formats import IDENTITY


def carry_over(backend: Backend, connection: Connection) -> None:
    inspector = inspect(connection)
    tables = [table for table in metadata.sorted_tables if inspector.has_table(table.name)]
    last_ids = {
        table: backend.last_id(connection, table)
        for table in tables
        if table.autoincrement_column is not None
    }
    for table in tables:
        for index in inspector.get_indexes(table.name):
            connection.exec_driver_sql(f'DROP INDEX "{index["name"]}"')
        connection.exec_driver_sql(f"ALTER TABLE {table.name} RENAME TO old_{table.name}")
    metadata.create_all(connection)
    for table in tables:
        old = Table(f"old_{table.name}", MetaData(), autoload_with=connection, resolve_fks=False)
        values = {column.name: column.label(column.name) for column in old.c if column.name in table.c}
        if "station" not in values and "alarm_id" in values:
            values["station"] = select(alarms.c.station).where(alarms.c.id == old.c.alarm_id).label("station")
        connection.execute(insert(table).from_select(list(values), select(*values.values())))
        old.drop(connection)
    for table, last in last_ids.items():
        backend.set_last_id(connection, table, last)
    connection.execute(update(about).filter_by(key="identity").values(key=IDENTITY))
