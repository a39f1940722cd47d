"""Turn a workbook's request into a reply. Both routes come through here."""

import logging

from xlmaint.excel import orders
from xlmaint.excel.orders import Orders
from xlmaint.excel.request import Request, read_request
from xlmaint.excel.wire import WireError
from xlmaint.planning.progress import Progress, silent


def answer(text: str, progress: Progress = silent) -> str:
    """Return the reply to a request. Never raise: a failure becomes a sentence to show."""
    try:
        request = read_request(text)
        return orders.reply_text(orders.known_in(request.version, _orders_for(request, progress)))
    except WireError as error:
        cause = f"Python could not read the workbook's request: {error}."
    except MemoryError:
        cause = "The computer ran out of memory. Plan less at once."
    except Exception as error:
        logging.exception("A call failed")
        cause = f"xlmaint failed ({error!r}). Please report this, with the file .xlmaint/log.txt."
    return orders.reply_text(orders.fail(cause))


def status_line(task: str, share: float) -> str:
    """Word a task and the share of it that is done for the status bar."""
    return f"xlmaint: {task} ({share:.0%})" if share else f"xlmaint: {task}"


def _orders_for(request: Request, progress: Progress) -> Orders:
    # Imported late, so that a new resident shows a sign of life before numpy has loaded.
    from xlmaint.excel import buttons, evaluation, formulas, self_test

    match request.kind, request.name:
        case "formula", "MAINT_WHY":
            return evaluation.explain(request)
        case "formula", name if name in formulas.FUNCTIONS:
            return evaluation.evaluate(request)
        case "button", "self-test":
            return self_test.run(request)
        case "button", name if name in buttons.RESULT_SHEET:
            return buttons.press(name, request, progress)
    return orders.fail(f"This xlmaint has no {request.kind} {request.name}. Upgrade xlmaint.")
