from django.urls import path

from apps.oai import views

# Both spellings answer, because a redirect would turn a harvester's POST into a GET.
urlpatterns = [path("oai", views.oai, name="oai"), path("oai/", views.oai)]
