"""Every change to an annotation.

Each holds the change log's lock. So harvesters miss none, and no reply can slip in between a check
of who reads a discussion and a change to that.
"""

from apps.annotation.actions.marking import remove_mark, set_mark
from apps.annotation.actions.moderating import decide, report
from apps.annotation.actions.writing import annotate, delete, edit, reply

__all__ = ["annotate", "decide", "delete", "edit", "remove_mark", "reply", "report", "set_mark"]
