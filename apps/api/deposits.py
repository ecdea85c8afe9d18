"""Deposits, from their drafts to a librarian's decision."""

import secrets
from collections.abc import Callable, Mapping
from typing import Any

from django.db import transaction
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field
from msgspec import structs
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.endpoint import BYTES, Endpoint, F, Paging, conditional, page_of
from apps.api.fields import EXAMPLE_RECORD, AccessSerializer, RecordField, SetsField
from apps.core.errors import Invalid, NotFound
from apps.libmgt import actions, outline
from apps.libmgt.actions import transfers
from apps.libmgt.actions.drafting import terms_for_new_files
from apps.libmgt.actions.steps import lock
from apps.libmgt.models import Request as Deposit
from apps.libmgt.queries import find_request, likely_authority
from apps.metadata.text import clean_line, clean_paragraphs
from apps.registry.queries import named_authority
from apps.repository import changelog
from apps.repository.drafts import Upload, Withdrawal
from apps.repository.files.responses import file_response
from apps.repository.models import Set
from apps.repository.queries.documents import find_document

Kind = Deposit.Kind
# What each kind may be given.
FIELDS = {
    Kind.DOCUMENT: {"authority", "record", "sets", "access", "file_access"},
    Kind.VERSION: {"document", "record", "file_access", "comment"},
    Kind.CORRECTION: {"document", "record"},
    Kind.WITHDRAWAL: {"document", "comment"},
}
A_REPORT = OpenApiExample("A report", {"record": EXAMPLE_RECORD}, request_only=True)


class UploadSerializer(serializers.Serializer[Upload]):
    filename = serializers.CharField()
    content_type = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()


class StepSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    at = serializers.DateTimeField()
    note = serializers.CharField()


class DepositSerializer(serializers.Serializer[Deposit]):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(Kind.values)
    state = serializers.ChoiceField(Deposit.State.values)
    title = serializers.CharField()
    authority = serializers.CharField(source="authority.name")
    document = serializers.CharField(source="document.handle", allow_null=True)
    record = RecordField(source="draft.record")
    sets = serializers.SerializerMethodField()
    access = AccessSerializer(source="draft.access")
    file_access = serializers.SerializerMethodField()
    comment = serializers.SerializerMethodField()
    files = UploadSerializer(source="draft.uploads", many=True)
    steps = StepSerializer(many=True)

    def get_sets(self, deposit: Deposit) -> list[str]:
        if "sets" not in self.context:  # once for a whole list
            self.context["sets"] = dict(Set.objects.values_list("pk", "spec"))  # type: ignore[index]
        return sorted(filter(None, map(self.context["sets"].get, deposit.draft.set_ids)))

    @extend_schema_field(AccessSerializer)
    def get_file_access(self, deposit: Deposit) -> Any:
        return AccessSerializer(terms_for_new_files(deposit).access, context=self.context).data

    def get_comment(self, deposit: Deposit) -> str:
        return deposit.withdrawal.reason if deposit.withdrawal else deposit.draft.comment


class DraftSerializer(serializers.Serializer[Any]):
    record = RecordField(required=False)
    sets = SetsField(required=False)
    access = AccessSerializer(required=False, help_text="Of the record. By default, public.")
    file_access = AccessSerializer(required=False, help_text="Of all its files.")
    comment = serializers.CharField(
        required=False, max_length=2000, help_text="What is new in a version, or why to withdraw."
    )


class NewDepositSerializer(DraftSerializer):
    kind = serializers.ChoiceField(Kind.values, default=Kind.DOCUMENT.value)
    authority = serializers.CharField(required=False, help_text="By default your own.")
    document = serializers.CharField(required=False, help_text="A handle, for the other kinds.")


class DepositFilter(Paging):
    state = serializers.ChoiceField(Deposit.State.values, required=False)


class MessageSerializer(serializers.Serializer[Any]):
    message = serializers.CharField(max_length=5000, help_text="For the depositor.")


def _change(deposit: Deposit, given: Mapping[str, Any]) -> None:
    if wrong := sorted(given.keys() - FIELDS[Kind(deposit.kind)] - {"kind"}):
        raise Invalid(f"{wrong[0]}: A deposit of the kind '{deposit.kind}' has none.")
    names = {"record": "record", "sets": "set_ids", "access": "access"}
    changes = {names[each]: given[each] for each in names if each in given}
    if "comment" in given:
        changes["comment"] = clean_line(given["comment"])
    if access := given.get("file_access"):
        deposit.file_terms = structs.replace(deposit.file_terms, access=access)
        changes["views"] = tuple(structs.replace(v, access=access) for v in deposit.draft.views)
    deposit.draft, deposit.typed = structs.replace(deposit.draft, **changes), {}


class Deposits(Endpoint):
    needs_account = True

    @extend_schema(
        "deposits_list", parameters=[DepositFilter], responses=page_of(DepositSerializer)
    )
    def get(self, request: Request) -> Response:
        """Lists your own and, for a librarian, those that were sent to you."""
        found = Deposit.objects.visible_to(self.actor).select_related("authority", "document")
        if state := self.asked(DepositFilter).get("state"):
            found = found.filter(state=state)
        return self.page(DepositSerializer, found.prefetch_related("steps"))

    @extend_schema(
        request=NewDepositSerializer, responses={201: DepositSerializer}, examples=[A_REPORT]
    )
    @transaction.atomic
    def post(self, request: Request) -> Response:
        """Begins a draft. A new version starts with the current files. A withdrawal is sent now."""
        actor, given = self.actor, self.posted(NewDepositSerializer)
        if (kind := Kind(given["kind"])) is Kind.DOCUMENT:
            name = given.get("authority")
            deposit = actions.begin(
                actor, named_authority(name) if name else likely_authority(actor)
            )
        elif "document" in given:
            deposit = actions.begin_change(actor, find_document(actor, given["document"]), kind)
        else:
            raise Invalid(f"document: A deposit of the kind '{kind}' needs one.")
        with actions.edit(actor, deposit):
            _change(deposit, given)
        if kind is Kind.WITHDRAWAL and deposit.document:
            if not deposit.draft.comment:
                raise Invalid("comment: Say why it should be withdrawn.")
            why = Withdrawal(deposit.draft.comment)
            actions.ask_for_withdrawal(actor, deposit.document, why, again=deposit)
        return self.created(DepositSerializer, deposit, deposit.revision, deposit.pk)


class OfADeposit(Endpoint):
    needs_account = True

    def deposit(self) -> Deposit:
        return find_request(self.actor, self.kwargs["id"])

    def as_seen(self) -> Deposit:
        """Locked, and checked against any If-Match."""
        lock(deposit := self.deposit())
        self.must_match(deposit.revision, required=False)
        return deposit

    def shown(self) -> Response:
        deposit = self.deposit()
        return self.one(DepositSerializer, deposit, deposit.revision)


class OneDeposit(OfADeposit):
    @extend_schema(responses=DepositSerializer)
    def get(self, request: Request, **_path: int) -> Response:
        """Reads one, with its history."""
        return self.shown()

    @conditional()
    @extend_schema(request=DraftSerializer, responses=DepositSerializer)
    def patch(self, request: Request, **_path: int) -> Response:
        """Changes its description or its access."""
        given = self.posted(DraftSerializer, held=(deposit := self.deposit()).draft.record)
        with actions.edit(self.actor, deposit):
            self.must_match(deposit.revision)
            if deposit.withdrawal:
                raise Invalid("A withdrawal cannot be edited. Discard it, and ask again.")
            _change(deposit, given)
        return self.shown()

    @conditional(required=False)
    @extend_schema(responses={204: None})
    @transaction.atomic
    def delete(self, request: Request, **_path: int) -> Response:
        """Discards it, with its files."""
        actions.discard(self.actor, self.as_seen())
        return Response(status=204)


class DepositFile(OfADeposit):
    def upload(self, deposit: Deposit) -> Upload:
        for each in deposit.draft.uploads:
            if each.filename == self.kwargs["filename"]:
                return each
        raise NotFound("The deposit has no such file.")

    @extend_schema(responses=BYTES)
    def get(self, request: Request, **_path: Any) -> HttpResponseBase:
        """Downloads a file."""
        if (deposit := self.deposit()).state == Deposit.State.APPROVED:
            raise NotFound("It has been published. Its files are now the document's.")
        return file_response(request, self.upload(deposit))

    @extend_schema(
        request={"application/octet-stream": OpenApiTypes.BINARY}, responses=DepositSerializer
    )
    def put(self, request: Request, filename: str, **_path: int) -> Response:
        """Uploads a file. The body is its bytes, and it replaces one of its name."""
        deposit, size = self.deposit(), request.headers.get("Content-Length", "")
        if (kind := request.content_type).lower().startswith("multipart/form-data"):
            raise exceptions.UnsupportedMediaType(kind, "Send the file itself, and not a form.")
        if not size.isdecimal():
            raise Invalid("Send Content-Length with the file.")
        transfer = transfers.start(self.actor, deposit, filename, int(size), secrets.token_hex(8))
        try:
            transfers.add_piece(self.actor, transfer, 0, request._request.read)
            if not transfer.sha256:
                raise Invalid("The file was cut short, and was not kept.")
        finally:
            transfer.delete()
        return self.shown()

    @extend_schema(responses={200: DepositSerializer})
    def delete(self, request: Request, **_path: Any) -> Response:
        """Removes a file."""
        with actions.edit(self.actor, deposit := self.deposit()):
            upload, views = self.upload(deposit), deposit.draft.views
            alone = (
                path
                for path, view in outline.entries(views)
                if [m.files for m in view.manifestations] == [(upload,)] and not view.parts
            )
            if (path := next(alone, None)) is None:
                raise Invalid("That file has parts, or others beside it. Remove it on the site.")
            deposit.draft = structs.replace(deposit.draft, views=outline.replaced(views, path))
        return self.shown()


def _step(request: Any = None) -> Callable[[F], F]:
    def decorate(method: F) -> F:
        described = extend_schema(request=request, responses=DepositSerializer)
        return conditional(required=False)(described(transaction.atomic(method)))

    return decorate


class Sending(OfADeposit):
    @_step()
    def post(self, request: Request, **_path: int) -> Response:
        """Sends it for approval."""
        if (deposit := self.as_seen()).typed:
            raise Invalid("Its form on the site is unfinished. Finish that, or PATCH its record.")
        actions.send(self.actor, deposit)
        return self.shown()


class TakingBack(OfADeposit):
    @_step()
    def post(self, request: Request, **_path: int) -> Response:
        """Makes a waiting deposit a draft again."""
        actions.take_back(self.actor, self.as_seen())
        return self.shown()


class Reserving(OfADeposit):
    @_step()
    def post(self, request: Request, **_path: int) -> Response:
        """Reserves a DOI, and puts it into the record."""
        actions.reserve_doi(self.actor, self.as_seen())
        return self.shown()


class Approving(OfADeposit):
    @_step()
    def post(self, request: Request, **_path: int) -> Response:
        """Publishes it. For librarians. With If-Match, only what you have read is approved."""
        self.actor.must_manage(self.deposit().authority_id)
        with changelog.writing(self.actor):  # its lock comes before a deposit's
            actions.approve(self.actor, self.as_seen())
        return self.shown()


class Returning(OfADeposit):
    @_step(MessageSerializer)
    def post(self, request: Request, **_path: int) -> Response:
        """Asks for changes. For librarians."""
        message = clean_paragraphs(self.posted(MessageSerializer)["message"])
        actions.send_back(self.actor, self.as_seen(), message)
        return self.shown()


class Rejecting(OfADeposit):
    @_step(MessageSerializer)
    def post(self, request: Request, **_path: int) -> Response:
        """Rejects it. For librarians. The depositor keeps the draft."""
        message = clean_paragraphs(self.posted(MessageSerializer)["message"])
        actions.reject(self.actor, self.as_seen(), message)
        return self.shown()
