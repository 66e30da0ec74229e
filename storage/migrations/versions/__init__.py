"""Alembic revisions, each in a file that begins with its number. docs/database.md tells how to add one."""
