"""The features that a library can switch off. What people wrote in them is kept meanwhile."""

import enum
import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.registry.queries import the_library

P = ParamSpec("P")
R = TypeVar("R")


class Feature(enum.Enum):
    """The value is the switch's field in `Library`."""

    ANNOTATIONS = "offers_annotations"
    RATINGS = "offers_ratings"  # and recommendations, and the reading history behind them
    REVIEW = "offers_review"

    def is_on(self) -> bool:
        return bool(getattr(the_library(), self.value))

    def must_be_on(self) -> None:
        if not self.is_on():
            raise NotFound(_("There is nothing at this address."))

    def only(self, view: Callable[P, R]) -> Callable[P, R]:
        """Decorates a view. Put it first, so that not even a request to sign in gives it away."""

        @functools.wraps(view)
        def guarded(*args: P.args, **kwargs: P.kwargs) -> R:
            self.must_be_on()
            return view(*args, **kwargs)

        return guarded
