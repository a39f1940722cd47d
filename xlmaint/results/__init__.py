"""Hold what planning returns, as frozen values. Costs are in the input's own money."""
