"""Regroup the long-term plan's visits as Wildeman and Dekker (1997) do: the policy paper."""
