"""Verbs that send a form.

With credentials they do its work and lead to the result. Without, they lead to the form, filled
in, for whoever is at the browser to check and send.
"""

from collections.abc import Callable, Sequence
from typing import Any

from django.db import transaction
from django.http import HttpResponseRedirect, QueryDict
from django.urls import reverse

from apps.alerts import actions as alerts
from apps.alerts.models import Topic
from apps.annotation import actions as annotations
from apps.annotation.forms import NoteForm
from apps.core.credentials import must_not_be_cross_site
from apps.core.errors import Invalid, NotAllowed
from apps.core.filling import filled_in
from apps.libmgt import actions as deposits
from apps.libmgt.forms.deposit import DepositForm
from apps.libmgt.pages.locating import located
from apps.libmgt.queries import likely_authority
from apps.mediator.questions import NAMES, Question
from apps.metadata.text import clean_line
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.services import Callers, Files, Reply
from apps.registry import actions as registry
from apps.registry.actors import Actor, actor_for
from apps.registry.features import Feature
from apps.registry.models import Group, User
from apps.registry.queries import find_group, find_user
from apps.repository.actions import provisional_files, store_file
from apps.repository.drafts import Withdrawal
from apps.repository.forms.withdrawal import WithdrawalForm
from apps.repository.queries.documents import find_document, find_version
from apps.ui.forms import completed, must_be_valid
from apps.ui.verbs.navigation import deposit_of, group_page
from apps.ui.verbs.service import COLLECTION, DOCUMENT, TYPE, UI, collection_in
from apps.web.links import SearchLinks
from apps.web.views.account import ProfileForm
from apps.web.views.groups import GroupForm
from apps.web.views.topics import TopicForm

Work = Callable[[Call, Actor], str]  # returns the address of its result
Blank = Callable[[Call], tuple[str, QueryDict]]  # the form's address, and its values
FILES = Files("files", "The document's files.", are_large=True, are_needed=False)
SIGNING_UP = ("full_name", "email", "username", "password1")


def submit_verb(
    name: str,
    description: str,
    form: Blank,
    fixed: Sequence[Argument[Any]] = (),
    files: Files | None = None,
) -> Callable[[Work], None]:
    def declare(work: Work) -> None:
        @UI.verb(
            name,
            f"{description} Without credentials it leads to that form, filled in.",
            callers=Callers.ANYONE,
            fixed=fixed,
            files=files,
            takes_any=True,
            returns="a redirect to the result, or to the form",
        )
        def submit(call: Call) -> Reply:
            if not call.user.is_authenticated or call.request.method == "HEAD":
                if call.parts:
                    raise NotAllowed(f"{name} takes files only with credentials.")
                return HttpResponseRedirect(filled_in(*form(call)))
            must_not_be_cross_site(call.request, name)
            return HttpResponseRedirect(work(call, actor_for(call.user)), status=303)

    return declare


def _without(values: QueryDict, *names: str) -> QueryDict:
    rest = values.copy()
    for name in names:
        rest.pop(name, None)
    return rest


def _topic_form(call: Call) -> tuple[str, QueryDict]:
    pairs = list(Question.asked_by(call.others.getlist).pairs)
    return SearchLinks("/account/topics/new", pairs).page(1), _without(call.others, *NAMES)


@submit_verb(
    "submitTopicForm",
    "Follows a search: `label`, `mail`, and the search page's fields, such as `q`.",
    _topic_form,
)
def submit_topic_form(call: Call, actor: Actor) -> str:
    question = Question.asked_by(call.others.getlist)
    blank = TopicForm(initial={"label": question.text[:200], "mail": Topic.Mail.DAILY})
    must_be_valid(form := TopicForm(completed(call.others, blank, also=NAMES)))
    topic = Topic(user=User.objects.get(pk=actor.user_id or 0), **form.cleaned_data)
    alerts.save_topic(actor, topic, question)
    return topic.get_absolute_url()


@submit_verb(
    "submitUserProfile",
    "Changes the caller's `full_name`, `institution`, `address`, `phone` or `comment`.",
    lambda call: (reverse("profile"), call.others),
)
def submit_user_profile(call: Call, actor: Actor) -> str:
    user = User.objects.get(pk=actor.user_id or 0)
    must_be_valid(ProfileForm(completed(call.others, ProfileForm(instance=user)), instance=user))
    registry.save_profile(actor, user)
    return reverse("profile")


@submit_verb(
    "submitGroupCreationForm",
    "Makes a group: `name`, `description`, `comment` and `is_public`.",
    lambda call: (reverse("groups"), call.others),
)
def submit_group_creation_form(call: Call, actor: Actor) -> str:
    group = Group(owner_id=actor.user_id)
    must_be_valid(GroupForm(completed(call.others, GroupForm(instance=group)), instance=group))
    registry.save_group(actor, group)
    return group_page(group.name)


@submit_verb(
    "submitGroupChanges",
    "Changes the group `name`: its `description`, `comment` and `is_public`, and the logins to "
    "`add` and `remove`.",
    lambda call: (group_page(clean_line(call.others.get("name", ""))), call.others),
)
@transaction.atomic
def submit_group_changes(call: Call, actor: Actor) -> str:
    page = group_page(name := clean_line(call.others.get("name", "")))
    group = find_group(actor, name)
    actor.must_be(group.owner_id)
    sent = completed(call.others, GroupForm(instance=group), also=("add", "remove"))
    sent["name"] = group.name
    must_be_valid(GroupForm(sent, instance=group))
    registry.save_group(actor, group)
    for field, change in (("add", registry.add_member), ("remove", registry.remove_member)):
        for login in clean_line(" ".join(sent.getlist(field))).replace(",", " ").split():
            change(actor, group, find_user(login))
    return page


@submit_verb(
    "sendWithdrawRequest",
    "Asks the librarians to withdraw a document, for its depositor: `reason`, `version`, "
    "`new_address`, `delete` and `nosave`.",
    lambda call: (located(call[DOCUMENT], "withdrawal", "repository"), call.others),
    [DOCUMENT],
)
def send_withdraw_request(call: Call, actor: Actor) -> str:
    document = find_document(actor, call[DOCUMENT])
    sent = completed(call.others, WithdrawalForm(None, document, Withdrawal("")))
    form = WithdrawalForm(sent, document, Withdrawal(""))
    form.fields["reason"].required = False  # the report's verb has no place for one
    must_be_valid(form)
    asked = deposits.ask_for_withdrawal(actor, document, form.withdrawal())
    return reverse("deposits:status", args=[asked.pk])


@submit_verb(
    "submitAnnotationForm",
    "Annotates a document: `text`, `audience` (everyone, unless it is `private`), `kind`, `page`, "
    "`quote`, `subjects`, and pairs of `relation` and `link`.",
    lambda call: (f"/annotations/on/{call[DOCUMENT]}", call.others),
    [DOCUMENT],
)
def submit_annotation_form(call: Call, actor: Actor) -> str:
    version = find_version(find_document(actor, call[DOCUMENT]))
    blank = NoteForm(None, actor, version=version)
    sent = completed(call.others, blank, also=("relation", "link"))
    if any(sent.getlist("link")[len(sent.getlist("relation")) :]):
        raise Invalid("Give a relation for each link.")
    must_be_valid(form := NoteForm(sent, actor, version=version))
    made = annotations.annotate(actor, version, form.note(), form.cleaned_data.get("part", ""))
    return made.get_absolute_url()


def _deposit_form(call: Call) -> tuple[str, QueryDict]:
    values = deposit_of(call[TYPE], collection_in(call))
    for name, given in call.others.lists():
        values.setlist(name, list(map(str, given)))
    return reverse("deposits:new"), values


@submit_verb(
    "submitSubmissionForm",
    "Deposits a document, to wait for approval: `title`, `creators-family` and `creators-given` "
    "for each author, `issued`, `abstract`, and the deposit form's other fields.",
    _deposit_form,
    [COLLECTION, TYPE],
    FILES,
)
def submit_submission_form(call: Call, actor: Actor) -> str:
    deposit = deposits.begin(actor, likely_authority(actor))
    blank = DepositForm(actor, deposit)
    form = DepositForm(actor, deposit, completed(_deposit_form(call)[1], *blank.parts))
    must_be_valid(*form.parts)
    with provisional_files() as uploads:
        for part in call.parts:
            part.file.seek(0)
            uploads.append(store_file(actor, part.file, part.filename))
        with transaction.atomic():
            with deposits.edit(actor, deposit):
                form.apply()
            for upload in uploads:
                deposits.attach(actor, deposit, upload)
            deposits.send(actor, deposit)
    return reverse("deposits:status", args=[deposit.pk])


@submit_verb(
    "submitRegistrationForm",
    "Adds an account, for an administrator: `full_name`, `email`, `username` and, in the body, "
    "`password1`.",
    lambda call: (reverse("account_signup"), _without(call.others, "password1", "password")),
)
def submit_registration_form(call: Call, actor: Actor) -> str:
    actor.must_administer()
    sent = completed(call.others, also=SIGNING_UP)
    if missing := [each for each in SIGNING_UP if not sent.get(each)]:
        raise Invalid(f"Give {' and '.join(missing)}.")
    if "password1" in call.request.GET:
        raise Invalid("Send the password in the body. Addresses are logged.")
    user = User(**{name: clean_line(sent.get(name, "")) for name in SIGNING_UP[:3]})
    registry.add_user(actor, user, sent.get("password1", ""))
    return reverse("admin:registry_user_change", args=[user.pk])


UI.switches |= dict.fromkeys(
    ("generateAnnotationForm", "submitAnnotationForm", "displayAnnotation"),
    Feature.ANNOTATIONS.is_on,
)
