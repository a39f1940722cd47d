"""Turn results into the blocks of cells that fill the result sheets."""
