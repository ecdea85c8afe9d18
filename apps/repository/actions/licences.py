from typing import Any

from django.db import connection

from apps.core.saving import save_valid
from apps.registry.actors import Actor
from apps.repository.models import OfferedLicence
from apps.repository.models.licences import FIRST_LICENCES


def save_licence(actor: Actor, licence: OfferedLicence) -> None:
    actor.must_administer()
    save_valid(licence)


def offer_first_licences(**_signal: Any) -> None:
    """After migration, for a library that has none. Licences are never deleted, so only once."""
    has_table = OfferedLicence._meta.db_table in connection.introspection.table_names()
    if has_table and not OfferedLicence.objects.exists():
        OfferedLicence.objects.bulk_create(
            OfferedLicence(name=name, url=url) for name, url in FIRST_LICENCES.items()
        )
