from django.contrib.postgres.fields import ArrayField
from django.db import models

from apps.repository.access import Access


class Guarded(models.Model):
    """Something with readers of its own: see `access.py`."""

    readers = ArrayField(models.TextField(), default=list)
    opens_on = models.DateField(null=True)

    class Meta:
        abstract = True

    @property
    def access(self) -> Access:
        return Access(tuple(self.readers), self.opens_on)

    @access.setter
    def access(self, access: Access) -> None:
        current = access.as_of_today()
        self.readers, self.opens_on = list(current.readers), current.opens_on
