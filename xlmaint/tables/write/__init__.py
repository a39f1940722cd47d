"""Results become blocks of values for the result sheets, and flat tables for formulas."""
