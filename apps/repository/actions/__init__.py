"""Every change to the repository. Each checks the actor, changes, and writes to the log."""

from apps.repository.actions.editing import change_access, change_sets, correct, lift_embargoes
from apps.repository.actions.files import extract_pending_texts, store_file
from apps.repository.actions.publishing import NewDocument, add_version, publish, publish_all
from apps.repository.actions.sets import ensure_set, save_set
from apps.repository.actions.withdrawing import withdraw

__all__ = [
    "NewDocument",
    "add_version",
    "change_access",
    "change_sets",
    "correct",
    "ensure_set",
    "extract_pending_texts",
    "lift_embargoes",
    "publish",
    "publish_all",
    "save_set",
    "store_file",
    "withdraw",
]
