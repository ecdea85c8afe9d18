from django.urls import path
from drf_spectacular.views import SpectacularAPIView

from apps.api.health import health
from apps.api.search import SearchView

urlpatterns = [
    path("healthz", health, name="health"),
    path("api/v1/search", SearchView.as_view(), name="api-search"),
    path("api/v1/schema", SpectacularAPIView.as_view(), name="api-schema"),
]
