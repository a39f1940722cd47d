"""A policy's occasions are rolled forward into a schedule that keeps the planner's rules."""
