"""The installer for Windows: its build, and its proof under Wine."""
