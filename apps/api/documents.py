"""Published documents, their versions and their files."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.endpoint import BYTES, Endpoint, Paging, conditional, page_of
from apps.api.fields import AccessSerializer, AddressField, RecordField, SetsField
from apps.doi import actions as dois
from apps.registry.actors import Actor
from apps.repository import actions, changelog
from apps.repository.access import is_custodian
from apps.repository.drafts import Withdrawal
from apps.repository.files.responses import file_response
from apps.repository.models import Document, Version
from apps.repository.queries.documents import catalogue, find_document, find_version
from apps.repository.queries.structure import find_file, flatten, structure_of


class DocumentSerializer(serializers.Serializer[Document]):
    handle = serializers.CharField()
    url = AddressField()
    title = serializers.CharField()
    version = serializers.IntegerField(
        source="current.number", allow_null=True, help_text="Null if all are withdrawn."
    )
    modified = serializers.DateTimeField(source="modified_at")
    sets = serializers.SerializerMethodField()
    access = serializers.SerializerMethodField(help_text="For its depositor and librarians.")
    record = RecordField(source="current.record", allow_null=True)

    def get_sets(self, document: Document) -> list[str]:
        return sorted(each.spec for each in document.sets.all())

    @extend_schema_field(AccessSerializer(allow_null=True))
    def get_access(self, document: Document) -> Any:
        if not is_custodian(self.context["actor"], document):
            return None
        return AccessSerializer(document.access, context=self.context).data


class DocumentFilter(Paging):
    authority = serializers.CharField(required=False)
    set = serializers.CharField(required=False, help_text="With those below it.")
    modified_since = serializers.DateTimeField(required=False)


class CorrectionSerializer(serializers.Serializer[Any]):
    record = RecordField(required=False)
    sets = SetsField(required=False)
    access = AccessSerializer(required=False, help_text="Of the record, and so of all its files.")


class WithdrawalSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=2000, help_text="It is shown on the page.")
    version = serializers.IntegerField(
        source="number", required=False, min_value=1, max_value=10**6, help_text="By default all."
    )
    new_address = serializers.CharField(required=False, max_length=2000)


class VersionSerializer(serializers.Serializer[Version]):
    number = serializers.IntegerField()
    created = serializers.DateTimeField(source="created_at")
    comment = serializers.CharField()
    withdrawn = serializers.DateTimeField(source="withdrawn_at", allow_null=True)
    withdrawal_reason = serializers.CharField()
    record = RecordField()


class FileSerializer(serializers.Serializer[Any]):
    filename = serializers.CharField()
    view = serializers.CharField(help_text="The part of the document that it belongs to.")
    content_type = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    is_derived = serializers.BooleanField(help_text="Made by the library from a deposited file.")
    url = AddressField("path")


class Documents(Endpoint):
    @extend_schema(
        "documents_list", parameters=[DocumentFilter], responses=page_of(DocumentSerializer)
    )
    def get(self, request: Request) -> Response:
        """Lists those that you may read, newest first."""
        given, found = self.asked(DocumentFilter), catalogue(self.actor)
        if "authority" in given:
            found = found.filter(authority__name__iexact=given["authority"])
        if "set" in given:
            found = found.in_set(given["set"])
        if "modified_since" in given:
            found = found.filter(modified_at__gte=given["modified_since"])
        return self.page(
            DocumentSerializer, found.select_related("current").prefetch_related("sets")
        )


class OfADocument(Endpoint):
    def document(self) -> Document:
        return find_document(self.actor, f"{self.kwargs['authority']}/{self.kwargs['name']}")

    def shown(self) -> Response:
        document = self.document()
        return self.one(DocumentSerializer, document, document.revision)


class OneDocument(OfADocument):
    @extend_schema(responses=DocumentSerializer)
    def get(self, request: Request, **_path: str) -> Response:
        """Reads one, with its current record."""
        return self.shown()

    @conditional()
    @extend_schema(request=CorrectionSerializer, responses=DocumentSerializer)
    def patch(self, request: Request, **_path: str) -> Response:
        """Corrects it, with no new version. For librarians. A record replaces the whole record."""
        self.actor.must_manage((document := self.document()).authority_id)
        given = self.posted(CorrectionSerializer, held=find_version(document).record)
        with changelog.writing(self.actor):
            self.must_match((document := self.document()).revision)
            if "record" in given:
                actions.correct(self.actor, document, given["record"])
            if "sets" in given:
                actions.change_sets(self.actor, document, given["sets"])
            if "access" in given:
                actions.change_access(self.actor, document, given["access"])
        return self.shown()


class DocumentWithdrawal(OfADocument):
    @conditional(required=False)
    @extend_schema(request=WithdrawalSerializer, responses=DocumentSerializer)
    def post(self, request: Request, **_path: str) -> Response:
        """Withdraws it. For librarians. Its page stays and gives the reason; its files close."""
        self.actor.must_manage(self.document().authority_id)
        withdrawal = Withdrawal(**self.posted(WithdrawalSerializer))
        with changelog.writing(self.actor):
            self.must_match((document := self.document()).revision, required=False)
            actions.carry_out(self.actor, document, withdrawal)
        return self.shown()


class DocumentDoi(OfADocument):
    @extend_schema(request=None, responses=DocumentSerializer)
    def post(self, request: Request, **_path: str) -> Response:
        """Gives it a DOI. For librarians. Again, it gives the same one."""
        dois.give(self.actor, self.document())
        return self.shown()


class Versions(OfADocument):
    @extend_schema("versions_list", parameters=[Paging], responses=page_of(VersionSerializer))
    def get(self, request: Request, **_path: str) -> Response:
        """Lists its versions."""
        return self.page(VersionSerializer, self.document().versions.all())


class OneVersion(OfADocument):
    @extend_schema(responses=VersionSerializer)
    def get(self, request: Request, number: int, **_path: str) -> Response:
        """Reads one version."""
        return self.one(VersionSerializer, find_version(self.document(), number))


class Files(OfADocument):
    @extend_schema(responses=page_of(FileSerializer))
    def get(self, request: Request, number: int, **_path: str) -> Response:
        """Lists the files that you may download. Each `url` takes your token, and ranges."""
        version = find_version(self.document(), number)
        return self.listed(FileSerializer, list(_files(self.actor, version)))


def _files(actor: Actor, version: Version) -> Iterator[dict[str, Any]]:
    document = version.document
    here = f"/api/v1/documents/{document.handle}/versions/{version.number}/files/"
    for part in flatten(structure_of(actor, document, version)):
        for held in part.manifestations if part.downloadable else ():
            for each in held.files:
                yield {
                    **{n: getattr(each, n) for n in ("filename", "content_type", "size", "sha256")},
                    "view": part.view.path,
                    "is_derived": held in part.derived,
                    "path": here + quote(each.filename, safe=""),
                }


class OneFile(OfADocument):
    @extend_schema("files_download", responses=BYTES)
    def get(self, request: Request, number: int, filename: str, **_path: str) -> HttpResponseBase:
        """Downloads a file."""
        version = find_version(document := self.document(), number)
        return file_response(request, find_file(self.actor, document, version, filename))
