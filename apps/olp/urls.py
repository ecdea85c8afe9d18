from django.urls import path

from apps.olp import views

urlpatterns = [
    path("htdocs/DTD/<slug:name>.dtd", views.dtd, name="olp-dtd"),
    path("htdocs/olms.xsd", views.profile_schema),
    path("", views.dispatch),
    path("<path:path>", views.dispatch, name="olp"),
]
