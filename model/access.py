"""Who asks, and what each role may do."""

from typing import Literal, NamedTuple, TypeAlias, get_args

from .errors import InputError

AccountRole: TypeAlias = Literal["viewer", "operator", "admin"]
Role: TypeAlias = Literal["metrics", AccountRole]
"""Each may do all that those before it may. Only a token can have the first."""


class Caller(NamedTuple):
    name: str
    role: Role
    kind: Literal["account", "token", "anyone"]

    def is_at_least(self, role: Role) -> bool:
        return get_args(Role).index(self.role) >= get_args(Role).index(role)

    def signature(self, claimed: str | None) -> str:
        """For the record. Only where there are no accounts is a claimed name taken at its word."""
        if self.kind == "token":
            return f"{claimed} (token {self.name})" if claimed else f"token {self.name}"
        return self.name or claimed or ""


ANYONE = Caller("", "admin", "anyone")
"""Whoever reaches a service on loopback that has no accounts."""


class TooManyAttemptsError(InputError):
    pass
