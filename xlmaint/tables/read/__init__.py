"""Read the input sheets: find the sheets, their headers and rows, and read their columns."""
