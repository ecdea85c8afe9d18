"""The report's types of annotation, and the usual ways in which one links to something."""

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Invalid


class Kind(models.TextChoices):
    COMMENT = "Comment", _("Comment")
    QUESTION = "Question", _("Question")
    EXPLANATION = "Explanation", _("Explanation")
    AGREEMENT = "Agreement", _("Agreement")
    DISAGREEMENT = "Disagreement", _("Disagreement")
    RATING = "Rating", _("Assessment")
    REFERENCE = "Reference", _("Reference")
    MISSING_REFERENCE = "Missing Reference", _("Missing reference")
    SIMILAR = "Similar with", _("Similar work")
    COMPARISON = "Comparison", _("Comparison")
    SHARED_AGREEMENT = "Multidocument Agreement", _("Documents that agree")
    SHARED_DISAGREEMENT = "Multidocument Disagreement", _("Documents that disagree")


# A program may use any other words.
RELATIONS = {
    "refers to": _("refers to"),
    "agrees with": _("agrees with"),
    "disagrees with": _("disagrees with"),
    "explains": _("explains"),
    "describes similar work with": _("describes similar work to"),
    "inspires": _("inspires"),
    "rates": _("rates"),
}


def kind_named(name: str) -> Kind:
    """In any letter case, as the report's examples have it."""
    for each in Kind:
        if each.value.lower() == name.lower():
            return each
    facts = {"name": name, "kinds": ", ".join(Kind.values)}
    raise Invalid(gettext("There is no type '%(name)s'. There are: %(kinds)s.") % facts)
