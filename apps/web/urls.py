from django.urls import path
from django.views.generic import RedirectView, TemplateView

from apps.web.views import (
    account,
    advanced,
    authors,
    browse,
    collections,
    documents,
    groups,
    home,
    search,
    theme,
)

urlpatterns = [
    path("", home.home, name="home"),
    path("search", search.results, name="search"),
    path("search/advanced", advanced.form, name="advanced"),
    path("search/suggestions", search.suggestions, name="search-suggestions"),
    path("browse/", RedirectView.as_view(url="/browse/title")),
    path("browse/<str:field>", browse.listing, name="browse"),
    path("authors/<path:name>", authors.author, name="author"),
    path("collections/", collections.overview, name="collections"),
    path("collections/<str:name>/", collections.collection, name="collection"),
    path("collections/<str:name>/picture", collections.picture, name="collection-picture"),
    path("documents/<str:authority>/<str:name>/", documents.landing, name="document"),
    path("documents/<str:authority>/<str:name>/<str:filename>", documents.download, name="file"),
    path("account/", account.profile, name="profile"),
    path("account/tokens", account.tokens, name="tokens"),
    path("account/delete", account.deletion, name="account-deletion"),
    path("groups/", groups.groups, name="groups"),
    path("groups/<str:name>/", groups.group, name="group"),
    path("logo.png", theme.logo, name="logo"),
    path("theme.css", theme.stylesheet, name="theme"),
    path("robots.txt", TemplateView.as_view(template_name="robots.txt", content_type="text/plain")),
]
