"""The public interface as a set of lines, each a promise.

For a new release: python -m tests.compatibility.interface > tests/compatibility/interface_N.txt
"""

import dataclasses
import inspect

import xlmaint
from docs.make_reference import commands
from xlmaint.cli.json_output import KEYS
from xlmaint.excel.formulas import FORMULAS
from xlmaint.tables.schema import inputs as schema
from xlmaint.tables.schema import layout

INPUTS = ("Component", "Event", "Opportunity", "Override", "Usage")


def promises():
    return {*_python(), *_json(), *_formulas(), *_commands(), *_sheets()}


def _python():
    for name in xlmaint.__all__:
        value = getattr(xlmaint, name)
        yield f"python {name}"
        if name in INPUTS or inspect.isfunction(value):
            parameters = inspect.signature(value).parameters.values()
            for position, each in enumerate(parameters):
                where = "keyword" if each.kind is each.KEYWORD_ONLY else position
                default = "" if each.default is each.empty else f" = {each.default!r}"
                yield f"python {name} argument {where} {each.name}{default}"
            yield f"python {name} needs {sum(each.default is each.empty for each in parameters)}"
    for kind in (*KEYS, xlmaint.Problem):
        computed = [name for name, value in vars(kind).items() if isinstance(value, property)]
        for name in (*(each.name for each in dataclasses.fields(kind)), *computed):
            yield f"python {kind.__name__}.{name}"


def _json():
    for kind, keys in KEYS.items():
        yield from (f"json {kind.__name__} {key}" for key in keys.split())


def _formulas():
    for formula in FORMULAS:
        for position, each in enumerate(formula.arguments):
            yield f"formula {formula.name} argument {position} {each.name}"
        yield f"formula {formula.name} needs {sum(not a.optional for a in formula.arguments)}"


def _commands():
    for name, parser in commands().items():
        for action in parser._actions:
            for spelling in action.option_strings or [action.dest]:
                yield f"command {name} {spelling}"
                yield from (f"command {name} {spelling} {each}" for each in action.choices or ())
        yield f"command {name} needs {sum(action.required for action in parser._actions)}"


def _sheets():
    yield from (f"result sheet {sheet.name}" for sheet in layout.RESULT_SHEETS)
    tables = {sheet.name: sheet.columns for sheet in schema.SHEETS}
    for table, columns in (tables | {"setting": schema.SETTING_LIST}).items():
        for column in columns:
            names = (column.header, *column.synonyms)
            yield from (f"input {table}: {column.header} = {name}" for name in names)
            yield from (f"input {table}: {column.header} takes {each}" for each in column.choices)
        yield f"input {table} needs {sum(column.required for column in columns)}"


if __name__ == "__main__":
    print("\n".join(sorted(promises())))
