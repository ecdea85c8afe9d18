from django.contrib import admin
from django.urls import include, path

from apps.multimedia.receiving import receive
from apps.registry.second_factor import DeskLogin

urlpatterns = [
    path("", include("apps.web.urls")),
    path("", include("apps.api.urls")),
    path("", include("apps.oai.urls")),
    path("ODL/", include("apps.odl.urls")),
    path("uploads/<str:userid>/<path:pathname>", receive, name="mds-upload"),
    path("OLP/", include("apps.olp.urls")),
    path("Dienst/", include("apps.dienst.urls")),
    path("", include("apps.federation.urls")),
    path("accounts/", include("allauth.urls")),
    # The same pages twice: on the site for authors, and in the admin for librarians.
    path("deposits/", include("apps.libmgt.pages.urls")),
    path("admin/deposits/", include("apps.libmgt.pages.urls", namespace="desk-deposits")),
    path("admin/login/", DeskLogin.as_view()),
    path("admin/", admin.site.urls),
]

handler400 = "apps.web.views.errors.bad_request"
handler403 = "apps.web.views.errors.forbidden"
handler404 = "apps.web.views.errors.not_found"
handler500 = "apps.web.views.errors.server_error"
