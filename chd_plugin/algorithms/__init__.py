"""One file for each Processing algorithm."""
