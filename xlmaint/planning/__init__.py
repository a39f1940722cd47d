"""Do the mathematics, on arrays of numbers. Nothing here knows of dates, cells or files."""
