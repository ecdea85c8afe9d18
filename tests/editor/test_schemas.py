import io
import zipfile

import pytest

from apps.editor.models import Schema
from tests.editor.forms import SPECIMEN, field, official, upload
from tests.support.pages import text_of

XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"'


def including(location):
    return f"""<xs:schema {XS}><xs:include schemaLocation="{location}"/>
      <xs:element name="box"><xs:complexType><xs:sequence><xs:element ref="specimen"/>
      </xs:sequence></xs:complexType></xs:element></xs:schema>""".encode()


def test_an_included_schema_is_found_among_the_uploads_by_its_last_name(admin):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a/box.xsd", including("https://example.org/v1/specimen.xsd"))
        archive.writestr("a/b/specimen.xsd", SPECIMEN)
    assert field(upload(admin, {"all.zip": packed.getvalue()}), "Common name") is not None
    assert Schema.objects.values_list("main", "root").get() == ("box.xsd", "box")


def test_a_file_of_the_server_that_a_schema_names_is_not_read(admin, tmp_path):
    (tmp_path / "specimen.xsd").write_bytes(SPECIMEN)
    page = upload(admin, {"box.xsd": including((tmp_path / "specimen.xsd").as_uri())})
    assert "It needs specimen.xsd" in text_of(page)


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({}, "no .xsd file"),
        ({"a.xsd": b"<xs:schema"}, "not well-formed"),
        ({"a.xsd": b"<html/>"}, "not an XML Schema"),
        ({"a.zip": b"PK"}, "cannot be unpacked"),
        ({"a.xsd": SPECIMEN.replace(b"xs:date", b"xs:dat")}, "xs:dat"),
        ({"a.xsd": SPECIMEN, "b.xsd": SPECIMEN}, "which is the main file, of: a.xsd, b.xsd"),
        ({"a.xsd": f"<xs:schema {XS}/>".encode()}, "Name the outermost element"),
    ],
)
def test_a_schema_that_cannot_be_used_is_refused_with_the_cause(admin, files, said):
    assert said in text_of(upload(admin, files))
    assert not Schema.objects.exists()


def test_the_missing_half_of_oai_dc_is_named(admin):
    page = upload(admin, {"oai_dc.xsd": official("oai_dc")["oai_dc.xsd"]})
    assert "It needs simpledc20021212.xsd" in text_of(page)


def test_librarians_use_schemas_but_only_administrators_upload_them(admin, desk):
    form = upload(admin, {"a.xsd": SPECIMEN}).request["PATH_INFO"]
    assert desk.get(form).status_code == 200
    assert desk.get("/admin/editor/schema/add/").status_code == 403
