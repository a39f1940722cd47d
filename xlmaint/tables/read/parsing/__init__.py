"""Turn one cell, as people type it, into one value. A cell that gives none raises `CellFault`."""
