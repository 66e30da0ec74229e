"""The role that each route needs. Reading needs a viewer; a change needs an admin unless it is named here."""

from ...model.access import Role

# By the names of the routes' functions. None lets anyone in.
_EXCEPTIONS: dict[str, Role | None] = {
    **dict.fromkeys(("healthz", "sign_in_page", "sign_in", "set_preferences")),
    "metrics": "metrics",
    **dict.fromkeys(("sign_out", "change_own_password"), "viewer"),
    **dict.fromkeys(
        (
            *("acknowledge", "shelve", "unshelve", "comment", "take_out_of_service", "return_to_service"),
            *("record_overhaul", "accept_period", "accept_readings", "undo_decision"),
            *("save_scheme", "add_step", "remove_scheme", "post_readings"),
        ),
        "operator",
    ),
    **dict.fromkeys(("import_page", "upload_page", "access_page"), "admin"),
}


def role_needed(route: str, method: str) -> Role | None:
    return _EXCEPTIONS.get(route, "viewer" if method == "GET" else "admin")
