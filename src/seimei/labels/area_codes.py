"""Japan's codes of prefectures and municipalities, with or without their check digit."""

from __future__ import annotations

from collections.abc import Sequence

from seimei.labels.spelling import squeezed


def without_check_digits(codes: Sequence[object]) -> list[str]:
    """One spelling for a file's codes: 011002 and 01100 are both 1100, as a spreadsheet drops the zero.

    The last digits are taken for check digits only if some code has six digits, and all pass the check.
    """
    words = [squeezed(code) for code in codes]
    numbers = [word for word in words if word.isascii() and word.isdecimal() and int(word[:9])]
    is_checked = any(len(word) == 6 for word in numbers) and all(map(_passes_check, numbers))
    return [(word[:-1] if is_checked else word).lstrip("0") if word.isdecimal() else word for word in words]


def are_different_codes(one: object, other: object) -> bool:
    """Whether both are municipalities' codes, and differ even if either has a check digit."""

    def readings(code: str) -> set[int]:
        return {int(code), int(code[:-1])} if _passes_check(code) else {int(code)}

    codes = [squeezed(one), squeezed(other)]
    if not all(code.isascii() and code.isdecimal() and 4 <= len(code) <= 6 for code in codes):
        return False
    return readings(codes[0]).isdisjoint(readings(codes[1]))


def _passes_check(code: str) -> bool:
    """The rule of JIS X 0402: weights of 6 down to 2, modulo 11."""
    if len(code) not in (5, 6):
        return False
    *digits, check = map(int, code.zfill(6))
    weighted = sum(digit * weight for digit, weight in zip(digits, range(6, 1, -1), strict=True))
    return (11 - weighted % 11) % 10 == check
