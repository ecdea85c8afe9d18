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
