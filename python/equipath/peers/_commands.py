"""The commands of OpenSeesPy, which the adapters for OpenSees and for xara both drive."""

from typing import Any


class Commands:
    """Passes each command on to `program`, which an adapter sets before it starts."""

    program: Any = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.program, name)


ops = Commands()
