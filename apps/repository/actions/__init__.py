"""Every change to the repository. Each checks the actor, changes, and writes to the log."""

from apps.repository.actions.batches import Correction, change_sets_of, correct_all
from apps.repository.actions.conversions import convert_due, retry_conversions
from apps.repository.actions.cutting import cut_again, cut_page_ranges, cut_pages
from apps.repository.actions.duplicates import mark_duplicates
from apps.repository.actions.editing import (
    change_access,
    change_owner,
    change_sets,
    change_terms,
    correct,
    lift_embargoes,
)
from apps.repository.actions.erasing import finish_erasures, release_files, sweep_unused_files
from apps.repository.actions.files import (
    check_size,
    extract_pending_texts,
    provisional_files,
    store_file,
)
from apps.repository.actions.formats import delete_format, delete_table, save_format, save_table
from apps.repository.actions.licences import save_licence
from apps.repository.actions.publishing import NewDocument, add_version, publish, publish_all
from apps.repository.actions.retracting import republish_all, retract_all
from apps.repository.actions.sets import allow_sets, ensure_set, save_set
from apps.repository.actions.upkeep import refresh
from apps.repository.actions.withdrawing import carry_out, reinstate, withdraw

__all__ = [
    "Correction",
    "NewDocument",
    "add_version",
    "allow_sets",
    "carry_out",
    "change_access",
    "change_owner",
    "change_sets",
    "change_sets_of",
    "change_terms",
    "check_size",
    "convert_due",
    "correct",
    "correct_all",
    "cut_again",
    "cut_page_ranges",
    "cut_pages",
    "delete_format",
    "delete_table",
    "ensure_set",
    "extract_pending_texts",
    "finish_erasures",
    "lift_embargoes",
    "mark_duplicates",
    "provisional_files",
    "publish",
    "publish_all",
    "refresh",
    "reinstate",
    "release_files",
    "republish_all",
    "retract_all",
    "retry_conversions",
    "save_format",
    "save_licence",
    "save_set",
    "save_table",
    "store_file",
    "sweep_unused_files",
    "withdraw",
]
