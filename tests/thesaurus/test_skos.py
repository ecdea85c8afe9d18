import gzip
import re

import pytest
from django.core.management import CommandError, call_command
from msgspec import structs

from apps.core.errors import Invalid
from apps.registry.actors import SYSTEM
from apps.thesaurus import actions
from apps.thesaurus.models import Thesaurus
from apps.thesaurus.schemes import Scheme
from apps.thesaurus.skos.reading import read_skos
from apps.thesaurus.skos.writing import SYNTAXES, write_skos
from tests.support.shared import shared_file
from tests.support.thesauri import BIRDS, HEAD, draft, term, thesaurus

EMPTY = Scheme("https://here.example/", "https://here.example/")
COMPOUND = """:x a skos:Concept; skos:prefLabel "X <&> \\"y\\""@en; skos:notation "1.2"^^:n, "2";
  skos:definition \"\"\"Two\nlines\"\"\"@en; skos:historyNote \"\"\"Also\ntwo\"\"\";
  skos:narrowMatch [owl:unionOf ([owl:intersectionOf (:birds :marshes)] :storks)] ."""


def read(text, before=EMPTY):
    return read_skos((HEAD + text).encode(), before, "en")


@pytest.mark.parametrize(
    ("name", "concepts", "languages"),
    [
        ("coar-resource_types-3.2.nt", 110, 28),
        ("coar-access_rights-1.1.nt", 4, 17),
        ("coar-version_types-1.1.nt", 8, 14),
        ("unesco-thesaurus.ttl", 4420, 4),
        ("acm-ccs-2012.rdf", 2299, 1),
    ],
)
def test_a_published_thesaurus_loads_whole(db, capsys, client, name, concepts, languages):
    call_command("import-thesaurus", shared_file(f"thesaurus/{name}"), name="real")
    assert f"real: {concepts} concepts in {languages} language" in capsys.readouterr().out
    scheme = draft(Thesaurus.objects.get()).scheme
    reached = {uri for each in scheme.parts_of(None) for uri in scheme.within(each.uri)}
    assert reached == scheme.concepts.keys()


def test_links_are_read_from_either_end():
    concepts = read(BIRDS).scheme.concepts
    waders, marshes = (concepts[f"https://sample.example/{e}"] for e in ("waders", "marshes"))
    assert (waders.broader, marshes.related) == (("https://sample.example/birds",), (waders.uri,))
    assert (waders.used_for, waders.notes) == ({"en": ("Waders",)}, {"en": "With long legs."})


@pytest.mark.parametrize("suffix", SYNTAXES)
def test_what_is_written_is_read_back_the_same(suffix):
    scheme = read(BIRDS + COMPOUND).scheme
    assert len(scheme.concepts["https://sample.example/x"].equivalences[0].union[0]) == 2
    written = write_skos(scheme, SYNTAXES[suffix])
    assert written.count(b"1.2") == 1
    assert read_skos(written, EMPTY, "en").scheme == scheme
    assert read_skos(gzip.compress(written), EMPTY, "en").scheme == scheme


def test_what_is_doubtful_is_mended_and_named():
    scheme, _, warnings = read("""
      :a a skos:Concept; skos:prefLabel "One"@en, "Uno"@en; skos:broader :gone .
      :b a skos:Concept; skos:prefLabel "one" .
      :c a skos:Concept; skos:notation "7" .
      :d a skos:Concept; <http://www.w3.org/2008/05/skos-xl#prefLabel>
        [<http://www.w3.org/2008/05/skos-xl#literalForm> "Vier"@de] .""")
    labels = [each.labels for each in scheme.concepts.values()]
    assert labels == [{"en": "One"}, {"en": "one"}, {"en": "7"}, {"de": "Vier"}]
    assert [each.partition("): ")[2] for each in warnings] == [
        "One",
        "https://sample.example/gone",
        "https://sample.example/c",
        "One; one",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEAD + BIRDS + ":birds skos:broader :storks .", "below itself: .*Storks"),
        (HEAD + ':a skos:prefLabel "Cut', "not Turtle or N-Triples"),
        (HEAD + "\n:a :b .", "at line 5"),
        (HEAD, "no skos:Concept"),
        ('<?xml version="1.0"?><rdf:RDF', "not well-formed XML"),
        ('{"@graph": []}', "is JSON"),
        (" ", "is empty"),
        (HEAD + ':a skos:prefLabel "\udce9" .', "Line 4 is not UTF-8"),
    ],
)
def test_a_file_that_cannot_be_loaded_says_why(content, cause):
    with pytest.raises(Invalid, match=cause):
        read_skos(content.encode(errors="surrogateescape"), EMPTY, "en")


def test_a_new_file_keeps_addresses_and_former_names_but_never_an_editors_work(
    db, tmp_path, capsys
):
    made, file = thesaurus(), tmp_path / "new.ttl"
    before = term("Storks").path
    file.write_text(
        HEAD + ':a a skos:Concept; skos:prefLabel "A"@en .' + re.sub('"Storks"', '"Ciconia"', BIRDS)
    )
    with actions.editing(SYSTEM, made) as editor:
        editor.save(structs.replace(draft(made).find("Places"), notation="1"))
    with pytest.raises(CommandError, match="unreleased changes"):
        call_command("import-thesaurus", file, name="nature")
    actions.release(SYSTEM, made)
    with pytest.raises(CommandError, match="Editors have changed 1 term "):
        call_command("import-thesaurus", file, name="nature")
    call_command("import-thesaurus", file, name="Nature", overwrite=True)
    file.write_text(HEAD + COMPOUND)
    with pytest.raises(CommandError, match="lacks 6 of the 6 concepts"):
        call_command("import-thesaurus", file, name="nature")
    assert (term("Storks").path, term("Storks").concept.label("en")) == (before, "Ciconia")
    call_command("export-thesaurus", "nature", format="nt")
    assert '#hiddenLabel> "Storks"@en' in capsys.readouterr().out
