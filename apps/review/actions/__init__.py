"""Every change in peer review. They share one lock, and so happen one after another."""

from apps.review.actions.appointing import accept, appoint, decline, extend, revoke
from apps.review.actions.deciding import add_note, decide, reopen
from apps.review.actions.reviewing import (
    attach_to_review,
    detach_from_review,
    save_review,
    send_review,
)
from apps.review.actions.submitting import attach, begin, detach, save_draft, send, withdraw
from apps.review.actions.venues import add_section, change_section, move, remove_section, save_venue

__all__ = [
    "accept",
    "add_note",
    "add_section",
    "appoint",
    "attach",
    "attach_to_review",
    "begin",
    "change_section",
    "decide",
    "decline",
    "detach",
    "detach_from_review",
    "extend",
    "move",
    "remove_section",
    "reopen",
    "revoke",
    "save_draft",
    "save_review",
    "save_venue",
    "send",
    "send_review",
    "withdraw",
]
