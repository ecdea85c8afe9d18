import datetime
import json
import logging
import re

# A session's id, and the addresses of a feed, an unsubscription and an invitation, are credentials.
_SECRET = re.compile(
    r"(?:MTS|HAS|MDS|U)[0-9a-f]{40}|(?:(?<=/topics/)(?:unsubscribe/)?|(?<=/invitations/))[\w~-]{30,}"
)


class WithoutSecrets(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = _SECRET.sub("(secret)", record.getMessage()), ()
        return True


class AsJson(logging.Formatter):
    """One object on a line. A record's `facts` become fields of it."""

    def format(self, record: logging.LogRecord) -> str:
        at = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        line = {
            "time": at.isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
            **getattr(record, "facts", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line)
