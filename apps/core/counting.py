def counted(number: int, noun: str) -> str:
    """For commands and reports, which are in English. Pages use `ngettext`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
