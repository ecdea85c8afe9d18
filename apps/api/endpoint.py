"""What every address of the API shares: limits, paging and ETags."""

import functools
import hashlib
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.db import models
from django.utils.http import parse_etags
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import exceptions, serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from apps.core import limits
from apps.core.addresses import base_url
from apps.core.credentials import must_not_be_cross_site
from apps.core.errors import NotFound
from apps.core.paging import page_before
from apps.registry.actors import Actor, actor_for

F = TypeVar("F", bound=Callable[..., Any])
Shape = type[serializers.Serializer[Any]]
BYTES: Any = {(200, "*/*"): bytes, (206, "*/*"): bytes}
TIMES_THE_PAGES = 5  # the limit on requests, against that on costly pages


class Stale(exceptions.APIException):
    status_code = 412
    default_detail = "It has changed since you read it. Read it again."


class Unconditional(exceptions.APIException):
    status_code = 428
    default_detail = "Send If-Match with the ETag that you read, or * to overwrite any change."


class AnyType(DefaultContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Paging(serializers.Serializer[Any]):
    limit = serializers.IntegerField(default=50, min_value=1, max_value=200)
    cursor = serializers.RegexField(r"^[0-9]{1,17}$", required=False, help_text="From `next`.")


@functools.cache
def page_of(item: Shape) -> Any:
    name = item.__name__.removesuffix("Serializer")
    fields = {"results": item(many=True), "next": serializers.CharField(allow_null=True)}
    return inline_serializer(f"{name}Page", fields)


def conditional(required: bool = True) -> Callable[[F], F]:
    said = "The ETag that you read, or `*`."
    header = OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, required, description=said)
    return extend_schema(parameters=[header])


def digest_of(*values: object) -> str:
    """As a revision, for what has none."""
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


class Endpoint(APIView):
    content_negotiation_class = AnyType  # a file has its own type, and all else is JSON
    needs_account = False  # to read. Every change needs one.
    actor: Actor

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.actor, is_read = actor_for(request.user), request.method in ("GET", "HEAD", "OPTIONS")
        limits.admit(request._request, "api", TIMES_THE_PAGES)
        is_offered = hasattr(self, (request.method or "").lower())
        if self.actor.user_id is None and is_offered and (self.needs_account or not is_read):
            raise exceptions.NotAuthenticated("Send a token, as `Authorization: Bearer ...`.")
        if not is_read:
            must_not_be_cross_site(request._request, "The API")
        if not all(str(each).isprintable() for each in kwargs.values()):
            raise NotFound("There is nothing at this address.")

    def asked(self, shape: Shape) -> Mapping[str, Any]:
        return _valid(shape(data=self.request.query_params))

    def posted(
        self, shape: Shape, *, partial: bool = False, held: object = None
    ) -> Mapping[str, Any]:
        """A field that it does not know is refused, so that a misspelling loses nothing unseen."""
        given = shape(
            data=self.request.data, partial=partial, context=self._context | {"held": held}
        )
        names = self.request.data if isinstance(self.request.data, dict) else ()
        if unknown := sorted(set(names) - given.fields.keys()):
            why = f"There is no such field to set. There are: {', '.join(given.fields)}."
            raise exceptions.ValidationError({ascii(unknown[0]): why})
        return _valid(given)

    def one(self, shape: Shape, thing: Any, revision: object = None, status: int = 200) -> Response:
        """An ETag's first half is the thing's revision, and its second tells caches the rest."""
        data = shape(thing, context=self._context).data
        etag = f'"{revision or 0}-{digest_of(JSONRenderer().render(data))}"'
        return Response(data, status, headers={"ETag": etag})

    def created(self, shape: Shape, thing: Any, revision: object, name: object) -> Response:
        response = self.one(shape, thing, revision, 201)
        response["Location"] = f"{base_url(self.request)}{self.request.path}/{name}"
        return response

    def must_match(self, revision: object, *, required: bool = True) -> None:
        """Call it while the thing is locked."""
        if (header := self.request.headers.get("If-Match")) is None:
            if required:
                raise Unconditional
            return
        # A proxy that compresses makes an ETag weak.
        seen = {
            each.removeprefix("W/").strip('"').partition("-")[0] for each in parse_etags(header)
        }
        if not seen & {"*", str(revision)}:
            raise Stale

    def page(self, shape: Shape, rows: "models.QuerySet[Any]") -> Response:
        """Newest first."""
        given = self.asked(Paging)
        page = page_before(rows, given.get("cursor"), given["limit"])
        return self.listed(shape, page.rows, page.next_before)

    def listed(self, shape: Shape, things: Any, cursor: object = None) -> Response:
        here = base_url(self.request) + self.request.get_full_path()
        following = replace_query_param(here, "cursor", str(cursor)) if cursor else None
        results = shape(things, many=True, context=self._context).data
        return Response({"results": results, "next": following})

    @property
    def _context(self) -> dict[str, Any]:
        return {"actor": self.actor, "site": base_url(self.request)}


def _valid(given: serializers.Serializer[Any]) -> Mapping[str, Any]:
    given.is_valid(raise_exception=True)
    found: Mapping[str, Any] = given.validated_data
    return found
