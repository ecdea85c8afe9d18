from django.urls import path

from apps.odl import views

urlpatterns = [
    path("odl.xsd", views.schema),
    path("<str:component>", views.odl),
    path("<str:component>/", views.odl),
]
