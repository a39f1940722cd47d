"""Read and write workbooks and CSV files on disk."""
