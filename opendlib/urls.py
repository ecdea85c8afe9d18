from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("apps.web.urls")),
    path("", include("apps.api.urls")),
    path("", include("apps.oai.urls")),
    path("OLP/", include("apps.olp.urls")),
    path("admin/", admin.site.urls),
]

handler400 = "apps.web.views.errors.bad_request"
handler403 = "apps.web.views.errors.forbidden"
handler404 = "apps.web.views.errors.not_found"
