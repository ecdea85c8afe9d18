import logging
import re

# An MTS session's id, and the addresses of a topic's feed and unsubscription, are credentials.
_SECRET = re.compile(r"MTS[0-9a-f]{40}|(?<=/topics/)(?:unsubscribe/)?[\w~-]{30,}")


class WithoutSecrets(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = _SECRET.sub("(secret)", record.getMessage()), ()
        return True
