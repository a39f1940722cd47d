"""Remember what formulas have just worked out, as a spreadsheet runs them again at each edit."""

import hashlib
from collections import OrderedDict
from datetime import date
from threading import Lock

from xlmaint.tables.actions import Action, perform
from xlmaint.tables.grid import Book
from xlmaint.tables.options import Options
from xlmaint.tables.write.blocks import Result

_MOST_KEPT = 16
_kept: OrderedDict[bytes, Result] = OrderedDict()
_lock = Lock()


def result_of(action: Action, book: Book, options: Options) -> Result:
    """Carry out an action, unless that has been done on this very input today."""
    key = hashlib.sha256(ascii((action, book, options, date.today())).encode()).digest()
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    result = perform(action, book, options).result
    with _lock:
        _kept[key] = result
        if len(_kept) > _MOST_KEPT:
            _kept.popitem(last=False)
    return result
