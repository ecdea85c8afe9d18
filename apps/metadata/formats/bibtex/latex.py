"""LaTeX's markup as plain text, and back.

pylatexenc is asked only for single accents and symbols: given a whole value it takes the `%` of
`50%` for a comment, as LaTeX would, and real files are full of those.
"""

import functools
import re
import unicodedata

from pylatexenc.latex2text import LatexNodes2Text, get_default_latex_context_db

_ACCENTED = r"\{\s*(?:\\[A-Za-z]+ ?|\w)?\s*\}|\\[ij]\b ?|\w"
_ACCENT = rf"""\\(?:[`'^"~=.]|[uvHtcdbkr](?![A-Za-z]))\s*(?:{_ACCENTED})"""
_MARKUP = re.compile(
    r"\\(?:url|path|nolinkurl)\s*\{(?P<verbatim>[^{}]*)\}"
    r"|\\verb(?P<fence>[^A-Za-z\s])(?P<fenced>.*?)(?P=fence)"
    r"|(?P<address>\bhttps?://[^\s{}\\]+)"
    r"|\\text(?P<shift>sub|super)script\s*\{(?P<shifted>[-+0-9]+)\}"
    # As in Pandoc, so that `$5 to $10` stays money.
    r"|\$(?P<math>[^\s$](?:[^$\n]{0,200}?[^\s$\\])?)\$(?!\d)"
    rf"|(?P<accent>{_ACCENT})"
    r"|\\(?P<macro>[A-Za-z]+)\*?[ \t]*(?P<argument>(?=\{))?"
    r"|\\(?P<escaped>.)|---?|``|''|[{}~]",
    re.DOTALL,
)
_SHIFTED = re.compile(r"([_^])(?:\{([-+0-9]+)\}|([-+0-9]))")
_PLAIN = {"--": "–", "---": "—", "``": "“", "''": "”", "~": " ", "{": "", "}": ""}
_ESCAPED = {"\\": " ", ",": " ", ";": " ", "-": "", "/": "", "!": "", "@": "", "(": "", ")": ""}
_SHIFTS = {
    "_": str.maketrans("0123456789+-", "₀₁₂₃₄₅₆₇₈₉₊₋"),
    "^": str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"),
}
_SWITCHES = (
    "em it bf sc sl sf tt rm itshape bfseries scshape upshape normalfont protect relax"
    " small large noindent unskip xspace vphantom"
)
_SYMBOLS = {
    **dict.fromkeys(_SWITCHES.split(), ""),
    "par": "\n",
    "slash": "/",
    "hyphen": "-",
    "TeX": "TeX",
    "LaTeX": "LaTeX",
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textunderscore": "_",
    "textbraceleft": "{",
    "textbraceright": "}",
    "textless": "<",
    "textgreater": ">",
}
_SPECIAL = re.compile(r"""[\\{}~^&%$#_\n]|([-`'])(?=\1)""")
_WRITTEN = {
    **{each: f"\\{each}" for each in "&%$#_"},
    **{text: f"{{\\{name}}}" for name, text in _SYMBOLS.items() if name.startswith("text")},
    "_": "\\_",
    "\n": "\\par ",
}


def to_text(value: str) -> str:
    """A blank line ends a paragraph."""
    paragraphs = (" ".join(each.split()) for each in re.split(r"\n\s*\n", value))
    return "\n".join(_MARKUP.sub(_replaced, each) for each in paragraphs)


def _replaced(match: re.Match[str]) -> str:
    if math := match["math"]:
        plain = _SHIFTED.sub(lambda m: (m[2] or m[3]).translate(_SHIFTS[m[1]]), math)
        return to_text(plain.replace("^\\circ", "°").replace("^{\\circ}", "°"))
    if match["shifted"]:
        return match["shifted"].translate(_SHIFTS["_" if match["shift"] == "sub" else "^"])
    if match["accent"]:
        return _accented(match[0])
    if name := match["macro"]:
        symbol = _symbol(name)
        # An unknown command is dropped from its argument, and without one is kept as a word.
        unknown = "" if match["argument"] is not None else match[0][1:]
        return unknown if symbol is None else symbol
    if escaped := match["escaped"]:
        return _ESCAPED.get(escaped, escaped)
    return match["verbatim"] or match["fenced"] or match["address"] or _PLAIN.get(match[0], "")


@functools.lru_cache(maxsize=2000)
def _accented(markup: str) -> str:
    if re.fullmatch(r"\\[~^]\s*\{\s*\}", markup):
        return markup[1]
    text = LatexNodes2Text().latex_to_text(markup).replace("ı", "i")
    return unicodedata.normalize("NFC", text)


@functools.lru_cache(maxsize=2000)
def _symbol(name: str) -> str | None:
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    text = getattr(_known().get_macro_spec(name), "simplify_repl", None)
    return text if isinstance(text, str) and "%" not in text else None


_known = functools.cache(get_default_latex_context_db)


def from_text(text: str) -> str:
    """Letters beyond ASCII stay as they are: every current BibTeX reads UTF-8."""
    return _SPECIAL.sub(lambda match: f"{match[0]}{{}}" if match[1] else _WRITTEN[match[0]], text)
