from django.urls import path

from apps.web.views.review import invitations, papers, sections, writing

urlpatterns = [
    path("", sections.overview, name="review"),
    path("sections/<int:pk>/", sections.section),
    path("sections/<int:pk>/submit", writing.new_submission),
    path("papers/<int:pk>/", papers.paper),
    path("papers/<int:pk>/files/<int:number>", papers.file),
    path("papers/<int:pk>/submission", writing.submission),
    path("papers/<int:pk>/review", writing.review),
    path("invitations/<str:token>", invitations.invitation),
]
