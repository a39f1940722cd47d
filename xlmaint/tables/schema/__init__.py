"""Every sheet, column and setting is declared here, once."""
