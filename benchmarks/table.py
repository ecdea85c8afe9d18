def row(*cells):
    """One line of a Markdown table."""
    print("| " + " | ".join(cells) + " |", flush=True)
