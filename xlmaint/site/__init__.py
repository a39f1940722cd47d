"""Check a planner's records, turn dates and readings into arrays, and turn results back."""
