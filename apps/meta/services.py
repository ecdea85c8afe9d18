"""The kinds of service, and how each may be divided among instances."""

import enum


class Kind(enum.StrEnum):
    key: str  # in Meta's replies
    description: str

    def __new__(cls, name: str, key: str = "", description: str = "") -> "Kind":
        member = str.__new__(cls, name)
        member._value_, member.key, member.description = name, key, description
        return member

    REPOSITORY = "Repository", "repository", "Repository Service"
    LIBMGT = "LibMgt", "libmgt", "Library Management Service"
    MDS = "MDS", "mds", "Multimedia Document Storage and Delivery Service"
    COLLECTION = "Collection", "collection", "Collection Service"
    INDEX = "Index", "indexer", "Index Service"
    QM = "QM", "qm", "Query Mediator Service"
    BROWSE = "Browse", "browser", "Browse Service"
    REGISTRY = "Registry", "registry", "Registry Service"
    PIDS = "PIDS", "pids", "Personalised Dissemination Service"
    HAS = "HAS", "annotation", "Annotation Service"
    MTS = "MTS", "mts", "Multilingual Thesaurus Service"
    META = "Meta", "rms", "Regional Meta"


HELD_ONCE = (Kind.REPOSITORY, Kind.MDS, Kind.HAS)  # no two instances have the same authority
BY_AUTHORITY = (*HELD_ONCE, Kind.LIBMGT, Kind.INDEX)
WITH_MASTER = (Kind.COLLECTION, Kind.META)
WITH_INDEX = (Kind.INDEX, Kind.BROWSE)
CENTRAL = (Kind.REGISTRY, Kind.PIDS, Kind.MTS)  # always one instance


def kind_named(name: str) -> Kind | None:
    """By its name in an address, or its key, in any letter case."""
    return next((each for each in Kind if name.lower() in (each.lower(), each.key)), None)
