"""`accounts`, `tokens` and `changes`."""

import sys
from typing import Annotated

import typer

from ..model.access import AccountRole, Role
from ..model.times import parse_duration
from ..service.formats import local
from .options import AsJson, SitePath, opened
from .output import complain, print_json, print_table, say

commands = typer.Typer()
people = typer.Typer(no_args_is_help=True, help="People who may sign in to the console.")
programs = typer.Typer(no_args_is_help=True, help="Secrets for programs and for Prometheus.")
commands.add_typer(people, name="accounts")
commands.add_typer(programs, name="tokens")

Name = Annotated[str, typer.Argument(metavar="NAME")]


@people.command("add")
def add_account(
    site: SitePath, name: Name, role: Annotated[AccountRole, typer.Option(help="What it may do.")]
) -> None:
    """It asks for the password, or reads a line of standard input. The first account turns signing in on."""
    from ..service.access import accounts

    with opened(site, change=("add_account", f"{name} {role}")) as workspace:
        accounts.add_account(workspace, name, role, _password())
    say(f"{name} can sign in as {role}, wherever {workspace.database.name} is served.")


@people.command("list")
def list_accounts(site: SitePath, as_json: AsJson = False) -> None:
    """Each account with its role."""
    from ..service.access import accounts

    with opened(site) as workspace:
        found = accounts.list_accounts(workspace)
    if as_json:
        return print_json(found)
    if not found:
        return say(f"There are no accounts. {accounts.WITHOUT_ACCOUNTS}")
    print_table(
        ("Name", "Role", "Made"),
        ((one.name, one.role, local(one.created_at, workspace.site.zone)) for one in found),
    )


@people.command()
def password(site: SitePath, name: Name) -> None:
    """Set a new password, which signs the account out everywhere and unlocks it."""
    from ..service.access import accounts

    with opened(site, change=("set_password", name)) as workspace:
        accounts.set_password(workspace, name, _password())
    say(f"{name} has a new password.")


@people.command()
def role(site: SitePath, name: Name, role: AccountRole) -> None:
    """Give an account another role."""
    from ..service.access import accounts

    with opened(site, change=("set_role", f"{name} {role}")) as workspace:
        accounts.set_role(workspace, name, role)
    say(f"{name} is now {role}.")


@people.command()
def remove(site: SitePath, name: Name) -> None:
    """Sign an account out for good. What it did stays on the record."""
    from ..service.access import accounts

    with opened(site, change=("remove_account", name)) as workspace:
        accounts.remove_account(workspace, name, even_the_last=True)
        if not (left := accounts.list_accounts(workspace)):
            complain(f"That was the last account. {accounts.WITHOUT_ACCOUNTS}")
        elif all(one.role != "admin" for one in left):
            complain("No admin is left, so only commands can manage access.")
    say(f"{name} is removed.")


@programs.command("add")
def add_token(
    site: SitePath,
    name: Name,
    role: Annotated[Role, typer.Option(help="What it may do; metrics allows only /metrics.")],
    lasts: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="Like 365d. Default: until revoked.")
    ] = None,
) -> None:
    """Print a new token, which cannot be shown again."""
    from ..service.access import accounts, tokens

    with opened(site, change=("add_token", f"{name} {role}")) as workspace:
        print(tokens.add_token(workspace, name, role, parse_duration(lasts) if lasts else None))
        if not accounts.has_accounts(workspace):
            complain("There are no accounts yet, so the service asks for no token.")


@programs.command("list")
def list_tokens(site: SitePath, as_json: AsJson = False) -> None:
    """Each token with its role, but not its secret."""
    from ..service.access import tokens

    with opened(site) as workspace:
        found, zone = tokens.list_tokens(workspace), workspace.site.zone
    if as_json:
        return print_json(found)
    if not found:
        return say("There are no tokens.")
    rows = ((one.name, one.role, local(one.created_at, zone), local(one.expires_at, zone)) for one in found)
    print_table(("Name", "Role", "Made", "Expires"), rows)


@programs.command()
def revoke(site: SitePath, name: Name) -> None:
    """End a token at once."""
    from ..service.access import tokens

    with opened(site, change=("revoke_token", name)) as workspace:
        tokens.revoke_token(workspace, name)
    say(f"{name} is revoked.")


@commands.command()
def changes(
    site: SitePath,
    last: Annotated[int, typer.Option(min=1, max=10**9, metavar="N")] = 100,
    as_json: AsJson = False,
) -> None:
    """Who changed what, newest first."""
    from ..service.access.changes import latest_changes

    with opened(site) as workspace:
        found, _ = latest_changes(workspace, slice(0, last))
    if as_json:
        return print_json(found)
    if not found:
        return say("Nothing has been changed.")
    rows = (
        (local(one.time, workspace.site.zone), one.by, one.origin, one.action, one.target) for one in found
    )
    print_table(("When", "Who", "From", "Did", "To"), rows)


def _password() -> str:
    """Never an argument, which others on the machine could read."""
    if sys.stdin.isatty():
        return typer.prompt("Password", hide_input=True, confirmation_prompt=True)
    return sys.stdin.readline().rstrip("\r\n")
