"""What the planning returns, as frozen values."""
