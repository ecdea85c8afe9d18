from django.urls import path, re_path

from apps.olp import views

urlpatterns = [
    re_path(r"^htdocs/DTD/(?P<name>[A-Za-z-]{1,50})\.dtd$", views.dtd, name="olp-dtd"),
    path("", views.dispatch),
    path("<path:path>", views.dispatch, name="olp"),
]
