"""From one cell, as people type it, to one value. A cell that gives none raises `CellFault`."""
