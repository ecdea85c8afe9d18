"""The librarian's accent colour, made legible on the light and the dark background."""

Colour = tuple[int, ...]
# Above WCAG's 4.5, which leaves room for the tinted panels.
CONTRAST = 5.5
WHITE: Colour = (255, 255, 255)
BLACK: Colour = (0, 0, 0)
DARK_PAGE: Colour = (22, 24, 27)


def for_light_page(accent: str) -> str:
    return _legible(accent, WHITE, towards=BLACK)


def for_dark_page(accent: str) -> str:
    return _legible(accent, DARK_PAGE, towards=WHITE, contrast=CONTRAST + 2)


def _legible(accent: str, page: Colour, towards: Colour, contrast: float = CONTRAST) -> str:
    start = tuple(bytes.fromhex(accent[1:]))
    for percent in range(0, 101, 2):
        mixed = tuple(a + (b - a) * percent // 100 for a, b in zip(start, towards, strict=True))
        darker, lighter = sorted((_luminance(mixed), _luminance(page)))
        if (lighter + 0.05) / (darker + 0.05) >= contrast:
            break
    return f"#{bytes(mixed).hex()}"


def _luminance(colour: Colour) -> float:
    red, green, blue = (
        part / 255 / 12.92 if part <= 10 else ((part / 255 + 0.055) / 1.055) ** 2.4
        for part in colour
    )
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
