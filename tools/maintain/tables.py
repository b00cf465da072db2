"""Prints the Markdown tables that the docs hold."""


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*titles: str, numbers: bool = False) -> None:
    """With `numbers`, all columns but the first are aligned to the right."""
    print_row(*titles)
    print("|---|" + ("---:|" if numbers else "---|") * (len(titles) - 1))
