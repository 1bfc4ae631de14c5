"""A problem file's tables as text. A library's layout may change with its version, and a variant's bytes may not."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal


def toml_text(entries: Mapping[str, object]) -> str:
    return "\n".join(_lines(entries)).lstrip("\n") + "\n"


def _lines(entries: Mapping[str, object]) -> Iterator[str]:
    sections: list[tuple[str, Mapping[str, object]]] = []
    for key, value in entries.items():
        if isinstance(value, dict):
            sections.append((f"[{_key(key)}]", value))
        elif isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
            sections += [(f"[[{_key(key)}]]", each) for each in value]
        else:
            yield _pair(key, value)
    for heading, table in sections:
        yield f"\n{heading}"
        yield from (_pair(key, value) for key, value in table.items())


def _pair(key: str, value: object) -> str:
    return f"{_key(key)} = {_value(value)}"


def _key(key: str) -> str:
    return key if re.fullmatch("[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: object) -> str:
    match value:
        case str():
            text = re.sub(r'[\\"]', r"\\\g<0>", value)
            text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", lambda found: f"\\u{ord(found[0]):04X}", text)
            return f'"""\n{text}"""' if "\n" in text else f'"{text}"'
        case dict():
            return "{ " + ", ".join(_pair(*pair) for pair in value.items()) + " }"
        case list():
            return "[" + ", ".join(map(_value, value)) + "]"
        case Decimal() if value.is_infinite():
            return "inf" if value > 0 else "-inf"
    return str(value).lower()
