"""A model field for immutable, typed values."""

import functools
from typing import Any, ClassVar, TypeVar

import msgspec
from django.db import models

Given = TypeVar("Given", contravariant=True)
Held = TypeVar("Held", covariant=True)


@functools.cache
def _decoder(struct: Any) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(struct)


class StructField(models.Field[Given, Held]):
    """A `struct` in Python and jsonb in the database. Subclasses name the struct."""

    struct: ClassVar[Any]  # or a union of tagged ones
    empty_strings_allowed = False

    def db_type(self, connection: Any) -> str:
        return "jsonb"

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return self.to_python(value)

    def to_python(self, value: Any) -> Any:
        return _decoder(self.struct).decode(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else msgspec.json.encode(value).decode()

    def value_to_string(self, obj: models.Model) -> str:
        return msgspec.json.encode(self.value_from_object(obj)).decode()


@StructField.register_lookup
class Meets(models.Lookup[Any]):
    """`record__meets=predicate`, in SQL/JSON's path language."""

    lookup_name = "meets"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        return f"{column} @@ %s::jsonpath", (*parameters, self.rhs)
