from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request


class SchemaView(SpectacularAPIView):
    def _get_version_parameter(self, request: Request) -> None:
        """There is one version. The parameter would be copied into a header as it came."""
