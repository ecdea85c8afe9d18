from django.urls import include, path, re_path

from apps.api import (
    annotations,
    browse,
    collections,
    deposits,
    documents,
    schema,
    sources,
    thesauri,
    topics,
)
from apps.api.errors import nothing_here
from apps.api.health import health
from apps.api.metrics import Metrics
from apps.api.search import SearchView

DOCUMENT, DEPOSIT = "documents/<str:authority>/<str:name>", "deposits/<int:id>"
ENDPOINTS = {
    "documents": documents.Documents,
    DOCUMENT: documents.OneDocument,
    f"{DOCUMENT}/withdraw": documents.DocumentWithdrawal,
    f"{DOCUMENT}/doi": documents.DocumentDoi,
    f"{DOCUMENT}/versions": documents.Versions,
    f"{DOCUMENT}/versions/<int:number>": documents.OneVersion,
    f"{DOCUMENT}/versions/<int:number>/files": documents.Files,
    f"{DOCUMENT}/versions/<int:number>/files/<str:filename>": documents.OneFile,
    "deposits": deposits.Deposits,
    DEPOSIT: deposits.OneDeposit,
    f"{DEPOSIT}/files/<str:filename>": deposits.DepositFile,
    f"{DEPOSIT}/doi": deposits.Reserving,
    f"{DEPOSIT}/send": deposits.Sending,
    f"{DEPOSIT}/take-back": deposits.TakingBack,
    f"{DEPOSIT}/approve": deposits.Approving,
    f"{DEPOSIT}/return": deposits.Returning,
    f"{DEPOSIT}/reject": deposits.Rejecting,
    "browse/<str:field>": browse.Browse,
    "collections": collections.Collections,
    "collections/<str:name>": collections.OneCollection,
    "thesauri": thesauri.Thesauri,
    "thesauri/<str:name>": thesauri.OneThesaurus,
    "thesauri/<str:name>/terms": thesauri.Terms,
    "thesauri/<str:name>/terms/<int:number>": thesauri.OneTerm,
    "annotations": annotations.Annotations,
    "annotations/<str:name>": annotations.OneAnnotation,
    "topics": topics.Topics,
    "topics/<int:id>": topics.OneTopic,
    "topics/<int:id>/news": topics.News,
    "sources": sources.Sources,
    "sources/<str:name>": sources.OneSource,
    "sources/<str:name>/harvest": sources.Harvesting,
    "sources/<str:name>/pause": sources.Pausing,
    "sources/<str:name>/runs": sources.Runs,
}
version_1 = [
    path("", schema.guide),
    path("schema", schema.SchemaView.as_view(), name="api-schema"),
    path("search", SearchView.as_view(), name="api-search"),
    *(path(route, endpoint.as_view()) for route, endpoint in ENDPOINTS.items()),
    re_path("", nothing_here),
]
urlpatterns = [
    path("healthz", health, name="health"),
    path("metrics", Metrics.as_view()),
    path("api/v1/", include(version_1)),
]
