"""Estimate Weibull scales and shapes from the ages at which components failed."""
