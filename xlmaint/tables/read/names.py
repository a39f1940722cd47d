"""Match the names in one table to those that another has given."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from xlmaint.site.checks.components import name_key
from xlmaint.tables.read.parsing.words import fold, trim

_LIST_BREAK = re.compile(r"([,;|\n，、])")


class Names:
    """These are the known names. Another case or spacing of one of them is taken to mean it."""

    def __init__(self, names: Iterable[Any] = ()) -> None:
        self.by_key: dict[str, str] = {}
        self.learn(names)

    def learn(self, names: Iterable[Any]) -> None:
        for name in dict.fromkeys(names):
            if isinstance(name, str):
                self.by_key.setdefault(name_key(name), name)

    def resolve(self, names: Sequence[Any]) -> list[Any]:
        texts = (name for name in set(names) if isinstance(name, str))
        known = {name: self.by_key.get(name_key(name), name) for name in texts}
        return list(map(known.get, names, names))

    def lists(self, texts: list[Any], means_none: Collection[str]) -> list[Any]:
        return [self.split(each, means_none) if isinstance(each, str) else each for each in texts]

    def split(self, text: str, means_none: Collection[str]) -> tuple[str, ...]:
        """Split a list into its names, where a known name may itself hold a comma."""
        pieces, names = _LIST_BREAK.split(text), []
        start = 0
        while start < len(pieces):
            ends = range(min(start + 9, len(pieces)), start, -2)
            keys = ((end, name_key("".join(pieces[start:end]))) for end in ends)
            end, key = next((each for each in keys if each[1] in self.by_key), (start + 1, ""))
            names.append(self.by_key.get(key) or trim(pieces[start]))
            start = end + 1
        if len(names) == 1 and fold(text) in means_none and name_key(text) not in self.by_key:
            return ()
        return tuple(dict.fromkeys(filter(None, names)))
