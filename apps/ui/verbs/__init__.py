"""Importing this declares the verbs."""

from apps.ui.verbs import displaying, files, navigation, searching, submitting, thesauri
from apps.ui.verbs.service import UI

__all__ = ["displaying", "files", "navigation", "searching", "submitting", "thesauri"]

# The report's ListVerbs has each with a capital, and its examples have some more spellings.
UI.aliases |= {name[0].upper() + name[1:]: name for name in UI.verbs if name[0].islower()}
UI.aliases |= {
    "inizialize": "initialize",
    "displayBrowseResult": "displayBrowseResults",
    "displaySearchResult": "displaySearchResults",
    "displayTerminfo": "displayTermInfo",
    "generateTermEditWindow": "generateTermEditForm",
    "submitUserProfileForm": "submitUserProfile",
}
