from django.urls import path

from apps.olp.services import DIENST
from apps.olp.views import dispatch

urlpatterns = [
    path("", dispatch, {"protocol": DIENST}),
    path("<path:path>", dispatch, {"protocol": DIENST}),
]
