import gettext
import re
import shutil
import subprocess

import polib
import pytest
from django.conf import settings

from tests.multimedia.test_pages import published
from tests.support.pages import page_of
from tests.support.shelves import publish, record, work

OTHERS = [code for code, _name in settings.LANGUAGES if code != "en"]
PLACES = re.compile(r"%\(\w+\)\w|%[sdar]|</?a\b[^>]*>")


def catalogue(language, root=settings.RESOURCES):
    return polib.pofile(root / "locale" / language / "LC_MESSAGES" / "django.po")


@pytest.mark.parametrize("language", OTHERS)
def test_a_catalogue_is_whole_compiled_and_keeps_every_placeholder(language):
    compiled = gettext.translation("django", settings.RESOURCES / "locale", [language])
    for each in catalogue(language):
        assert each.translated(), each.msgid
        source, text = each.msgid_plural or each.msgid, each.msgstr_plural.get(1, each.msgstr)
        assert sorted(PLACES.findall(text)) == sorted(PLACES.findall(source)), source
        key = f"{each.msgctxt}\x04{each.msgid}" if each.msgctxt else each.msgid
        found = compiled.ngettext(key, "", 2) if each.msgid_plural else compiled.gettext(key)
        assert found == text, "Run `make messages`."


@pytest.mark.skipif(not shutil.which("xgettext"), reason="the system package 'gettext' is absent")
def test_every_string_of_the_interface_is_in_the_catalogues(tmp_path):
    for name in ("apps", "opendlib", "templates", "scripts", "locale"):
        shutil.copytree(
            settings.RESOURCES / name, tmp_path / name, ignore=shutil.ignore_patterns("*.pyc")
        )
    (tmp_path / ".venv").symlink_to(settings.RESOURCES / ".venv")
    subprocess.run(["sh", "scripts/update-messages"], cwd=tmp_path, check=True, capture_output=True)
    assert [each.msgid for each in catalogue("fr", tmp_path) if not each.translated()] == []


def test_the_browsers_language_holds_until_the_reader_chooses_one(client, db):
    def spoken(address):
        page = page_of(client.get(address, headers={"Accept-Language": "de-AT, en;q=0.5"}))
        return page.get("lang"), page.xpath("//a[@href='/collections/']/text()")[0]

    work()
    assert spoken("/") == ("de", "Sammlungen")
    assert spoken("/?lang=it") == spoken("/search") == ("it", "Collezioni")
    assert "machine-translated" not in client.get("/?lang=en").text
    assert (
        "automatique" in page_of(client.get("/?lang=fr")).find_class("languages")[0].text_content()
    )


def test_programs_are_answered_in_english(client, db):
    client.get("/accounts/login/?lang=fr")
    reply = client.get("/OLP/Repository/1.0/Structure/a/b", headers={"Accept-Language": "fr"})
    assert reply.reason_phrase == "There is no document a/b."


@pytest.mark.parametrize("language", ["de", "fr"])
def test_numbers_that_scripts_and_addresses_read_are_not_localised(client, db, language):
    document = published(**{"chapters.vtt": b"WEBVTT\n\n00:01.500 --> 00:03.250\nLanding\n"})
    page = page_of(client.get(document.get_absolute_url(), {"lang": language, "t": "1.5"}))
    assert page.xpath("//ol[@class='chapters']/li/@data-from | //li/@data-to") == ["1.5", "3.25"]
    assert page.xpath("//video/@src")[0].endswith("#t=1.5")


def test_a_title_is_written_in_its_own_direction(client, db):
    document = publish(record("مقدمة ابن خلدون (1377)"))
    work()
    for address in (document.get_absolute_url(), "/search", "/browse/title", "/"):
        (holder,) = page_of(client.get(address)).xpath("//main//*[contains(text(), 'مقدمة')]")[:1]
        assert holder.xpath("ancestor-or-self::*[@dir='auto' or self::bdi]"), address
