from statistics import median


def row(*cells):
    """One line of a Markdown table."""
    print("| " + " | ".join(cells) + " |", flush=True)


def section(title, baseline=""):
    row(f"**{title}**", f"*{baseline}*" if baseline else "", "", "", "")


def compare_times(name, pairs, target, summary=median):
    """Each pair is the baseline's seconds and ours, taken in turn so a busy spell slows both."""
    baseline, seconds = (summary(times) for times in zip(*pairs, strict=True))
    times = (f"{each * 1000:.1f} ms" for each in (baseline, seconds))
    row(name, *times, f"{seconds / baseline:.1f}×", target)


def compare_rates(name, baseline, rate, target):
    """The ratio is of the cost of a record."""
    row(name, f"{baseline:,.0f}/s", f"{rate:,.0f}/s", f"{baseline / rate:.2f}×", target)
