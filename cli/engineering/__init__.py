"""The engineering tools as commands: `audit`, `pump-test` and `size`."""

import typer

from . import audit, boosters, diesel, duty, pipes, pump_test

commands = typer.Typer()
size = typer.Typer(no_args_is_help=True, help="Pipes, duty points, boosters, pump selection and diesel sets.")
for group in (pipes, duty, boosters, diesel):
    size.add_typer(group.commands)
commands.add_typer(audit.commands)
commands.add_typer(pump_test.commands)
commands.add_typer(size, name="size")
