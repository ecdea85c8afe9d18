from django.contrib import admin

from apps.web.desk import JOBS
from tests.support.pages import page_of


def test_every_page_of_the_desk_belongs_to_one_job():
    placed = sorted(label for uses in JOBS.values() for label in uses)
    assert placed == sorted(model._meta.label_lower for model in admin.site._registry)


def test_a_librarian_is_offered_only_what_they_may_open(desk):
    links = page_of(desk.get("/admin/")).xpath("//*[@class='duties']//a/@href")
    assert "/admin/libmgt/request/" in links
    assert "/admin/registry/user/" not in links
    assert {desk.get(each, follow=True).status_code for each in links} == {200}
