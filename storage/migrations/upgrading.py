"""Bring a database to the latest format, in one transaction: all the way, or not at all."""

from uuid import uuid4

from sqlalchemy import Connection, insert

from ..backends.base import Backend
from ..tables import about, metadata
from . import formats
from .unstamped import carry_over


def upgrade(backend: Backend, found: str) -> None:
    with backend.altering() as connection:
        if found == formats.EMPTY:
            metadata.create_all(connection, checkfirst=False)  # another program's table is not taken for ours
            connection.execute(insert(about).values(key=formats.IDENTITY, value=uuid4().hex))
            formats.stamp_latest(connection)
        elif found == formats.UNSTAMPED:
            carry_over(backend, connection)
            formats.stamp_latest(connection)
        else:
            _run_revisions(connection, found)
        formats.new_edition(connection)


def _run_revisions(connection: Connection, found: str) -> None:
    from alembic.operations import Operations
    from alembic.runtime.migration import MigrationContext, MigrationStep
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory(formats.REVISIONS, version_locations=[formats.REVISIONS])
    steps = [
        MigrationStep.upgrade_from_script(scripts.revision_map, script)
        for script in reversed(list(scripts.iterate_revisions("head", found)))
    ]
    options = {"fn": lambda *_: steps, "version_table": formats.stamp.name, "target_metadata": metadata}
    context = MigrationContext.configure(connection, opts=options)
    with Operations.context(context):
        context.run_migrations()
