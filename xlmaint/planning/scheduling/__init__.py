"""Roll a policy's occasions forward into a schedule that keeps the planner's rules."""
