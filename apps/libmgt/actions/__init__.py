"""Every change to a request."""

from apps.libmgt.actions.deciding import approve, reject, send_back
from apps.libmgt.actions.drafting import attach, begin, begin_change, discard, edit, reserve_doi
from apps.libmgt.actions.sending import ask_for_withdrawal, send, submit, submit_version, take_back

__all__ = [
    "approve",
    "ask_for_withdrawal",
    "attach",
    "begin",
    "begin_change",
    "discard",
    "edit",
    "reject",
    "reserve_doi",
    "send",
    "send_back",
    "submit",
    "submit_version",
    "take_back",
]
