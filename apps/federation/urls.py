from django.urls import path

from apps.federation.views import at_instance
from apps.olp.services import DIENST, OLP

urlpatterns = [
    path(f"i/<slug:instance>/{protocol}/<path:path>", at_instance, {"protocol": protocol})
    for protocol in (OLP, DIENST)
]
