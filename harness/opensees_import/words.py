"""The arguments of one OpenSees command."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

Json = dict[str, Any]
Word = int | float | str
Item = TypeVar("Item")


class RefusedError(Exception):
    """A case cannot say what the command says."""


def flattened(values: Iterable[Any]) -> list[Word]:
    """Lists are spread out, and text that is a number becomes one."""
    words: list[Word] = []
    for value in values:
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, list | tuple | range):
            words += flattened(value)
        elif isinstance(value, str):
            words.append(_number_if_any(value))
        else:
            words.append(value if isinstance(value, int | float) else str(value))
    return words


def _number_if_any(text: str) -> Word:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


class Words:
    """Each argument must be taken before `end`, so that none is dropped."""

    def __init__(self, words: Iterable[Word]) -> None:
        self.rest = list(words)

    def _take(self, what: str) -> Word:
        if not self.rest:
            raise RefusedError(f"{what} is missing")
        return self.rest.pop(0)

    def name(self) -> str:
        return str(self._take("a name"))

    def number(self) -> float:
        word = self._take("a number")
        if isinstance(word, str) or not math.isfinite(word):
            raise RefusedError(f"expected a number, not {word}")
        return float(word)

    def whole(self) -> int:
        value = self.number()
        if not value.is_integer():
            raise RefusedError(f"expected a whole number, not {value}")
        return int(value)

    def tagged(self, known: Mapping[int, Item], what: str) -> Item:
        tag = self.whole()
        if tag not in known:
            raise RefusedError(f"there is no {what} {tag}")
        return known[tag]

    def new_tag(self, known: Mapping[int, Any]) -> int:
        tag = self.whole()
        if tag in known:
            raise RefusedError(f"the tag {tag} is taken")
        return tag

    def count(self) -> int:
        """How many numbers come next."""
        texts = (k for k, word in enumerate(self.rest) if isinstance(word, str))
        return next(texts, len(self.rest))

    def numbers(self, *counts: int) -> list[float]:
        """The numbers that come next, of which there must be one of `counts` if any is given."""
        if counts and self.count() not in counts:
            expected = " or ".join(map(str, counts))
            raise RefusedError(f"expected {expected} numbers here, not {self.count()}")
        return [self.number() for _ in range(self.count())]

    def option(self, *names: str) -> "Words | None":
        """Takes an option from anywhere, with the numbers that follow it."""
        for k, word in enumerate(self.rest):
            if word in names:
                end = k + 1 + Words(self.rest[k + 1 :]).count()
                values = Words(self.rest[k + 1 : end])
                del self.rest[k:end]
                return values
        return None

    def setting(self, default: float, *names: str) -> float:
        values = self.option(*names)
        return default if values is None else values.numbers(1)[0]

    def skip(self, *names: str) -> None:
        """Options that have no bearing on a static solution."""
        while self.option(*names):
            pass

    def end(self) -> None:
        if self.rest:
            raise RefusedError(f"the argument {self.rest[0]} is not supported")
