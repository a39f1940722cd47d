"""Choose the next two occasions well, and value what they leave behind: the policy adaptive."""
