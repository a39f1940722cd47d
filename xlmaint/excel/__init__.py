"""Provide the formulas and buttons, and the two routes by which a spreadsheet reaches them."""
