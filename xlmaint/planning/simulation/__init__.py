"""Try policies in futures that they cannot see."""
