"""Reading a file's content as an import would."""

import io

from apps.metadata.formats.recognition import Settings, open_records
from apps.metadata.reading import BadEntry, Entry, Remark


def items(content, **settings):
    data = content.encode() if isinstance(content, str) else content
    return list(open_records(io.BufferedReader(io.BytesIO(data)), Settings(**settings)).items)


def entries(content, **settings):
    return [each for each in items(content, **settings) if isinstance(each, Entry)]


def records(content, **settings):
    return [each.record for each in entries(content, **settings)]


def one(content, **settings):
    (found,) = (each for each in items(content, **settings) if not isinstance(each, Remark))
    assert isinstance(found, Entry), found
    return found.record


def outcomes(content):
    """Each record's title, or its place and why it was not taken."""
    return [
        (each.position.number, each.reason) if isinstance(each, BadEntry) else each.record.title
        for each in items(content)
        if isinstance(each, Entry | BadEntry)
    ]
