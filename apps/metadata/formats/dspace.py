"""An item of DSpace's Simple Archive Format: a folder with `dublin_core.xml` and `contents`."""

import re
from collections.abc import Callable, Collection

from apps.metadata.building import Builder
from apps.metadata.decoding import decode_text
from apps.metadata.fields import Field
from apps.metadata.formats.dublin_core.reader import put_terms, terms_in
from apps.metadata.formats.xml_records import parse_whole
from apps.metadata.reading import Attachment, BadEntry, Entry, Position, Source
from apps.metadata.restrictions import restriction_in
from apps.metadata.text import clean_line

RECORD = "dublin_core.xml"
# What DSpace derived or added itself, and the library makes or asks for anew.
_OWN_BUNDLES = ("TEXT", "THUMBNAIL", "LICENSE", "CC-LICENSE", "CC_LICENSE", "BRANDED_PREVIEW")
_OTHER_SCHEMA = re.compile(r"metadata_(.+)\.xml")


def read_item(
    position: Position, names: Collection[str], read: Callable[[str], bytes]
) -> tuple[Entry | BadEntry, set[str]]:
    """`names` are of the folder's files. Also returns those of them that it has accounted for."""
    builder, used = Builder("dspace"), {RECORD}
    content = read(RECORD)
    try:
        values = terms_in(parse_whole(content))
        for name in sorted(names):
            if schema := _OTHER_SCHEMA.fullmatch(name):
                prefix = "" if schema[1] in ("dc", "dcterms") else f"{schema[1]}."
                values += [(prefix + n, *rest) for n, *rest in terms_in(parse_whole(read(name)))]  # type: ignore[misc]
                used.add(name)
    except ValueError as error:
        return BadEntry(position, str(error)), set(names)
    put_terms(builder, values)
    for name in {"handle", "collections", "relationships", "contents"} & set(names):
        text = decode_text(read(name))
        used.add(name)
        if name == "contents":
            used.update(
                _put_file(builder, each) for each in re.split(r"[\r\n]+", text) if each.strip()
            )
        elif name == "handle":
            builder.put(Field.ID, text.strip().replace("/", "-"))
        else:
            builder.keep(name, text)
    return builder.entry(position, Source(content, "text/xml")), used


def _put_file(builder: Builder, listed: str) -> str:
    name, *rest = (each.strip() for each in listed.split("\t"))
    name = re.sub(r"^-r -s \d+ -f (?:.*/)?", "", name)  # one that was registered in place
    options = [
        (key.lower(), value.strip()) for key, _, value in (each.partition(":") for each in rest)
    ]
    given = dict(options)
    bundle = given.get("bundle", "ORIGINAL").upper()
    if bundle in _OWN_BUNDLES:
        builder.keep(f"bundle {bundle}", name)
        return name
    groups = [
        re.sub(r"^-r\s*", "", v).strip("'\"")
        for k, v in options
        if k == "permissions" and v[:2] != "-w"
    ]
    access = [] if "anonymous" in map(str.lower, groups) else [f"the group {g}" for g in groups]
    access += [] if bundle == "ORIGINAL" else [f"the bundle {bundle}"]
    restriction, doubts = restriction_in(access, [v for k, v in options if "embargo" in k])
    builder.warnings += map(clean_line, doubts)
    label = clean_line(given.get("description", ""))
    builder.attachments.append(Attachment((name,), label=label, restriction=restriction))
    return name
