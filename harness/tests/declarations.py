"""The declarations of a C++ header, and what a later header has taken from its users."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

Declaration = list[str]
NO_FIELD = {"using", "static", "friend", "template", "inline", "enum", "struct", "class"}


@dataclass
class Scope:
    """A namespace, a class or an enumeration."""

    # A struct's fields and an enumeration's values: programs depend on their order.
    ordered: list[Declaration] = field(default_factory=list)
    others: list[Declaration] = field(default_factory=list)


def _block(tokens: Iterator[str]) -> Declaration:
    """The tokens up to the brace that closes one just read."""
    inside, depth = [], 1
    for token in tokens:
        depth += (token == "{") - (token == "}")
        if depth == 0:
            break
        inside.append(token)
    return inside


def _is_function(declaration: Declaration) -> bool:
    depth = 0
    for token in declaration:
        depth += (token == "<") - (token == ">")
        if token == "operator" or (depth == 0 and token in ("(", "=", "{")):
            return token in ("operator", "(")
    return False


def _read(tokens: Iterator[str], name: str, kind: str, scopes: dict[str, Scope]) -> None:
    scope = scopes.setdefault(name, Scope())
    if kind == "enum":
        scope.ordered = [value.split() for value in " ".join(tokens).split(",") if value.strip()]
        return
    public = kind != "class"
    current: Declaration = []
    for token in tokens:
        head = re.match(
            r"(?:template <.*?> )?(namespace|struct|class|enum)(?: class)? ((?:\w+ :: )*\w+)",
            " ".join(current),
        )
        if token == ":" and current in (["public"], ["protected"], ["private"]):
            public, current = current != ["private"], []
        elif token == "{" and head:
            inner = iter(_block(tokens))
            if public:
                _read(inner, f"{name}::{head[2].replace(' ', '')}", head[1], scopes)
            current = []
        elif token == "{" and not (
            _is_function(current) and current.count("(") == current.count(")")
        ):
            current += ["{", *_block(tokens), "}"]
        elif token in ("{", ";"):
            if token == "{":
                _block(tokens)  # a function's body is no promise
            if current and public:
                is_field = kind != "namespace" and not (
                    current[0] in NO_FIELD or _is_function(current)
                )
                (scope.ordered if is_field else scope.others).append(current)
            current = []
        else:
            current.append(token)


def scopes_of(header: str) -> dict[str, Scope]:
    """What is public in each scope, by its qualified name."""
    code = re.sub(r"//.*|/\*.*?\*/|^#.*", "", header, flags=re.MULTILINE)
    scopes: dict[str, Scope] = {}
    _read(iter(re.findall(r'"[^"]*"|\w+|::|\S', code)), "", "namespace", scopes)
    return scopes


def _still_offers(now: Declaration, then: Declaration) -> bool:
    """A function may gain parameters at its end, if they have defaults."""
    if now == then:
        return True
    if ")" not in then:
        return False
    close = len(then) - 1 - then[::-1].index(")")
    added = now[close : len(now) - (len(then) - close)]
    return now == then[:close] + added + then[close:] and added[0] == "," and "=" in added


def breaches(released: str, today: str) -> list[str]:
    """What would break a program that was written against the released header."""
    found = []
    scopes = scopes_of(today)
    for name, then in scopes_of(released).items():
        now = scopes.get(name, Scope())
        for position, item in enumerate(then.ordered):
            if now.ordered[position : position + 1] != [item]:
                found.append(f"{name}: `{' '.join(item)}` is no longer at position {position + 1}")
                break
        found += [
            f"{name}: `{' '.join(item)}` is gone"
            for item in then.others
            if not any(_still_offers(other, item) for other in now.others)
        ]
        found += [
            f"{name}: a derived class must now define `{' '.join(item)}`"
            for item in now.others
            if item[0] == "virtual" and item[-2:] == ["=", "0"] and item not in then.others
        ]
    return found
