from django.urls import path

from apps.libmgt.models import Request
from apps.libmgt.pages import form, locating, status, structure, uploads

app_name = "deposits"
urlpatterns = [
    path("", status.overview, name="all"),
    path("new", form.new, name="new"),
    path("locate", locating.locate, name="locate"),
    path("suggestions", form.suggestions, name="suggestions"),
    path("of/<int:pk>/version", form.change, {"kind": Request.Kind.VERSION}, name="version"),
    path(
        "of/<int:pk>/correction", form.change, {"kind": Request.Kind.CORRECTION}, name="correction"
    ),
    path("of/<int:pk>/withdrawal", status.withdrawal, name="withdrawal"),
    path("<int:pk>/", status.status, name="status"),
    path("<int:pk>/edit", form.edit, name="edit"),
    path("<int:pk>/files/<int:place>", status.file, name="file"),
    path("<int:pk>/files/<int:place>/preview", status.preview, name="preview"),
    path("<int:pk>/uploads", uploads.start, name="uploads"),
    path("<int:pk>/uploads/<uuid:transfer>", uploads.piece, name="upload"),
    path("<int:pk>/structure", structure.tree, name="structure"),
    path("<int:pk>/structure/part", structure.part, name="part"),
]
