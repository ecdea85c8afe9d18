"""What a valid call of a verb is, and how to tell that it worked."""

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Valid:
    rest: str = ""  # of the address, after the verb
    has: str = ""  # an XPath that the reply meets; or text in it, or in the page that it leads to
    effect: Callable[[], object] | None = None  # false before the call, and true after
    by: str = ""  # a login
    xml: str = ""  # the body, or else:
    fields: dict = field(default_factory=dict)
    package: str = ""  # the title of a submission
    is_anyones: bool = False  # any account may make this call, or one like it about itself
    needs_query: bool = False  # although the specification calls the argument optional
    prepare: Callable[[], object] | None = None
    at: str = ""  # an instance
