"""Reading pages, and sending their forms as a browser would."""

from lxml import html


def page_of(response):
    return html.fromstring(response.content, parser=html.HTMLParser(encoding="utf-8"))


def text_of(response):
    return " ".join(page_of(response).find(".//main").text_content().split())


def submit(client, response, /, press=None, **changes):
    """Post a form with what it holds, and some fields changed. In a name, `__` stands for `-`.

    The form is that of the first button with the text or label `press`, or else the page's last.
    """
    page, fields = page_of(response), {}
    form = page.xpath("//main//form")[-1]
    if press:
        path = "//main//button[normalize-space()=$text or @aria-label=$text or @value=$text]"
        button = page.xpath(path, text=press)[0]
        form = next(button.iterancestors("form"))
        if button.get("name"):
            fields[button.get("name")] = [button.get("value", "")]
    for name, value in form.form_values():
        fields.setdefault(name, []).append(value)
    fields |= {name.replace("__", "-"): value for name, value in changes.items()}
    here = f"{response.request['PATH_INFO']}?{response.request.get('QUERY_STRING', '')}"
    return client.post(form.get("action") or here, fields, follow=True)


def follow(client, response, text, place=0):
    link = page_of(response).xpath("//a[normalize-space()=$text]/@href", text=text)[place]
    return client.get(link, follow=True)


def names(*rows):
    """The fields for some authors, each as (family, given, ORCID, affiliation, kind) or less."""
    columns = ("family", "given", "orcid", "affiliation", "kind")
    padded = [(*row, *[""] * (5 - len(row))) for row in rows]
    return {f"creators-{name}": [row[n] for row in padded] for n, name in enumerate(columns)}
