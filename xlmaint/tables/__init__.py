"""Turn grids of cells into records, and results into blocks of cells."""
