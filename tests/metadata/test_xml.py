import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from apps.metadata import xml


@given(st.text(st.characters(max_codepoint=0x80) | st.sampled_from("\ud800\ufffe\uffff😀é")))
def test_any_text_comes_back_from_content_and_attributes(text):
    element = xml.parse(f'<a b="{xml.escape(text)}">{xml.escape(text)}</a>')
    assert (element.text or "") == element.get("b") == xml.legal(text)


def test_only_what_xml_forbids_is_removed():
    assert xml.legal("a\x03b\x0bc\t<é😀>") == "ab c\t<é😀>"


def test_an_external_entity_is_never_read(tmp_path):
    (tmp_path / "secret").write_text("secret")
    document = f'<!DOCTYPE a [<!ENTITY x SYSTEM "{tmp_path.as_uri()}/secret">]><a>&x;</a>'
    with pytest.raises(etree.XMLSyntaxError, match="'x' not defined"):
        xml.parse(document)


def test_expansion_is_bounded():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with pytest.raises(etree.XMLSyntaxError, match="amplification"):
        xml.parse(f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e9;</a>')
