"""The parts of `tables.reader`: finding sheets, headers and rows, and reading their columns."""
