"""Wording shared by the package's reports and messages."""


def counted(number: int, noun: str) -> str:
    """As in "1 pool" and "2,000 pools"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
