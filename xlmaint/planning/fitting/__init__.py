"""Weibull scales and shapes are estimated here from the ages at which components failed."""
