from apps.index.queries import Search, search
from apps.registry.actors import STRANGER


def found(text, actor=STRANGER, **options):
    """The names of the documents found, best first."""
    results = search(actor, Search(text, **options))
    assert results.count >= len(results.hits)
    return [hit.handle.partition("/")[2] for hit in results.hits]


def shown(pieces):
    return "".join(f"[{text}]" if is_match else text for text, is_match in pieces)
