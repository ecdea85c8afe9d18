from django.urls import path

from apps.api.health import health
from apps.api.schema import SchemaView
from apps.api.search import SearchView

urlpatterns = [
    path("healthz", health, name="health"),
    path("api/v1/search", SearchView.as_view(), name="api-search"),
    path("api/v1/schema", SchemaView.as_view(), name="api-schema"),
]
