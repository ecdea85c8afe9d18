import pytest

from apps.metadata.dates import Date
from apps.metadata.record import Name
from tests.metadata.files import entries, items, one, outcomes, records


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"Caf{\'e}s of Z{\"u}rich \& {DNA}", "Cafés of Zürich & DNA"),
        (r"\v{C}ern\'y, Stra\ss e, na\"{\i}ve, \c c, {\L}\'od\'z", "Černý, Straße, naïve, ç, Łódź"),
        ("50% of R&D_2 #1 costs $5 to $10", "50% of R&D_2 #1 costs $5 to $10"),
        (r"CO$_2$ at $\alpha \leq 5^\circ$ -- {\em in} \emph{vivo}", "CO₂ at α≤5° – in vivo"),
        (r"``See'' \url{http://a.example/~b_c}", "“See” http://a.example/~b_c"),
        (r"An \unheardof word in \unknown{braces}", "An unheardof word in braces"),
    ],
)
def test_latex_becomes_plain_text(latex, text):
    assert one(f"@book{{a, title = {{{latex}}}}}").title == text


def test_names_wrap_and_braces_make_an_organisation():
    record = one("""@book{a, title = {T}, author = {Sample, Sandra and
        {Parks and Rivers Board} and Ludwig van Sample and Sample, Jr., Ben and others}}""")
    assert record.creators == (
        Name("Sample", "Sandra"),
        Name(organisation="Parks and Rivers Board"),
        Name("van Sample", "Ludwig"),
        Name("Sample", "Ben", "Jr."),
    )


def test_strings_parentheses_quotes_and_a_later_parent_are_read():
    child, parent = sorted(
        records("""@string{conf = "Soil" # " Days"}
        @InProceedings(a, title = "A {"}b{"} c", crossref = {P}, pages = {1--5}, month = "3~" # mar)
        @proceedings{p, title = conf # " 1", year = 1999, editor = {Ana Sample}}"""),
        key=lambda record: record.title,
    )
    assert (child.title, child.container, child.pages) == ('A "b" c', "Soil Days 1", "1-5")
    assert (child.issued, child.contributors) == (Date(1999, 3, 3), parent.contributors)


@pytest.mark.parametrize(
    "broken",
    ["@book{b, title = {Never closed\n", "@book{b, title = {B} year 2000}\n", "@book{b}\n"],
)
def test_a_broken_entry_is_reported_and_its_neighbours_are_read(broken):
    first, (position, _), last = outcomes(
        f"@book{{a, title={{A}}}}\n{broken}@book{{c, title={{C}}}}"
    )
    assert (first, position, last) == ("A", 2, "C")


def test_entries_on_one_line_or_without_keys_are_read_and_comments_are_not():
    content = "%@book{x, title={X}}\n@book{, title={A}} @book{title={B}}\n@comment{\n @book{y}\n}"
    assert outcomes(content) == ["A", "B"]
    assert "@comment at line 3" in items(content)[-1].message


def test_strings_that_double_each_other_are_stopped():
    strings = "".join(f"@string{{s{n + 1} = s{n} # s{n}}}\n" for n in range(60))
    found = items("@string{s0 = {0123456789}}\n" + strings + "@book{a, title = {A}}")
    assert "grows to over 16 MB" in found[0].message
    assert found[-1].record.title == "A"


def test_the_file_field_is_read_as_reference_managers_write_it():
    (entry,) = entries(
        r"@book{a, title={A}, file={Full Text:C\:\\x\\a.pdf:PDF;:b.pdf:pdf;http://h/c}}"
    )
    assert [each.paths or each.url for each in entry.attachments] == [
        ("C:\\x\\a.pdf",),
        ("b.pdf",),
        "http://h/c",
    ]
