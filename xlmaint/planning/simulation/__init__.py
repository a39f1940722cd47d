"""Policies are tried here in futures that they cannot see."""
