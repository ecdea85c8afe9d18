"""Who may read a file, in other systems' words. Words that are not understood close it."""

import calendar
import datetime
import enum
import re
from collections.abc import Iterable
from dataclasses import dataclass

from apps.metadata.written_dates import read_date


class Audience(enum.IntEnum):
    ANYONE = enum.auto()
    MEMBERS = enum.auto()
    STAFF = enum.auto()


@dataclass(frozen=True, slots=True)
class Restriction:
    audience: Audience = Audience.ANYONE
    until: datetime.date | None = None  # the day when anyone may read it

    def together_with(self, other: "Restriction") -> "Restriction":
        if UNRESTRICTED in (self, other):
            return other if self == UNRESTRICTED else self
        until = max(self.until, other.until) if self.until and other.until else None
        return Restriction(max(self.audience, other.audience), until)


UNRESTRICTED, CLOSED = Restriction(), Restriction(Audience.STAFF)
COAR = "http://purl.org/coar/access_right/"
_OPEN = re.compile(
    r"(open|public|anonymous|anyone|everyone|free|unrestricted|c abf2|(available )?worldwide)"
    r"( (online )?access)?|openaccess|no (access )?restrictions?( on access)?|no embargo"
    r"|(the |this )?\w+ is open( and available)? for research"
)
_MEMBERS = re.compile(
    r"validuser|(registered|authenticated|logged in|signed in)( users)?( only)?|members( only)?"
)
_LIFTED_BY_A_DATE = re.compile(
    r"(embargo(ed)?|restricted) ?(access)?|c f1cf|c 16ec|staff ?(only)?|private"
)
_FOR_GOOD = re.compile(r"closed ?(access)?|metadata only( access)?|c 14cb|forever|permanent(ly)?")
_DENIALS = {"no", "none", "false", "0", "n a", "n", ""}
_ACCESS, _LIMITED = (
    "(acces+o?|acesso|accès|zugang|zugriff)",
    r"(restri[cnt]\w+|restreint|réservé|riservato)",
)
_CLOSING_WORDS = re.compile(
    rf"\b({_ACCESS} (\w+ ){{0,3}}({_LIMITED}|limited|closed|cerrado|fechado|embargado|beschränkt)"
    rf"|({_LIMITED}|limited|closed|eingeschränkter) {_ACCESS}|restricted (to|until)|embargo\w*"
    r"|(campus|staff|institution|university|members?|users|students)( \w+)? only"
    r"|(only (available|accessible)|(available|accessible) only) (to|on|within|for))\b"
)
_NEGATED = re.compile(r"\b(no|not|without|sin|sem|sans|ohne) (\w+ )?(acces|restri|embargo)")


def restriction_in(
    access: Iterable[str], embargo: Iterable[str] = ()
) -> tuple[Restriction, list[str]]:
    """From the values of fields about access and about embargoes. Also gives any warnings."""
    audience, days, is_for_good, unknown, closings = Audience.ANYONE, [], False, [], []
    for text in (*access, *(each for each in embargo if not is_denial(each))):
        words = _plain(text)
        if _OPEN.fullmatch(words):
            continue
        if day := _opening_day(text):
            days.append(day)
        elif _MEMBERS.fullmatch(words):
            audience = max(audience, Audience.MEMBERS)
        elif _LIFTED_BY_A_DATE.fullmatch(words):
            audience = Audience.STAFF
            closings.append(text)
        else:
            is_for_good = True
            unknown += [] if _FOR_GOOD.fullmatch(words) else [text]
    if is_for_good:
        cause = "The restriction '{}' is not understood, so only librarians may read the file."
        return CLOSED, [cause.format(text[:200]) for text in unknown]
    if days:
        is_over = max(days) <= datetime.datetime.now(datetime.UTC).date()
        is_only_embargoed = all("embargo" in t.lower() or "f1cf" in t for t in closings)
        cause = f"The file is called restricted, but its embargo ended on {max(days)}: it is open."
        doubts = [cause] if is_over and not is_only_embargoed else []
        return Restriction(
            Audience.STAFF if audience is Audience.ANYONE else audience, max(days)
        ), doubts
    return Restriction(audience), []


def is_access_term(text: str) -> bool:
    """Whether it is from one of the two vocabularies that stand among other rights."""
    return text.startswith(COAR) or bool(re.fullmatch(r"info:eu-repo/semantics/\w+Access", text))


def speaks_of_closure(text: str) -> bool:
    """Whether a statement of rights, or any other text, says that not all may read."""
    words = _plain(text)
    is_term = any(each.fullmatch(words) for each in (_MEMBERS, _LIFTED_BY_A_DATE, _FOR_GOOD))
    return is_term or bool(_CLOSING_WORDS.search(words) and not _NEGATED.search(words))


def is_denial(text: str) -> bool:
    return _plain(text) in _DENIALS


def _plain(text: str) -> str:
    term = text.rpartition("/")[2] if is_access_term(text) else text
    return " ".join(re.findall(r"[^\W_]+", term.casefold()))


def _opening_day(text: str) -> datetime.date | None:
    """After the whole of a month or a year, if no day is given."""
    lead = r"(?i)^(info:eu-repo/date/embargoEnd/|(under )?(embargo(ed)?|restricted)?:? ?until:? )"
    try:
        date = read_date(re.sub(lead, "", text))
        date = date.end or date
        if date.year is None or date.approximate or date.season:
            return None
        if date.month and date.day:
            return datetime.date(date.year, date.month, date.day)
        month = date.month or 12
        last = datetime.date(date.year, month, calendar.monthrange(date.year, month)[1])
        return last + datetime.timedelta(days=1)
    except (ValueError, OverflowError):
        return None
