from django.db import models


class Translation(models.Model):
    """Learned from the records, and so made again at any time."""

    key = models.TextField(db_collation="C", db_index=True)  # a language, a space and a stem
    language = models.TextField()  # of the word
    word = models.TextField()
    weight = models.FloatField()  # about the chance that the key is so translated

    def __str__(self) -> str:
        return f"{self.key}: {self.word}"


class Lesson(models.Model):
    """What the translations were last learned from. There is one row."""

    position = models.BigIntegerField(default=0)  # in the change log
    documents = models.JSONField(default=list)
    languages = models.JSONField(default=list)

    def __str__(self) -> str:
        return str(self.position)
