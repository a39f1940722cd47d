"""Read the parts of an .xlsx or .xlsm file, and change them with care."""
