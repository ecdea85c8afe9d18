"""Reading pages, and sending their forms as a browser would."""

from lxml import html


def page_of(response):
    return html.fromstring(response.content)


def text_of(response):
    return " ".join(page_of(response).find(".//main").text_content().split())


def submit(client, response, button=None, form=-1, **changes):
    """Post one of the page's forms with what it holds, and some fields changed."""
    fields = {}
    for name, value in page_of(response).xpath("//main//form")[form].form_values():
        fields.setdefault(name, []).append(value)
    fields |= {name.replace("__", "-"): value for name, value in changes.items()}
    pressed = {button: ""} if button else {}
    return client.post(response.request["PATH_INFO"], fields | pressed, follow=True)
