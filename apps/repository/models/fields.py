from apps.core.fields import Given, Held, StructField
from apps.metadata.record import Record
from apps.repository.drafts import Draft


class RecordField(StructField[Given, Held]):
    struct = Record
    # How django-stubs learns a field's type, and adds None to it where null is allowed.
    _pyi_private_set_type: Record
    _pyi_private_get_type: Record


class DraftField(StructField[Given, Held]):
    struct = Draft
    _pyi_private_set_type: Draft
    _pyi_private_get_type: Draft
