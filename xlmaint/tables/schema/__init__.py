"""Declare every sheet, column and setting once."""
