"""Read each format of file into the same grids."""
