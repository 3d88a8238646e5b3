"""What every input becomes: a source of slabs, with its times and units."""
