"""Prints measurements as Markdown tables."""
import statistics
from collections.abc import Sequence


def format_number(value: float) -> str:
    """Rounds to three significant digits, and puts commas between the thousands."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.10g}"


def median_and_range(values: Sequence[float]) -> str:
    return f"{format_number(statistics.median(values))} ({format_number(min(values))} to {format_number(max(values))})"


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))
