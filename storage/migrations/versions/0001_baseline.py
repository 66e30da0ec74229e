"""The first released format. An empty database is made from the metadata, so there is nothing to do."""

revision = "0001"
down_revision = None


def upgrade() -> None:
    pass
