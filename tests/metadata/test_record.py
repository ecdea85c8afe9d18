from apps.metadata.dates import Date
from apps.metadata.record import Name, Record, Text

STORED = (
    b'{"titles":[{"value":"Sol","language":"fr"}],"creators":[{"family":"Sample","given":"Ana"}],'
    b'"type":"book","issued":{"year":1923,"month":7}}'
)
RECORD = Record(
    titles=(Text("Sol", "fr"),),
    creators=(Name("Sample", "Ana"),),
    type="book",
    issued=Date(1923, 7),
)


def test_the_stored_form_does_not_change():
    assert Record.from_json(STORED) == RECORD
    assert RECORD.to_json() == STORED


def test_fingerprints_do_not_change_or_every_file_would_import_twice():
    assert RECORD.fingerprint() == "7eee2eae7b8c64c846edeef139cc62ae"
