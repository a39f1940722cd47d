"""Serve File Explorer's menu and the Start menu, for planners who never open a terminal."""
