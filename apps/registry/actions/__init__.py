"""Every change to the registry."""

from apps.registry.actions.groups import (
    add_member,
    ask_to_join,
    delete_group,
    remove_member,
    save_group,
    set_members,
)
from apps.registry.actions.library import (
    DEFAULT_AUTHORITY,
    create_first_librarian,
    ensure_authority,
    read_logo,
    save_authority,
    save_library,
    set_logo,
)
from apps.registry.actions.tokens import begin_session, issue_token, revoke_token
from apps.registry.actions.users import (
    add_user,
    delete_user,
    save_profile,
    save_user,
    set_password,
    set_rights,
    set_submitters,
)

__all__ = [
    "DEFAULT_AUTHORITY",
    "add_member",
    "add_user",
    "ask_to_join",
    "begin_session",
    "create_first_librarian",
    "delete_group",
    "delete_user",
    "ensure_authority",
    "issue_token",
    "read_logo",
    "remove_member",
    "revoke_token",
    "save_authority",
    "save_group",
    "save_library",
    "save_profile",
    "save_user",
    "set_logo",
    "set_members",
    "set_password",
    "set_rights",
    "set_submitters",
]
