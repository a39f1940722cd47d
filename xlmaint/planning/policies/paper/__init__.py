"""The policy of Wildeman and Dekker (1997), with its programme for grouping visits."""
