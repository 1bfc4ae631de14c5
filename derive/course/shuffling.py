"""The order in which combinations are tried. Stored variants rest on it, so it must never change."""

from __future__ import annotations

from collections.abc import Iterator
from hashlib import shake_256


def shuffled(size: int, seed: int, student: str = "") -> Iterator[int]:
    """Each of 0 … size − 1 once: a Fisher–Yates shuffle, made only as far as it is read."""
    moved: dict[int, int] = {}
    for place in range(size):
        digest = shake_256(f"derive variants 1\n{seed}\n{student}\n{place}".encode()).digest(
            size.bit_length() // 8 + 16
        )
        other = place + int.from_bytes(digest, "big") % (size - place)
        yield moved.get(other, other)
        moved[other] = moved.get(place, place)
