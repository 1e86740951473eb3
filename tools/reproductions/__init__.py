"""One module for each NAME of tools/reproduce. Those that start with _ are shared helpers."""
